package draw

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/geom"
)

// part is a single point, line or polygon: its first path, which is never empty, and any holes.
type part struct {
	dimension geom.Dimension
	path      []orb.Point
	holes     []orb.Ring
}

func (p part) bound() orb.Bound { return orb.MultiPoint(p.path).Bound() }

// size returns the area of a polygon's shell, or the length of a line.
func (p part) size() float64 {
	if p.dimension == geom.Areas {
		return math.Abs(planar.Area(orb.Ring(p.path)))
	}
	return planar.Length(orb.LineString(p.path))
}

func (p part) geometry() orb.Geometry {
	switch p.dimension {
	case geom.Points:
		return p.path[0]
	case geom.Lines:
		return orb.LineString(p.path)
	}
	return append(orb.Polygon{p.path}, p.holes...)
}

// eachPart calls visit with the parts of g that are not empty.
func eachPart(g orb.Geometry, visit func(part)) {
	walker := geom.Walker{
		Point: func(p orb.Point) { visit(part{dimension: geom.Points, path: []orb.Point{p}}) },
		Line: func(line orb.LineString) {
			if len(line) > 0 {
				visit(part{dimension: geom.Lines, path: line})
			}
		},
		Polygon: func(rings orb.Polygon) {
			if len(rings) > 0 && len(rings[0]) > 0 {
				visit(part{dimension: geom.Areas, path: rings[0], holes: rings[1:]})
			}
		},
	}
	walker.Walk(g)
}

// survey is what must be known of some geometries before they can be drawn.
type survey struct {
	extent    geom.Box
	dimension geom.Dimension // the highest
	parts     int
	notFinite bool
}

func newSurvey() survey { return survey{extent: geom.EmptyBox(), dimension: geom.Nothing} }

func (s *survey) add(p part) {
	s.parts++
	s.dimension = max(s.dimension, p.dimension)
	s.cover(p.path)
	for _, hole := range p.holes {
		s.cover(hole)
	}
}

func (s *survey) cover(path []orb.Point) {
	for _, p := range path {
		q := geom.PointOf(p)
		s.notFinite = s.notFinite || !q.Finite()
		s.extent = s.extent.Union(q.Box())
	}
}
