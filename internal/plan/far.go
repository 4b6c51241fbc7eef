package plan

// A layer of the whole world has rows with no place in a local system. In a job on two layers, such a row goes on without
// what cannot matter: the whole of its geometry, or some of its parts, if that is far from the other layer. Far is judged
// in longitude and latitude, against the extent of all the other's rows, which is read only if a row fails.

import (
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/processor"
)

// A sparing says what a job can do without, of that which is out of the other side's reach.
type sparing uint8

const (
	sparesNothing sparing = iota // as where unmatched rows are written
	sparesRows
	sparesParts // the result does not depend on the far parts of a near row either
)

func (j *Job) sparings() (left, right sparing) {
	switch v := j.layer.verb.(type) {
	case Join:
		left, right = sparesRows, sparesRows
		if v.Predicate == processor.Intersects || v.Predicate == processor.DWithin || v.Predicate == processor.Within {
			right = sparesParts
		}
		if v.How.keepsUnmatched() {
			left = sparesNothing
		}
	case JoinNearest:
		if j.Distance != nil {
			right = sparesParts
		}
		if j.Distance != nil && !v.How.keepsUnmatched() {
			left = sparesRows
		}
	case Overlay:
		if v.onlyNearLeft() {
			left = sparesParts
		}
		if !v.wholeLeft() {
			right = sparesParts
		}
	case Summarize:
		right = sparesRows
	}
	return left, right
}

// sideInSystem is inSystem for one side of a job, beside the other as that was given.
func (j *Job) sideInSystem(in, other Input, spares sparing) (Input, error) {
	system := in.Describe().CRS
	if spares == sparesNothing || j.Transform != nil || !j.moves(system) {
		return j.inSystem(in, new(cache))
	}
	from := units.Parse(system)
	surroundings := sync.OnceValues(func() ([]geom.Box, bool) { return j.surroundingsOf(other) })
	isFar := func(g orb.Geometry) bool {
		g, placed := inLonLat(g, from)
		windows, known := surroundings()
		return placed && known && !slices.ContainsFunc(windows, geom.ShapeOf(g).Meets)
	}
	n, err := j.reprojected(in, func(g orb.Geometry) orb.Geometry {
		if isFar(g) {
			return nil
		}
		if spares == sparesParts {
			return withoutParts(g, isFar)
		}
		return g
	})
	if err != nil {
		return nil, err
	}
	return j.keep(n, new(cache)), nil
}

func withoutParts(g orb.Geometry, unwanted func(orb.Geometry) bool) orb.Geometry {
	switch g := g.(type) {
	case orb.MultiPoint:
		return slices.DeleteFunc(slices.Clone(g), func(part orb.Point) bool { return unwanted(part) })
	case orb.MultiLineString:
		return slices.DeleteFunc(slices.Clone(g), func(part orb.LineString) bool { return unwanted(part) })
	case orb.MultiPolygon:
		return slices.DeleteFunc(slices.Clone(g), func(part orb.Polygon) bool { return unwanted(part) })
	case orb.Collection:
		return slices.DeleteFunc(slices.Clone(g), unwanted)
	}
	return g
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
		reach += distortion * d.Value * units.MetresIn(j.CRS)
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
