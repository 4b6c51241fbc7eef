package geom

import (
	"math"
	"math/big"
)

// Whether and how segments meet is decided by orientations alone, and so is exact. The only new point that
// is ever made is a crossing, and that is rounded correctly: see Segment.Crossing.

// Segment is the closed straight line from A to B, which may be equal.
type Segment struct{ A, B Point }

// Edge returns edge i of the shape.
func (s *Shape) Edge(i int) Segment {
	ends := s.vertices[i : i+2]
	return Segment{ends[0], ends[1]}
}

// Box returns the least box that covers s.
func (s Segment) Box() Box { return segmentBox(s.A, s.B) }

// Covers reports whether p lies on s.
func (s Segment) Covers(p Point) bool { return s.boxCovers(p) && Orient(s.A, s.B, p) == Straight }

// boxCovers reports whether p lies in the box of s.
func (s Segment) boxCovers(p Point) bool {
	return (p.X >= s.A.X || p.X >= s.B.X) && (p.X <= s.A.X || p.X <= s.B.X) &&
		(p.Y >= s.A.Y || p.Y >= s.B.Y) && (p.Y <= s.A.Y || p.Y <= s.B.Y)
}

// Meets reports whether s has a point in the box.
func (s Segment) Meets(b Box) bool {
	b = b.Intersection(s.Box())
	return !b.Empty() && s.lineMeets(b)
}

// lineMeets reports whether the infinite line through s has a point in the finite box. It does unless the
// corner furthest to its left lies on its right, or the other way round.
func (s Segment) lineMeets(b Box) bool {
	left, right := Point{b.MinX, b.MaxY}, Point{b.MaxX, b.MinY}
	if s.A.X > s.B.X {
		left.Y, right.Y = right.Y, left.Y
	}
	if s.A.Y > s.B.Y {
		left.X, right.X = right.X, left.X
	}
	return Orient(s.A, s.B, left) != Right && Orient(s.A, s.B, right) != Left
}

// lineMayMeet is a quick filter for lineMeets. It has no branch, and says yes where rounding leaves a doubt.
func (s Segment) lineMayMeet(b Box) bool {
	dx, dy := s.B.X-s.A.X, s.B.Y-s.A.Y
	// The orientation determinants of the four corners are p0−q0, p0−q1, p1−q0 and p1−q1. The line misses
	// the box if all have one sign, that is, if their mean is further from 0 than any is from the mean.
	// The last line compares twice those two distances. Rounding moves them by less than 10 unit roundoffs
	// of the products in all, which the margin covers.
	p0, p1 := dx*(b.MinY-s.A.Y), dx*(b.MaxY-s.A.Y)
	q0, q1 := dy*(b.MinX-s.A.X), dy*(b.MaxX-s.A.X)
	margin := 16*unitRoundoff*(math.Abs(p0)+math.Abs(p1)+math.Abs(q0)+math.Abs(q1)) + underflow
	return !(math.Abs((p0+p1)-(q0+q1)) > math.Abs(p1-p0)+math.Abs(q1-q0)+margin)
}

// Contact is how two segments meet: they cross, touch or overlap.
type Contact struct {
	Crosses bool     // they meet in one point, which is an end of neither; N is then 0
	N       int      // 1 if they touch at At[0], 2 if they overlap from At[0] to At[1]
	At      [2]Point // each an end of one segment or the other
}

// Meet reports whether s and t share a point and, if they do, sets c to how. It is exact.
func (s Segment) Meet(t Segment, c *Contact) bool {
	// Shared borders make shared ends the commonest contact.
	switch {
	case s.A == t.A:
		return c.setSharedEnd(s.A, s.B, t.B)
	case s.A == t.B:
		return c.setSharedEnd(s.A, s.B, t.A)
	case s.B == t.A:
		return c.setSharedEnd(s.B, s.A, t.B)
	case s.B == t.B:
		return c.setSharedEnd(s.B, s.A, t.A)
	}
	ta, tb := Orient(s.A, s.B, t.A), Orient(s.A, s.B, t.B)
	if ta*tb > 0 {
		return false
	}
	sa, sb := Orient(t.A, t.B, s.A), Orient(t.A, t.B, s.B)
	if sa*sb > 0 {
		return false
	}
	// Neither segment lies wholly to one side of the other. They cross, unless an end is on the other's line.
	c.Crosses = ta*tb*sa*sb != 0
	c.N = 0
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

// setSharedEnd sets the contact of two segments that run from one end to p and to q. They overlap if they
// leave it in the same direction, and otherwise only touch. It always returns true, for Meet to pass on.
func (c *Contact) setSharedEnd(end, p, q Point) bool {
	c.Crosses = false
	c.N = 1
	c.At[0] = end
	if p == end {
		return true
	}
	if p == q || end.Box().outcode(p) == end.Box().outcode(q) && Orient(end, p, q) == Straight {
		c.N = 2
		c.At[1] = p
		if (Segment{end, p}).boxCovers(q) {
			c.At[1] = q // the overlap stops at the nearer of the two
		}
	}
	return true
}

// add lists p, which is collinear with a segment, if it lies on that segment and is not listed yet.
func (c *Contact) add(p Point, on Segment) {
	isNew := c.N == 0 || c.N == 1 && c.At[0] != p
	if isNew && on.boxCovers(p) {
		c.At[c.N] = p
		c.N++
	}
}

// Crossing returns the point where two segments cross, each coordinate rounded to the nearest double.
// So it does not depend on their order or direction, lies in both their boxes, and is the same for all
// segments through one point. The segments must cross.
func (s Segment) Crossing(t Segment) Point {
	if at, sure := s.quickCrossing(t); sure {
		return at
	}
	// The distances of the ends of s from the line of t give the fraction of s at which they cross. Try that
	// in double-double, and turn to rationals only if its error could change how a coordinate rounds.
	if inSafeRange(s.A) && inSafeRange(s.B) && inSafeRange(t.A) && inSafeRange(t.B) {
		fromA, sizeA := preciseDeterminant(t.A, t.B, s.A)
		fromB, sizeB := preciseDeterminant(t.A, t.B, s.B)
		whole := fromA.minus(fromB) // the signs differ, so nothing cancels
		fraction := fromA.over(whole)
		fractionError := doubleDoubleError * (1 + (sizeA+sizeB)/math.Abs(whole.hi))
		x, sureX := interpolate(s.A.X, s.B.X, fraction, fractionError)
		y, sureY := interpolate(s.A.Y, s.B.Y, fraction, fractionError)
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
	fraction := s.fraction(t)
	at := func(a, b float64) float64 {
		v := difference(b, a)
		rounded, _ := v.Add(v.Mul(v, fraction), rational(a)).Float64()
		return rounded
	}
	return Point{at(s.A.X, s.B.X), at(s.A.Y, s.B.Y)}
}

// quickCrossing is Crossing in plain doubles, and reports whether its rounding is certain. It mostly is for edges
// that are short beside their coordinates, as on a map: the errors are then far below the last place of the result.
func (s Segment) quickCrossing(t Segment) (at Point, sure bool) {
	dx, dy := s.B.X-s.A.X, s.B.Y-s.A.Y
	tx, ty := t.B.X-t.A.X, t.B.Y-t.A.Y
	partL, partR := (t.A.X-s.A.X)*ty, (t.A.Y-s.A.Y)*tx
	wholeL, wholeR := dx*ty, dy*tx
	whole := wholeL - wholeR
	fraction := (partL - partR) / whole

	// Each determinant errs by four unit roundoffs of its products. The division and the steps below add five more.
	products := math.Abs(partL) + math.Abs(partR) + math.Abs(wholeL) + math.Abs(wholeR)
	fractionError := (12*unitRoundoff*products + underflow) / math.Abs(whole)
	slackX := fractionError*math.Abs(dx) + underflow
	slackY := fractionError*math.Abs(dy) + underflow
	low := Point{s.A.X + (fraction*dx - slackX), s.A.Y + (fraction*dy - slackY)}
	high := Point{s.A.X + (fraction*dx + slackX), s.A.Y + (fraction*dy + slackY)}
	return low, low == high && low.Finite()
}

// interpolate returns a + fraction·(b−a), rounded. It also reports whether that rounding is certain, given
// that the fraction may be off by fractionError.
func interpolate(a, b float64, fraction doubleDouble, fractionError float64) (float64, bool) {
	v := doubleDouble{hi: a}.minus(exactDifference(a, b).times(fraction))
	slack := fractionError*math.Abs(b-a) + doubleDoubleError*math.Abs(a)
	return v.hi, a == b || v.hi+(v.lo+slack) == v.hi && v.hi+(v.lo-slack) == v.hi
}

// fraction returns exactly how far along s, from 0 to 1, it crosses t.
func (s Segment) fraction(t Segment) *big.Rat {
	fromA := determinant(t.A, t.B, s.A)
	fromB := determinant(t.A, t.B, s.B)
	whole := fromB.Sub(fromA, fromB)
	return fromA.Quo(fromA, whole)
}

// fractionAt returns exactly how far along s, from 0 to 1, its point p lies.
func (s Segment) fractionAt(p Point) *big.Rat {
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
		return negativeIf((p.X < q.X) == (s.A.X < s.B.X))
	case p.Y != q.Y:
		return negativeIf((p.Y < q.Y) == (s.A.Y < s.B.Y))
	}
	return 0
}

// negativeIf returns -1 for true and 1 for false, with no branch.
func negativeIf(b bool) int { return 1 - 2*int(bit(b)) }
