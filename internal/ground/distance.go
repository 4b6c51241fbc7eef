package ground

// The distance between two shapes is that between their nearest edges, unless one holds a part of the other. The edge
// indexes are searched as in the plane, with Gap as the bound. An edge is straight in its coordinates, and so a curve
// on the ground. Long ones are halved, down to pieces so nearly straight that the distance along one has a single dip.
//
// Most pairs of pieces need no geodesic. Around them the ground is nearly a plane, with one scale to the east and one to
// the north, and planar distances under the least and the greatest of those scales bracket the truth. Where a
// line is so finely drawn that many of its edges fall within that bracket, straight lines through space tell them apart.

import (
	"cmp"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// Distance returns the metres of the shortest path between two shapes, if that is within the limit. Otherwise it returns
// some greater number. The shapes must pass [CheckBox].
func (e Ellipsoid) Distance(a, b *geom.Shape, limit float64) float64 {
	if own, other := a.Box(), b.Box(); sides(own) == 0 && sides(other) == 0 {
		return e.geodesic(own.Centre(), other.Centre()).metres
	}
	if overlap(a, b) {
		return 0
	}
	s := edgeSearch{Ellipsoid: e, least: math.Inf(1), reach: limit}
	s.run(a, b)
	s.settle()
	return s.least
}

// Within reports whether two shapes come within so many metres of each other.
func (e Ellipsoid) Within(a, b *geom.Shape, metres float64) bool {
	s := edgeSearch{Ellipsoid: e, least: math.Inf(1), reach: metres, enough: metres}
	s.run(a, b)
	s.settle()
	return s.reach < 0 || overlap(a, b)
}

// overlap reports whether the shapes intersect as they are, or one holds a path of the other a whole turn away. Edges
// that meet a whole turn away are left to the edgeSearch.
func overlap(a, b *geom.Shape) bool {
	for _, shift := range Shifts(a.Box(), b.Box()) {
		if holdsPath(b, a, shift) || holdsPath(a, b, -shift) {
			return true
		}
	}
	return a.Box().Intersects(b.Box()) && geom.Intersects(a, b)
}

func holdsPath(area, other *geom.Shape, shift float64) bool {
	if area.Dimension() != geom.Areas {
		return false
	}
	for _, path := range other.Paths() {
		if area.Covers(geom.Point{X: path[0].X + shift, Y: path[0].Y}) {
			return true
		}
	}
	return false
}

// edgeSearch finds the least distance between pairs of edges.
type edgeSearch struct {
	Ellipsoid
	ruler  Ruler   // from the shape of fewer vertices
	least  float64 // so far
	reach  float64 // a pair that is further apart does not matter; negative once the search is over
	enough float64 // a pair that is as near ends the search, and need not be measured exactly
	steps  int     // the work so far
	rivals int     // how many pairs the planar bracket has left undecided

	// Pairs wait before they are measured, since the bracket of a later one often rules them out.
	waiting [8]piecePair
	count   int
}

// piecePair is two pieces, the longer first, and a lower bound of their distance.
type piecePair struct {
	e, f geom.Segment
	low  float64
}

// maxPiece is the most degrees that a piece of an edge spans either way.
const maxPiece = 1

// visit takes in two edges, and returns the new reach.
func (s *edgeSearch) visit(e, f geom.Segment) float64 {
	s.divide(canonical(e), canonical(f))
	return s.reach
}

// canonical returns an edge that runs north and passes no pole. Both sides of a border are then equally near.
func canonical(e geom.Segment) geom.Segment {
	e.A.Y = min(max(e.A.Y, -90), 90)
	e.B.Y = min(max(e.B.Y, -90), 90)
	if e.A.Compare(e.B) > 0 {
		e.A, e.B = e.B, e.A
	}
	return e
}

func span(e geom.Segment) float64 { return larger(math.Abs(e.B.X-e.A.X), math.Abs(e.B.Y-e.A.Y)) }

// divide halves the longer edge until both are pieces, the nearer half first.
func (s *edgeSearch) divide(e, f geom.Segment) {
	if span(e) < span(f) {
		e, f = f, e
	}
	if span(e) <= maxPiece {
		s.consider(e, f)
		return
	}
	middle := e.Box().Centre()
	near, far := geom.Segment{A: e.A, B: middle}, geom.Segment{A: middle, B: e.B}
	nearGap, farGap := s.ruler.Gap(near.Box(), f.Box(), s.reach), s.ruler.Gap(far.Box(), f.Box(), s.reach)
	if farGap < nearGap {
		near, far = far, near
		nearGap, farGap = farGap, nearGap
	}
	if nearGap <= s.reach {
		s.divide(near, f)
	}
	if farGap <= s.reach {
		s.divide(far, f)
	}
}

// fewRivals is how many pairs may be about the nearest where edges are long: two edges of each shape share a vertex.
const fewRivals = 4

// consider takes in two pieces.
func (s *edgeSearch) consider(e, f geom.Segment) {
	s.steps += bracketSteps
	low, high := s.bracket(e, f)
	if low <= s.reach && high > s.enough {
		s.rivals++
		if s.rivals > fewRivals {
			chordLow, chordHigh := s.bracketByChords(e, f)
			chordLow = s.ruler.lengthen(chordLow, e.Box(), f.Box(), s.reach)
			s.steps += chordSteps
			low, high = max(low, chordLow), min(high, chordHigh)
		}
	}
	if high <= s.enough {
		s.found(high)
	}
	if low > s.reach || s.reach < 0 {
		return
	}
	s.reach = min(s.reach, high)
	s.waiting[s.count] = piecePair{e, f, low}
	s.count++
	if s.count == len(s.waiting) {
		s.count = len(slices.DeleteFunc(s.waiting[:], func(p piecePair) bool { return p.low > s.reach }))
	}
	if s.count == len(s.waiting) {
		s.settle()
	}
}

// settle measures the waiting pairs that still matter, the most promising first.
func (s *edgeSearch) settle() {
	if s.count == 0 || s.reach < 0 {
		return
	}
	m := measurer{Ellipsoid: s.Ellipsoid}
	waiting := s.waiting[:s.count]
	s.count = 0
	slices.SortFunc(waiting, func(p, q piecePair) int { return cmp.Compare(p.low, q.low) })
	for _, p := range waiting {
		if p.low <= s.reach && s.reach >= 0 {
			s.steps += measureSteps
			s.found(m.betweenPieces(p.e, p.f))
		}
	}
}

// found takes in the distance of a pair.
func (s *edgeSearch) found(metres float64) {
	s.least = min(s.least, metres)
	s.reach = min(s.reach, metres)
	if metres <= s.enough {
		s.reach = -1
	}
}

// bracket returns bounds of the distance between two pieces. The upper one is 0 if they meet.
func (e Ellipsoid) bracket(s, t geom.Segment) (low, high float64) {
	if across := s.A.X - t.A.X; math.Abs(across) > 90 {
		shift := 360 * math.Round(across/360)
		if math.Abs(across-shift) > 90 { // the way round the other side may be shorter
			return 0, math.MaxFloat64
		}
		t.A.X += shift
		t.B.X += shift
	}
	var contact geom.Contact
	if s.Box().Intersects(t.Box()) && s.Meet(t, &contact) {
		return 0, 0
	}

	// The scales at the middle latitude, and the most that they can change in a radian from there.
	south, north := min(s.A.Y, t.A.Y)*degree, max(s.B.Y, t.B.Y)*degree
	eastScale, northScale := e.radii((south + north) / 2)
	eastRate := e.greatestRadius()
	northRate := 2 * e.e2 * eastRate

	stray := (north - south) / 2
	mostEast, mostNorth := eastScale+eastRate*stray, northScale+northRate*stray
	flat := func(p geom.Point) geom.Point {
		return geom.Point{X: (p.X - s.A.X) * degree * mostEast, Y: (p.Y - s.A.Y) * degree * mostNorth}
	}
	a, b, c, d := flat(s.A), flat(s.B), flat(t.A), flat(t.B)
	high = math.Sqrt(min(squareTo(a, c, d), squareTo(b, c, d), squareTo(c, a, b), squareTo(d, a, b)))

	stray += high / 2 / e.leastRadius() // the shortest path may leave the latitudes of the pieces
	ratio := min((eastScale-eastRate*stray)/mostEast, (northScale-northRate*stray)/mostNorth)
	return high*ratio - slack, high + slack
}

// bracketByChords is bracket by the straight lines through space between the ends of each piece. Its error is how far
// the pieces stray from those, which is next to nothing for short ones.
func (e Ellipsoid) bracketByChords(s, t geom.Segment) (low, high float64) {
	origin := newParallel(s.A.Y)
	vectorOf := func(p geom.Point) vector {
		along, meridian := origin, parallel{cos: 1} // both are quick for angles near their own
		sin, cos := along.sincos(p.Y)
		sinLon, cosLon := meridian.sincos(p.X - s.A.X)
		return e.geocentricAt(angle{sin, cos}, angle{sinLon, cosLon})
	}
	a, b, c := vectorOf(s.A), vectorOf(s.B), vectorOf(t.A)
	d := c
	link := c.offsetFrom(a, b) // the shortest that leads from s to t and has an end of either
	if t.A != t.B {
		d = vectorOf(t.B)
		for _, other := range [3]vector{d.offsetFrom(a, b), vector{}.minus(a.offsetFrom(c, d)), vector{}.minus(b.offsetFrom(c, d))} {
			if other.dot(other) < link.dot(link) {
				link = other
			}
		}
	}
	length := link.length()
	stray := e.sagitta(s) + e.sagitta(t) + slack
	high = e.arcAbove(length + stray)
	if length <= stray {
		return 0, high
	}
	// No two points of the lines are nearer than the lines are apart in any one direction.
	apart := min(c.minus(a).dot(link), c.minus(b).dot(link), d.minus(a).dot(link), d.minus(b).dot(link)) / length
	return e.arcBelow(max(apart-stray, 0)), high
}

// sagitta returns the most metres that a piece strays from the straight line between its ends.
func (e Ellipsoid) sagitta(s geom.Segment) float64 {
	turn := (math.Abs(s.B.X-s.A.X) + math.Abs(s.B.Y-s.A.Y)) * degree
	return e.greatestRadius() * turn * turn / 7 // an eighth on a sphere
}

// squareTo returns the square of the planar distance from p to the segment from a to b.
func squareTo(p, a, b geom.Point) float64 {
	x, y := p.X-a.X, p.Y-a.Y
	dx, dy := b.X-a.X, b.Y-a.Y
	if along := x*dx + y*dy; along > 0 {
		share := min(along/(dx*dx+dy*dy), 1)
		x -= share * dx
		y -= share * dy
	}
	return x*x + y*y
}
