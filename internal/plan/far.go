package plan

// A layer of the whole world has rows with no place in a local system. In a job on two layers, such a row is let through
// without a geometry if it cannot matter: it is far from the other layer, and the job leaves out rows that match nothing.
// Far is judged in longitude and latitude, against the extent of all the other's rows, which is read only if a row fails.

import (
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/units"
)

// dropsFarRows reports, for each side, whether rows that are out of the other's reach leave no trace in the job's result.
func (j *Job) dropsFarRows() (left, right bool) {
	switch v := j.layer.verb.(type) {
	case Join:
		return !v.KeepUnmatched, true
	case JoinNearest:
		return j.Distance != nil && !v.KeepUnmatched, j.Distance != nil
	case Overlay:
		return v.onlyNearLeft(), !v.wholeLeft()
	case Summarize:
		return false, true
	}
	return false, false
}

// sideInSystem is inSystem for one side of a job, beside the other as that was given.
func (j *Job) sideInSystem(in, other Input, dropsFarRows bool) (Input, error) {
	system := in.Describe().CRS
	if !dropsFarRows || j.Transform != nil || !j.moves(system) {
		return j.inSystem(in, new(cache))
	}
	n, err := j.reprojected(in)
	if err != nil {
		return nil, err
	}
	from := units.Parse(system)
	surroundings := sync.OnceValues(func() ([]geom.Box, bool) { return j.surroundingsOf(other) })
	n.Excuses = func(g orb.Geometry) bool {
		g, placed := inLonLat(g, from)
		windows, known := surroundings()
		return placed && known && !slices.ContainsFunc(windows, geom.ShapeOf(g).Meets)
	}
	return j.keep(n, new(cache)), nil
}

// surroundingsOf returns boxes of longitude and latitude that hold all within the job's reach of a node's rows. It reports
// false if it cannot tell.
func (j *Job) surroundingsOf(in Node) (windows []geom.Box, ok bool) {
	extent, _, err := surveyRows(in)
	if err != nil || extent.Empty() {
		return nil, err == nil
	}
	outline, ok := inLonLat(geom.BoundGeometry(extent.Orb()), units.Parse(in.Describe().CRS))
	if !ok {
		return nil, false
	}
	pieces, isCut := outline.(orb.MultiPolygon)
	if !isCut {
		return j.windowsRound(outline.Bound()), true
	}
	for _, piece := range pieces {
		windows = append(windows, j.windowsRound(piece.Bound())...)
	}
	return windows, true
}

// windowsRound returns a box of longitude and latitude, widened by the job's reach, with its copies a turn to either side.
func (j *Job) windowsRound(b orb.Bound) (windows []geom.Box) {
	const (
		metresInDegree = 110e3
		betweenDatums  = 10e3 // metres
		distortion     = 2    // by which a distance on a map may fall short of that on the ground
	)
	reach := betweenDatums
	if d := j.Distance; d != nil && d.InMetres {
		reach += distortion * d.Value
	} else if d != nil {
		system := units.Parse(j.CRS)
		unit := system.Unit()
		if radius, _ := system.Ellipsoid(); system.Geographic() {
			unit *= radius
		}
		reach += distortion * d.Value * unit
	}
	up := reach / metresInDegree
	highest := min(max(b.Top(), -b.Bottom())+up, 90)
	across := min(up/math.Cos(highest*math.Pi/180), 360)
	for _, turn := range []float64{-360, 0, 360} {
		windows = append(windows, geom.Box{MinX: b.Left() + turn - across, MinY: b.Bottom() - up, MaxX: b.Right() + turn + across, MaxY: b.Top() + up})
	}
	return windows
}

// inLonLat returns a geometry in degrees on its own datum. It reports false if that has no place on the earth.
func inLonLat(g orb.Geometry, system crs.System) (orb.Geometry, bool) {
	point, err := system.LonLat()
	if err == nil {
		g, err = crs.Reproject(g, system, degrees(), point)
	}
	return g, err == nil
}
