package decompose

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/trapezoid"
)

// Trapezoid is the part of a shape between the heights of two of its vertices and between two of its
// edges. Bottom and Top are positions in geom.Shape.Vertices, and so are Left and Right, which name edges
// by their first vertex. The left edge falls and the right one rises. The corners are not stored, since
// a float64 may be unable to hold them exactly.
type Trapezoid struct{ Bottom, Top, Left, Right uint32 }

// Trapezoids cuts a polygon by a horizontal line through each vertex, as far as the nearest edges.
func Trapezoids(shape *geom.Shape) ([]Trapezoid, error) {
	trapezoids, _, err := trapezoidate(shape)
	return trapezoids, err
}

func trapezoidate(shape *geom.Shape) ([]Trapezoid, dual, error) {
	n := len(shape.Vertices())
	s := &trapezoidator{
		vertices:   shape.Vertices(),
		trapezoids: make([]Trapezoid, 0, n),
		dual:       make(dual, 0, n+n/2),
	}
	if err := sweepPolygon[openTrapezoid](shape, s); err != nil {
		return nil, nil, err
	}
	return s.trapezoids, s.dual, nil
}

// trapezoidator is the sweepHandler that makes trapezoids. Each region has one open trapezoid. Every
// event closes those of the regions that it touches, and opens new ones above them.
type trapezoidator struct {
	vertices   []geom.Point
	trapezoids []Trapezoid
	dual       dual
}

// openTrapezoid is a trapezoid that has no top yet.
type openTrapezoid struct {
	bottom, left, right uint32
	node                int32 // in the dual graph
}

func (s *trapezoidator) open(v, left, right uint32) openTrapezoid {
	return s.above(none, v, left, right)
}

// above opens a trapezoid at v, linked to the node below it in the dual graph.
func (s *trapezoidator) above(below int32, v, left, right uint32) openTrapezoid {
	return openTrapezoid{v, left, right, s.dual.add(none, below)}
}

// close gives r its top. If it has no height it is no piece, and its node stays a junction.
func (s *trapezoidator) close(r openTrapezoid, v uint32) {
	if s.vertices[r.bottom].Y < s.vertices[v].Y {
		s.dual[r.node].piece = int32(len(s.trapezoids))
		s.trapezoids = append(s.trapezoids, Trapezoid{r.bottom, v, r.left, r.right})
	}
}

func (s *trapezoidator) passLeft(r openTrapezoid, v, newLeft uint32) openTrapezoid {
	s.close(r, v)
	return s.above(r.node, v, newLeft, r.right)
}

func (s *trapezoidator) passRight(r openTrapezoid, v, newRight uint32) openTrapezoid {
	s.close(r, v)
	return s.above(r.node, v, r.left, newRight)
}

func (s *trapezoidator) split(r openTrapezoid, v, newRight, newLeft uint32) (left, right openTrapezoid) {
	s.close(r, v)
	junction := s.dual.add(none, r.node)
	return s.above(junction, v, r.left, newRight), s.above(junction, v, newLeft, r.right)
}

func (s *trapezoidator) merge(l, r openTrapezoid, v uint32) openTrapezoid {
	s.close(l, v)
	s.close(r, v)
	return s.above(s.dual.add(none, l.node, r.node), v, l.left, r.right)
}

func (t Trapezoid) corners(vertices []geom.Point) [4]geom.Point {
	return trapezoid.Trapezoid(t).Corners(vertices)
}

func (t Trapezoid) box(vertices []geom.Point) geom.Box { return trapezoid.Trapezoid(t).Box(vertices) }

func (t Trapezoid) meets(vertices []geom.Point, window geom.Box) bool {
	return trapezoid.Trapezoid(t).Meets(vertices, window)
}
