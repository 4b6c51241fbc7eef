package decompose

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// Trapezoid is the part of a shape between the heights of two of its vertices and between two of its
// edges. Bottom and Top are positions in geom.Shape.Vertices, and so are Left and Right, which name edges
// by their first vertex. The left edge falls and the right one rises, so the outside is to the right of both. The corners
// are not stored, since a float64 may be unable to hold them exactly.
type Trapezoid struct{ Bottom, Top, Left, Right uint32 }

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

// Hull returns the corners, moved apart so that they certainly enclose t. It allows for the six roundings in a
// corner, each relative to at most twice the greatest |x|. If the arithmetic overflows, it returns the corners
// of the two edges' box.
func (t Trapezoid) Hull(vertices []geom.Point) [4]geom.Point {
	left, right := t.sides(vertices)
	edges := left.Box().Union(right.Box())
	roundingError := 0x1p-48*max(-edges.MinX, edges.MaxX) + 0x1p-1000
	c := t.corners(vertices)
	if math.IsInf(edges.MaxX-edges.MinX, 0) || math.IsInf(edges.MaxY-edges.MinY, 0) {
		roundingError = math.MaxFloat64
		c[0].X, c[3].X = edges.MinX, edges.MinX
		c[1].X, c[2].X = edges.MaxX, edges.MaxX
	}
	c[0].X = max(c[0].X-roundingError, edges.MinX)
	c[1].X = min(c[1].X+roundingError, edges.MaxX)
	c[2].X = min(c[2].X+roundingError, edges.MaxX)
	c[3].X = max(c[3].X-roundingError, edges.MinX)
	return c
}

func (t Trapezoid) box(vertices []geom.Point) geom.Box {
	c := t.Hull(vertices)
	return geom.Box{MinX: min(c[0].X, c[3].X), MinY: c[0].Y, MaxX: max(c[1].X, c[2].X), MaxY: c[2].Y}
}

func (t Trapezoid) sides(vertices []geom.Point) (left, right geom.Segment) {
	left = geom.Segment{A: vertices[t.Left], B: vertices[t.Left+1]}
	right = geom.Segment{A: vertices[t.Right], B: vertices[t.Right+1]}
	return left, right
}

func (t Trapezoid) side() (from, to uint32) { return t.Left, t.Left + 1 }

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

// rightOf reports whether the whole window lies to the right of the line from a to b.
func rightOf(a, b geom.Point, window geom.Box) bool {
	// The corner that lies furthest to the left of the line decides.
	leftmost := geom.Point{X: window.MinX, Y: window.MaxY}
	if a.X > b.X {
		leftmost.Y = window.MinY
	}
	if a.Y > b.Y {
		leftmost.X = window.MaxX
	}
	return geom.Orient(a, b, leftmost) == geom.Right
}

// reaches is true if the segment meets t, and false if it misses the polygon. Those are not quite opposites,
// because it may be true of a segment that meets one of t's two edges above or below t. In return it needs no
// corner, and so is exact.
func (t Trapezoid) reaches(vertices []geom.Point, s geom.Segment) bool {
	if s.A.Y > s.B.Y {
		s.A, s.B = s.B, s.A
	}
	if s.A.Y > vertices[t.Top].Y || s.B.Y < vertices[t.Bottom].Y {
		return false
	}
	left, right := t.sides(vertices)
	left.A, left.B = left.B, left.A
	return !beside(s, left, geom.Left) && !beside(s, right, geom.Right)
}

// beside reports whether s keeps strictly to one side of an edge at all the heights that they share, of which
// there must be some. The edge rises, and s does not fall. It is enough to compare them at the least and the
// greatest of those heights, and at each, one of the two has an end.
func beside(s, edge geom.Segment, side geom.Turn) bool {
	at := func(end, edgeEnd geom.Point, endIsShared bool) bool {
		if endIsShared {
			return geom.Orient(edge.A, edge.B, end) == side
		}
		return geom.Orient(s.A, s.B, edgeEnd) == -side
	}
	return at(s.A, edge.A, s.A.Y >= edge.A.Y) && at(s.B, edge.B, s.B.Y <= edge.B.Y)
}
