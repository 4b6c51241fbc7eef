package geom

import (
	"math"

	"github.com/paulmach/orb"
)

// Box is a closed rectangle with sides parallel to the axes: a bounding box, envelope or MBR.
type Box struct{ MinX, MinY, MaxX, MaxY float64 }

// EmptyBox returns the box that holds no point. It meets no finite box, and is the identity of Union.
func EmptyBox() Box { return Box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)} }

// WholePlane returns the box that meets every other.
func WholePlane() Box { return Box{math.Inf(-1), math.Inf(-1), math.Inf(1), math.Inf(1)} }

// BoxOf converts an orb.Bound.
func BoxOf(b orb.Bound) Box { return Box{b.Min[0], b.Min[1], b.Max[0], b.Max[1]} }

// BoxAround returns the least box that covers the points. If a coordinate is NaN, so is a side of the box.
func BoxAround(points []Point) Box {
	if len(points) == 0 {
		return EmptyBox()
	}
	return bound(points)
}

// Orb converts b to an orb.Bound.
func (b Box) Orb() orb.Bound {
	return orb.Bound{Min: orb.Point{b.MinX, b.MinY}, Max: orb.Point{b.MaxX, b.MaxY}}
}

// Empty reports whether b holds no point, as is so if a side is NaN.
func (b Box) Empty() bool { return !(b.MinX <= b.MaxX) || !(b.MinY <= b.MaxY) }

// Finite reports whether no side of b is NaN or infinite.
func (b Box) Finite() bool { return Point{b.MinX, b.MinY}.Finite() && Point{b.MaxX, b.MaxY}.Finite() }

// Intersects reports whether b and c share a point.
func (b Box) Intersects(c Box) bool {
	return b.MinX <= c.MaxX && c.MinX <= b.MaxX && b.MinY <= c.MaxY && c.MinY <= b.MaxY
}

// Covers reports whether every point of c lies in b.
func (b Box) Covers(c Box) bool {
	return b.MinX <= c.MinX && c.MaxX <= b.MaxX && b.MinY <= c.MinY && c.MaxY <= b.MaxY
}

// Union returns the least box that covers b and c.
func (b Box) Union(c Box) Box {
	return Box{min(b.MinX, c.MinX), min(b.MinY, c.MinY), max(b.MaxX, c.MaxX), max(b.MaxY, c.MaxY)}
}

// Intersection returns the points that b and c share, which may be an empty box.
func (b Box) Intersection(c Box) Box {
	return Box{max(b.MinX, c.MinX), max(b.MinY, c.MinY), min(b.MaxX, c.MaxX), min(b.MaxY, c.MaxY)}
}

// Area returns the width of b times its height.
func (b Box) Area() float64 { return (b.MaxX - b.MinX) * (b.MaxY - b.MinY) }

// Magnitude returns the greatest absolute value of any coordinate in a box. Rounding errors there are in proportion to it.
func Magnitude(b Box) float64 { return max(-b.MinX, b.MaxX, -b.MinY, b.MaxY) }

// Centre returns the middle of b.
func (b Box) Centre() Point { return Point{b.MinX/2 + b.MaxX/2, b.MinY/2 + b.MaxY/2} }

// Distance returns the length of the shortest line from b to c.
func (b Box) Distance(c Box) float64 {
	return norm(
		max(b.MinX-c.MaxX, c.MinX-b.MaxX, 0),
		max(b.MinY-c.MaxY, c.MinY-b.MaxY, 0),
	)
}

// Grow returns a box that covers every point within d of b, in spite of rounding.
func (b Box) Grow(d float64) Box {
	down, up := math.Inf(-1), math.Inf(1)
	return Box{
		math.Nextafter(b.MinX-d, down), math.Nextafter(b.MinY-d, down),
		math.Nextafter(b.MaxX+d, up), math.Nextafter(b.MaxY+d, up),
	}
}

// segmentBox returns the box of the segment from p to q.
func segmentBox(p, q Point) Box {
	return Box{min(p.X, q.X), min(p.Y, q.Y), max(p.X, q.X), max(p.Y, q.Y)}
}

// halfPerimeter is a measure of size that, unlike the area, tells long thin boxes from points.
func (b Box) halfPerimeter() float64 { return (b.MaxX - b.MinX) + (b.MaxY - b.MinY) }

// norm is math.Hypot, quicker where the squares can neither overflow nor underflow.
func norm(x, y float64) float64 {
	if sum := float64(x*x) + float64(y*y); sum > 1e-280 && sum < 1e280 || x == 0 && y == 0 {
		return math.Sqrt(sum)
	}
	return math.Hypot(x, y)
}
