package decompose

import (
	"math"

	"github.com/polyq/polyq/geom"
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

// corners returns the corners, rounded, anticlockwise from the lower left.
func (t Trapezoid) corners(vertices []geom.Point) [4]geom.Point {
	// on returns the point of an edge at the height of the vertex level.
	on := func(edge, level uint32) geom.Point {
		a, b := vertices[edge], vertices[edge+1]
		y := vertices[level].Y
		if y == b.Y {
			return b
		}
		return geom.Point{X: a.X + float64((y-a.Y)/(b.Y-a.Y)*(b.X-a.X)), Y: y}
	}
	return [4]geom.Point{on(t.Left, t.Bottom), on(t.Right, t.Bottom), on(t.Right, t.Top), on(t.Left, t.Top)}
}

// box returns a box that certainly holds t. It allows for the six roundings in a corner, each relative
// to at most twice the greatest |x|. If the arithmetic overflows, it returns the box of the two edges.
func (t Trapezoid) box(vertices []geom.Point) geom.Box {
	c := t.corners(vertices)
	left := geom.Segment{A: vertices[t.Left], B: vertices[t.Left+1]}
	right := geom.Segment{A: vertices[t.Right], B: vertices[t.Right+1]}
	edges := left.Box().Union(right.Box())
	roundingError := 0x1p-48*max(-edges.MinX, edges.MaxX) + 0x1p-1000
	box := geom.Box{MinX: min(c[0].X, c[3].X) - roundingError, MinY: c[0].Y, MaxX: max(c[1].X, c[2].X) + roundingError, MaxY: c[2].Y}
	if !box.Finite() || math.IsInf(edges.MaxY-edges.MinY, 0) {
		return edges
	}
	return box.Intersection(edges)
}

// meets reports exactly whether t intersects the window. Clipped to the heights of t, the window misses
// it only by lying wholly outside one of the two edges.
func (t Trapezoid) meets(vertices []geom.Point, window geom.Box) bool {
	bottom, top := vertices[t.Bottom].Y, vertices[t.Top].Y
	if window.MinY > top || window.MaxY < bottom {
		return false
	}
	window.MinY = max(window.MinY, bottom)
	window.MaxY = min(window.MaxY, top)
	return !rightOf(vertices[t.Left], vertices[t.Left+1], window) &&
		!rightOf(vertices[t.Right], vertices[t.Right+1], window)
}
