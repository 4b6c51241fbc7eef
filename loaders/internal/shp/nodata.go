package shp

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

var (
	noCoordinates = record.Note{Kind: record.WarnGeometry, Message: "a shape has no coordinates; its geometry is null"}
	droppedPoint  = record.Note{Kind: record.WarnGeometry, Message: "dropped a point without coordinates from a multipoint"}
)

// isNoData reports whether a point stands for no place. GDAL writes NaN for that, ArcGIS the lowest
// float64, and other programs any number below the format's limit for "no data".
func isNoData(p orb.Point) bool {
	lower := min(p[0], p[1])
	return math.IsNaN(lower) || lower == -math.MaxFloat64 || max(p[0], p[1]) < noDataBelow
}

// usablePoints returns the points of a shape that stand for a place. A line or a ring with only some
// of its vertices is an error, since to close the gaps would be a guess.
func (d *decoder) usablePoints(base uint32, points []orb.Point) ([]orb.Point, error) {
	usable := slices.DeleteFunc(points, isNoData)
	switch {
	case slices.ContainsFunc(usable, func(p orb.Point) bool { return !record.Finite(p) }):
		return nil, record.ErrNotFinite
	case len(usable) == 0 || len(usable) == len(points):
		return usable, nil
	case base == multiPointShape:
		d.warn(droppedPoint)
		return usable, nil
	}
	return nil, record.Corrupt("a coordinate is NaN or infinite, or marked as no data")
}
