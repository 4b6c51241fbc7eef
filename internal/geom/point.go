package geom

import (
	"math"
	"math/bits"

	"github.com/paulmach/orb"
)

// Point is a place in the plane. It has the layout of an orb.Point, but as a struct it stays in
// registers, which an array does not.
type Point struct{ X, Y float64 }

// PointOf converts an orb.Point.
func PointOf(p orb.Point) Point { return Point{p[0], p[1]} }

// Orb converts p to an orb.Point.
func (p Point) Orb() orb.Point { return orb.Point{p.X, p.Y} }

// Finite reports whether neither coordinate is NaN or infinite.
func (p Point) Finite() bool {
	return p.X*0+p.Y*0 == 0 // zero times NaN or an infinity is NaN
}

// Compare orders points by y, then by x: the order in which a line that sweeps upward meets them.
func (p Point) Compare(q Point) int {
	switch {
	case p.Y < q.Y:
		return -1
	case p.Y > q.Y:
		return 1
	case p.X < q.X:
		return -1
	case p.X > q.X:
		return 1
	}
	return 0
}

// Box returns the box that holds p alone.
func (p Point) Box() Box { return Box{p.X, p.Y, p.X, p.Y} }

// Distance returns the length of the line from p to q.
func (p Point) Distance(q Point) float64 { return norm(q.X-p.X, q.Y-p.Y) }

// Dot returns the dot product of two vectors. The conversions forbid a fused multiply-add, so that all processors agree.
func Dot(u, v Point) float64 { return float64(u.X*v.X) + float64(u.Y*v.Y) }

// Cross returns the cross product of two vectors, rounded as [Dot] is. For its exact sign, see [Orient].
func Cross(u, v Point) float64 { return float64(u.X*v.Y) - float64(u.Y*v.X) }

// Hash is the same for equal points. It mixes the bits of both coordinates by multiplying them.
// The top bits of the result are the best.
func (p Point) Hash() uint64 {
	x := math.Float64bits(p.X+0) ^ 0x9e3779b97f4a7c15 // the sums turn -0 into 0
	y := math.Float64bits(p.Y+0) ^ 0xc2b2ae3d27d4eb4f
	hi, lo := bits.Mul64(x, y)
	return (hi ^ lo) * 0x9e3779b97f4a7c15
}
