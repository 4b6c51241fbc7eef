package processor

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// survey is what one pass over a geometry's coordinates tells.
type survey struct {
	box       geom.Box
	vertices  int
	dimension geom.Dimension
	// irregular is set for a geometry that a store might refuse, count under another dimension, or not give
	// back bit for bit. The other fields then mean nothing.
	irregular bool
}

func surveyOf(g orb.Geometry) survey {
	s := survey{box: geom.EmptyBox(), dimension: geom.Nothing}
	switch g := g.(type) {
	case nil:
	case orb.Point:
		s.addPath(geom.Points, []orb.Point{g})
	case orb.MultiPoint:
		s.addPath(geom.Points, g)
	case orb.LineString:
		s.addPath(geom.Lines, g)
	case orb.MultiLineString:
		for _, line := range g {
			s.addPath(geom.Lines, line)
		}
	case orb.Polygon:
		s.addPolygon(g)
	case orb.MultiPolygon:
		for _, polygon := range g {
			s.addPolygon(polygon)
			s.irregular = s.irregular || len(polygon) == 0
		}
	default:
		s.irregular = true
	}
	if s.vertices > math.MaxInt32/(2*blockRows) { // with its neighbours, it might overflow a store
		s.irregular = true
	}
	return s
}

func (s *survey) addPolygon(rings orb.Polygon) {
	for _, ring := range rings {
		s.addPath(geom.Areas, ring)
	}
}

func (s *survey) addPath(dimension geom.Dimension, path []orb.Point) {
	if len(path) == 0 {
		s.irregular = true
		return
	}
	box := geom.BoxAround(geom.AsPoints(path))
	least := geom.Point{X: box.MinX, Y: box.MinY}
	greatest := geom.Point{X: box.MaxX, Y: box.MaxY}
	collapsed := dimension != geom.Points && least == greatest
	open := dimension == geom.Areas && path[0] != path[len(path)-1]
	if collapsed || open || !least.Finite() || !greatest.Finite() {
		s.irregular = true
	}
	if s.vertices > 0 {
		box = box.Union(s.box)
	}
	s.box = box
	s.vertices += len(path)
	s.dimension = dimension
}
