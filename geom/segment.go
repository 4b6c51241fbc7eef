package geom

import (
	"math"
	"math/big"
)

// Segment is the closed straight line from A to B, which may be equal.
type Segment struct{ A, B Point }

// Edge returns edge i of the shape.
func (s *Shape) Edge(i int) Segment {
	ends := s.vertices[i : i+2]
	return Segment{ends[0], ends[1]}
}

// Box returns the least box that covers s.
func (s Segment) Box() Box { return span(s.A, s.B) }

// Covers reports whether p lies on s.
func (s Segment) Covers(p Point) bool { return s.spans(p) && Orient(s.A, s.B, p) == Straight }

// spans reports whether p lies in the box of s.
func (s Segment) spans(p Point) bool {
	return (p.X >= s.A.X || p.X >= s.B.X) && (p.X <= s.A.X || p.X <= s.B.X) &&
		(p.Y >= s.A.Y || p.Y >= s.B.Y) && (p.Y <= s.A.Y || p.Y <= s.B.Y)
}

// Meets reports whether s has a point in the box.
func (s Segment) Meets(b Box) bool {
	b = b.Intersection(s.Box())
	return !b.Empty() && s.parts(b)
}

// parts reports whether the whole line through s has a point in the finite box.
func (s Segment) parts(b Box) bool {
	left, right := Point{b.MinX, b.MaxY}, Point{b.MaxX, b.MinY}
	if s.A.X > s.B.X {
		left.Y, right.Y = right.Y, left.Y
	}
	if s.A.Y > s.B.Y {
		left.X, right.X = right.X, left.X
	}
	return Orient(s.A, s.B, left) != Right && Orient(s.A, s.B, right) != Left
}

// mayPart is parts as a filter: it has no branch, and says yes where rounding leaves a doubt.
func (s Segment) mayPart(b Box) bool {
	dx, dy := s.B.X-s.A.X, s.B.Y-s.A.Y
	// The corners' determinants are each p less each q, and have one sign if their mean is further from 0
	// than they are from it. Rounding moves the two sides by less than 10 units of the products in all.
	p0, p1, q0, q1 := dx*(b.MinY-s.A.Y), dx*(b.MaxY-s.A.Y), dy*(b.MinX-s.A.X), dy*(b.MaxX-s.A.X)
	margin := 16*unit*(math.Abs(p0)+math.Abs(p1)+math.Abs(q0)+math.Abs(q1)) + underflow
	return !(math.Abs((p0+p1)-(q0+q1)) > math.Abs(p1-p0)+math.Abs(q1-q0)+margin)
}

// Contact is how two segments meet. They either cross, at one point inside both, or they share the
// piece between the first N of At, which are ends of one or the other.
type Contact struct {
	Crosses bool
	N       int
	At      [2]Point
}

// Meet reports whether s and t share a point and, if they do, sets c to how. It is exact.
func (s Segment) Meet(t Segment, c *Contact) bool {
	// Shared borders make shared ends the commonest contact.
	switch {
	case s.A == t.A:
		return c.fork(s.A, s.B, t.B)
	case s.A == t.B:
		return c.fork(s.A, s.B, t.A)
	case s.B == t.A:
		return c.fork(s.B, s.A, t.B)
	case s.B == t.B:
		return c.fork(s.B, s.A, t.A)
	}
	ta, tb := Orient(s.A, s.B, t.A), Orient(s.A, s.B, t.B)
	if ta*tb > 0 {
		return false
	}
	sa, sb := Orient(t.A, t.B, s.A), Orient(t.A, t.B, s.B)
	if sa*sb > 0 {
		return false
	}
	c.Crosses, c.N = ta*tb*sa*sb != 0, 0
	if sa == Straight {
		c.add(s.A, t)
	}
	if sb == Straight {
		c.add(s.B, t)
	}
	if ta == Straight {
		c.add(t.A, s)
	}
	if tb == Straight {
		c.add(t.B, s)
	}
	return c.Crosses || c.N > 0
}

// fork sets the contact of the segments from a hub to p and to q.
func (c *Contact) fork(hub, p, q Point) bool {
	c.Crosses, c.N, c.At[0] = false, 1, hub
	if p != hub && (p == q || hub.Box().outcode(p) == hub.Box().outcode(q) && Orient(hub, p, q) == Straight) {
		if c.N, c.At[1] = 2, p; (Segment{hub, p}).spans(q) {
			c.At[1] = q
		}
	}
	return true
}

func (c *Contact) add(p Point, on Segment) {
	if (c.N == 0 || c.N == 1 && c.At[0] != p) && on.spans(p) {
		c.At[c.N] = p
		c.N++
	}
}

// Crossing returns the point where two segments cross, each coordinate rounded to the nearest double.
// So it does not depend on their order or direction, lies in both their boxes, and is the same for all
// segments through one point. The segments must cross.
func (s Segment) Crossing(t Segment) Point {
	if moderate(s.A) && moderate(s.B) && moderate(t.A) && moderate(t.B) {
		fromA, sizeA := wideDeterminant(t.A, t.B, s.A)
		fromB, sizeB := wideDeterminant(t.A, t.B, s.B)
		whole := fromA.minus(fromB) // the signs differ, so nothing cancels
		share := fromA.over(whole)
		doubt := wideError * (1 + (sizeA+sizeB)/math.Abs(whole.hi))
		x, sureX := interpolate(s.A.X, s.B.X, share, doubt)
		y, sureY := interpolate(s.A.Y, s.B.Y, share, doubt)
		if t.A.X == t.B.X {
			x, sureX = t.A.X, true
		}
		if t.A.Y == t.B.Y {
			y, sureY = t.A.Y, true
		}
		if sureX && sureY {
			return Point{x, y}
		}
	}
	share := s.share(t)
	at := func(a, b float64) float64 {
		v := difference(b, a)
		rounded, _ := v.Add(v.Mul(v, share), rational(a)).Float64()
		return rounded
	}
	return Point{at(s.A.X, s.B.X), at(s.A.Y, s.B.Y)}
}

// interpolate returns a + share·(b−a), and whether an error of doubt in share cannot change its rounding.
func interpolate(a, b float64, share wide, doubt float64) (float64, bool) {
	v := wide{hi: a}.minus(wideDifference(a, b).times(share))
	slack := doubt*math.Abs(b-a) + wideError*math.Abs(a)
	return v.hi, a == b || v.hi+(v.lo+slack) == v.hi && v.hi+(v.lo-slack) == v.hi
}

// share returns exactly how far along s, from 0 to 1, it crosses t.
func (s Segment) share(t Segment) *big.Rat {
	fromA, whole := determinant(t.A, t.B, s.A), determinant(t.A, t.B, s.B)
	return fromA.Quo(fromA, whole.Sub(fromA, whole))
}

// shareAt returns exactly how far along s, from 0 to 1, its point p lies.
func (s Segment) shareAt(p Point) *big.Rat {
	part, whole := difference(p.X, s.A.X), difference(s.B.X, s.A.X)
	if s.A.X == s.B.X {
		part, whole = difference(p.Y, s.A.Y), difference(s.B.Y, s.A.Y)
	}
	return part.Quo(part, whole)
}

// Compare orders two points of s, or two rounded crossings, from A to B.
func (s Segment) Compare(p, q Point) int {
	switch {
	case p.X != q.X:
		return 1 - 2*int(bit((p.X < q.X) == (s.A.X < s.B.X)))
	case p.Y != q.Y:
		return 1 - 2*int(bit((p.Y < q.Y) == (s.A.Y < s.B.Y)))
	}
	return 0
}
