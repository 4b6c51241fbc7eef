package decompose

import (
	"math"

	"github.com/polyq/polyq/geom"
)

// Trapezoid is the part of a shape between the heights of two of its vertices and between two of its
// edges. The left edge falls and the right one rises. Its corners need not be doubles.
type Trapezoid struct{ Bottom, Top, Left, Right uint32 }

// Trapezoids cuts a polygon by a horizontal line through each vertex, as far as the nearest edges.
func Trapezoids(shape *geom.Shape) ([]Trapezoid, error) {
	trapezoids, _, err := slice(shape)
	return trapezoids, err
}

func slice(shape *geom.Shape) ([]Trapezoid, dual, error) {
	n := len(shape.Vertices())
	s := &slicer{vertices: shape.Vertices(), trapezoids: make([]Trapezoid, 0, n), dual: make(dual, 0, n+n/2)}
	if err := cut[slab](shape, s); err != nil {
		return nil, nil, err
	}
	return s.trapezoids, s.dual, nil
}

type slicer struct {
	vertices   []geom.Point
	trapezoids []Trapezoid
	dual       dual
}

// slab is a trapezoid that has no top yet.
type slab struct {
	bottom, left, right uint32
	node                int32
}

func (s *slicer) open(v, left, right uint32) slab { return s.above(none, v, left, right) }

func (s *slicer) above(below int32, v, left, right uint32) slab {
	return slab{v, left, right, s.dual.add(none, below)}
}

// close leaves a slab of no height as a junction.
func (s *slicer) close(r slab, v uint32) {
	if s.vertices[r.bottom].Y < s.vertices[v].Y {
		s.dual[r.node].piece = int32(len(s.trapezoids))
		s.trapezoids = append(s.trapezoids, Trapezoid{r.bottom, v, r.left, r.right})
	}
}

func (s *slicer) passLeft(r slab, v, newLeft uint32) slab {
	s.close(r, v)
	return s.above(r.node, v, newLeft, r.right)
}

func (s *slicer) passRight(r slab, v, newRight uint32) slab {
	s.close(r, v)
	return s.above(r.node, v, r.left, newRight)
}

func (s *slicer) split(r slab, v, newRight, newLeft uint32) (left, right slab) {
	s.close(r, v)
	junction := s.dual.add(none, r.node)
	return s.above(junction, v, r.left, newRight), s.above(junction, v, newLeft, r.right)
}

func (s *slicer) merge(l, r slab, v uint32) slab {
	s.close(l, v)
	s.close(r, v)
	return s.above(s.dual.add(none, l.node, r.node), v, l.left, r.right)
}

// corners returns the corners, rounded, anticlockwise from the lower left.
func (t Trapezoid) corners(vertices []geom.Point) [4]geom.Point {
	on := func(edge, level uint32) geom.Point {
		a, b, y := vertices[edge], vertices[edge+1], vertices[level].Y
		if y == b.Y {
			return b
		}
		return geom.Point{X: a.X + float64((y-a.Y)/(b.Y-a.Y)*(b.X-a.X)), Y: y}
	}
	return [4]geom.Point{on(t.Left, t.Bottom), on(t.Right, t.Bottom), on(t.Right, t.Top), on(t.Left, t.Top)}
}

// box allows for the six roundings in a corner, each relative to at most twice the greatest |x|.
func (t Trapezoid) box(vertices []geom.Point) geom.Box {
	c := t.corners(vertices)
	edges := geom.Segment{A: vertices[t.Left], B: vertices[t.Left+1]}.Box().Union(geom.Segment{A: vertices[t.Right], B: vertices[t.Right+1]}.Box())
	slack := 0x1p-48*max(-edges.MinX, edges.MaxX) + 0x1p-1000
	box := geom.Box{MinX: min(c[0].X, c[3].X) - slack, MinY: c[0].Y, MaxX: max(c[1].X, c[2].X) + slack, MaxY: c[2].Y}
	if !box.Finite() || math.IsInf(edges.MaxY-edges.MinY, 0) {
		return edges
	}
	return box.Intersection(edges)
}

func (t Trapezoid) meets(vertices []geom.Point, window geom.Box) bool {
	bottom, top := vertices[t.Bottom].Y, vertices[t.Top].Y
	if window.MinY > top || window.MaxY < bottom {
		return false
	}
	window.MinY, window.MaxY = max(window.MinY, bottom), min(window.MaxY, top)
	return !rightOf(vertices[t.Left], vertices[t.Left+1], window) && !rightOf(vertices[t.Right], vertices[t.Right+1], window)
}
