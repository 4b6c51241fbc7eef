package draw

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// part is a single point, line or polygon: its first path, which is never empty, and any holes.
type part struct {
	dimension geom.Dimension
	path      []orb.Point
	holes     []orb.Ring
}

func (p part) bound() orb.Bound { return orb.MultiPoint(p.path).Bound() }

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
	switch g := g.(type) {
	case orb.Point:
		visit(part{dimension: geom.Points, path: []orb.Point{g}})
	case orb.LineString:
		if len(g) > 0 {
			visit(part{dimension: geom.Lines, path: g})
		}
	case orb.Polygon:
		if len(g) > 0 && len(g[0]) > 0 {
			visit(part{dimension: geom.Areas, path: g[0], holes: g[1:]})
		}
	case orb.Ring:
		eachPart(orb.Polygon{g}, visit)
	case orb.Bound:
		if !g.IsEmpty() {
			eachPart(g.ToPolygon(), visit)
		}
	case orb.MultiPoint:
		eachMember(g, visit)
	case orb.MultiLineString:
		eachMember(g, visit)
	case orb.MultiPolygon:
		eachMember(g, visit)
	case orb.Collection:
		eachMember(g, visit)
	}
}

func eachMember[G orb.Geometry](members []G, visit func(part)) {
	for _, g := range members {
		eachPart(g, visit)
	}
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
