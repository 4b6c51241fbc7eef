// Package slant is a filter for long slanting things that lie side by side, whose boxes all meet. It bounds
// each by a trapezoid, which fits a strip or a wedge at any angle, and keeps those in a [Tree].
//
// It works in floating point, and errs on the safe side: a gap that it reports is never more than the true
// distance. A gap may be NaN where coordinates are huge, so only "gap > limit" proves anything.
package slant

import "math"

// Point is a place in the plane. A geom.Point can be assigned to it.
type Point = struct{ X, Y float64 }

// Bound covers some points, and all that lies between them. It is their box, cut down by two slanting sides.
type Bound struct {
	min, max Point
	sides    [2]halfPlane
	outline
	slack float64 // more than the rounding error of any measure taken here
}

// outline is a trapezoid or a segment that covers the points. Corners 0 and 2 are at one end, and 1 and 3
// at the other.
type outline struct {
	corners  [4]Point
	distinct int // 2 for a segment, whose last corners repeat the first, and otherwise 4
}

// halfPlane is the points whose product with a normal of length 1 is at most an offset.
type halfPlane struct {
	normal Point
	offset float64
}

const (
	relativeSlack = 0x1p-46 // 128 unit roundoffs
	absoluteSlack = 0x1p-1000
	// Below this magnitude no product of two coordinates overflows.
	maxMagnitude = 0x1p500
)

func dot(p, q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Around returns a bound of one or more finite points.
func Around[P ~Point](points []P) Bound {
	b := Bound{min: Point(points[0]), max: Point(points[0])}
	for _, p := range points[1:] {
		p := Point(p)
		b.min = Point{min(b.min.X, p.X), min(b.min.Y, p.Y)}
		b.max = Point{max(b.max.X, p.X), max(b.max.Y, p.Y)}
	}
	magnitude := max(-b.min.X, -b.min.Y, b.max.X, b.max.Y)
	b.slack = relativeSlack*magnitude + absoluteSlack
	b.outline = outline{[4]Point{b.min, b.max, {b.min.X, b.max.Y}, {b.max.X, b.min.Y}}, 4}
	if !(magnitude < maxMagnitude) {
		b.slack = math.Inf(1)
		return b
	}
	if b.min == b.max {
		return b
	}
	// The parallel sides of the trapezoid are the two shorter sides of the box.
	along, across := Point{1, 0}, Point{0, 1}
	if b.max.Y-b.min.Y > b.max.X-b.min.X {
		along, across = across, along
	}
	from, to := dot(b.min, along), dot(b.max, along)
	for i, out := range [2]Point{{-across.X, -across.Y}, across} {
		slope, height := roof(points, along, out, from, to)
		corner := func(s float64) Point {
			t := height + slope*(s-from) + b.slack
			return Point{s*along.X + t*out.X, s*along.Y + t*out.Y}
		}
		b.corners[2*i] = corner(from)
		b.corners[3-2*i] = corner(to)
		scale := 1 / math.Sqrt(1+slope*slope)
		normal := Point{scale * (out.X - slope*along.X), scale * (out.Y - slope*along.Y)}
		b.sides[i] = halfPlane{normal, dot(normal, b.corners[2*i])}
	}
	if len(points) == 2 {
		p, q := Point(points[0]), Point(points[1])
		b.outline = outline{[4]Point{p, q, p, q}, 2}
	}
	return b
}

// roof returns a line above all the points that is about as low as can be half way between from and to: its
// slope, and its height at from. Along and up are unit vectors on the two axes.
//
// It is the simplex method. The line rests on one point to each side of the middle, and the point that lies
// highest above it takes the place of the one on its side.
func roof[P ~Point](points []P, along, up Point, from, to float64) (slope, height float64) {
	// The best line is never steeper than 2, as the box is no higher than it is long. A limit keeps the
	// rounding error within the slack.
	const maxSlope, maxSteps = 2, 8
	var rests [2]Point // as (distance along, height); at first, two points at the ends
	for _, p := range points {
		switch s := dot(Point(p), along); s {
		case from:
			rests[0] = Point{0, dot(Point(p), up)}
		case to:
			rests[1] = Point{to - from, dot(Point(p), up)}
		}
	}
	for range maxSteps {
		slope = max(-maxSlope, min(maxSlope, (rests[1].Y-rests[0].Y)/(rests[1].X-rests[0].X)))
		height = math.Inf(-1)
		var highest Point
		for _, p := range points {
			q := Point{dot(Point(p), along) - from, dot(Point(p), up)}
			if h := q.Y - slope*q.X; h > height {
				height = h
				highest = q
			}
		}
		if highest == rests[0] || highest == rests[1] {
			break
		}
		if 2*highest.X < to-from {
			rests[0] = highest
		} else {
			rests[1] = highest
		}
	}
	return slope, height
}

// Gap returns a lower bound of the distance between b and c. It is not positive if they meet.
func (b *Bound) Gap(c *Bound) float64 {
	dx := max(b.min.X-c.max.X, c.min.X-b.max.X)
	dy := max(b.min.Y-c.max.Y, c.min.Y-b.max.Y)
	gap := max(dx, dy)
	if dx > 0 && dy > 0 {
		gap = math.Hypot(dx, dy)
	}
	for i := range b.sides {
		gap = max(gap, b.sides[i].gap(&c.outline), c.sides[i].gap(&b.outline))
	}
	return gap - (b.slack + c.slack)
}

// SideGap returns a lower bound of the distance between b and c, by their slanting sides alone, on a map that is
// stretched by a positive factor along each axis.
func (b *Bound) SideGap(c *Bound, stretch Point) (gap float64) {
	slack := b.slack + c.slack
	beyond := func(h *halfPlane, o *outline) {
		x, y := h.normal.X/stretch.X, h.normal.Y/stretch.Y
		if outside := h.gap(o) - slack; outside > 0 && x*x+y*y > 0 {
			gap = max(gap, outside/math.Sqrt(x*x+y*y))
		}
	}
	for i := range b.sides {
		beyond(&b.sides[i], &c.outline)
		beyond(&c.sides[i], &b.outline)
	}
	return gap
}

// Box returns the corners of the box of b.
func (b *Bound) Box() (least, greatest Point) { return b.min, b.max }

// Spine returns the line along the middle of b, and how far a point of b may lie from it.
func (b *Bound) Spine() (from, to Point, width float64) {
	c := &b.corners
	from = Point{(c[0].X + c[2].X) / 2, (c[0].Y + c[2].Y) / 2}
	to = Point{(c[1].X + c[3].X) / 2, (c[1].Y + c[3].Y) / 2}
	start := math.Abs(c[0].X-c[2].X) + math.Abs(c[0].Y-c[2].Y)
	end := math.Abs(c[1].X-c[3].X) + math.Abs(c[1].Y-c[3].Y)
	return from, to, max(start, end)/2 + b.slack
}

// gap returns how far an outline lies outside h.
func (h *halfPlane) gap(o *outline) float64 {
	least := min(dot(h.normal, o.corners[0]), dot(h.normal, o.corners[1]))
	if o.distinct > 2 {
		least = min(least, dot(h.normal, o.corners[2]), dot(h.normal, o.corners[3]))
	}
	return least - h.offset
}

// Entry returns a lower bound of the x at which a ray from p toward +x meets b, or +Inf if it surely does not.
func (b *Bound) Entry(p Point) float64 {
	enters, leaves := max(p.X, b.min.X), b.max.X
	for _, side := range b.sides {
		room := side.offset + b.slack - side.normal.Y*p.Y // for normal.X times x
		switch {
		case side.normal.X < 0:
			enters = max(enters, room/side.normal.X)
		case side.normal.X > 0:
			leaves = min(leaves, room/side.normal.X)
		}
	}
	if p.Y < b.min.Y || p.Y > b.max.Y || enters > leaves {
		return math.Inf(1)
	}
	return enters - b.slack
}

// size returns the area of b, plus a little for its length, so as to rank bounds that have no area.
func (b *Bound) size() float64 {
	c := &b.corners
	area := math.Abs((c[1].X-c[0].X)*(c[3].Y-c[2].Y)-(c[1].Y-c[0].Y)*(c[3].X-c[2].X)) / 2
	length := b.max.X - b.min.X + b.max.Y - b.min.Y
	return area + 0x1p-30*length*length
}

// Thin reports whether b fills only a small part of its box.
func (b *Bound) Thin() bool { return 8*b.size() < (b.max.X-b.min.X)*(b.max.Y-b.min.Y) }

// centre returns the mean of the corners.
func (o *outline) centre() Point {
	c := &o.corners
	return Point{(c[0].X + c[1].X + c[2].X + c[3].X) / 4, (c[0].Y + c[1].Y + c[2].Y + c[3].Y) / 4}
}

// axis returns a vector from one end toward the other.
func (o *outline) axis() Point {
	c := &o.corners
	return Point{c[1].X + c[3].X - c[0].X - c[2].X, c[1].Y + c[3].Y - c[0].Y - c[2].Y}
}
