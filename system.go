package polyq

import (
	"fmt"

	"github.com/polyq/polyq/loaders"
)

// commonCRS returns the coordinate system of a job's result, or an error if its inputs are in different ones.
func (r *run) commonCRS(left, right *input) (loaders.CRS, error) {
	crs, warnings, err := loaders.CommonCRS(left.name, left.all.CRS, right.name, right.all.CRS)
	if r.layer.ignoreCRS {
		return crs, nil
	}
	if err != nil {
		return "", fmt.Errorf("%w\nIf the coordinates are right as they are, add polyq.IgnoreCRS", err)
	}
	if !left.isBare() && !right.isBare() {
		r.layer.log.add(warnings...)
	}
	return crs, nil
}

// isBare reports whether the input is geometry in memory that names no system. Like a point or a window, that
// is taken to be in the system of the other input.
func (in *input) isBare() bool {
	return in.all.CRS == "" && in.layer.source != nil && in.layer.source.inMemory
}

func (r *run) warnOfCRS(message string) {
	r.layer.log.add(loaders.Warning{Kind: loaders.WarnCRS, Message: message, Row: -1, Count: 1})
}

// warnOfDegrees warns if something is measured in a system of longitudes and latitudes.
func (r *run) warnOfDegrees(crs loaders.CRS, what string) {
	if crs.Degrees() {
		r.warnOfCRS(what + " in degrees, since the coordinates are longitudes and latitudes; for metres, reproject first, with ogr2ogr -t_srs")
	}
}
