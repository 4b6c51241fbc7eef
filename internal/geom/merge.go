package geom

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// merged returns a shape of the same points in which no point is repeated, and no two edges overlap in the
// same direction. Each edge is a path of its own, so the ends of lines are not kept. A valid area has no such
// edges, and is returned as it is.
func (s *Shape) merged() *Shape {
	if s.Dimension() == Areas || s.Dimension() == Nothing {
		return s
	}
	var segments []Segment
	for _, i := range s.edges() {
		segments = append(segments, s.Edge(i))
	}
	slices.SortFunc(segments, func(e, f Segment) int {
		if order := compareLines(e, f); order != 0 {
			return order
		}
		return e.A.Compare(f.A) * cmp.Or(e.B.Compare(e.A), 1)
	})
	var lines orb.MultiLineString
	for len(segments) > 0 {
		whole := segments[0]
		segments = segments[1:]
		for len(segments) > 0 && whole.goesOnAs(segments[0]) {
			if whole.Compare(segments[0].B, whole.B) > 0 {
				whole.B = segments[0].B
			}
			segments = segments[1:]
		}
		lines = append(lines, orb.LineString{whole.A.Orb(), whole.B.Orb()})
	}
	merged, err := NewShape(lines) // lines that all have no length become points again
	if err != nil {
		return s // too many vertices
	}
	return merged
}

// goesOnAs reports whether t equals s, or starts on it before its end and runs the same way.
func (s Segment) goesOnAs(t Segment) bool {
	return s == t || t.A != s.B && s.boxCovers(t.A) && compareLines(s, t) == 0
}

// compareLines orders segments by the directed lines that they lie on. Those of no length are all equal.
func compareLines(s, t Segment) int {
	if s == t {
		return 0
	}
	way := s.B.Compare(s.A)
	if halves := way - t.B.Compare(t.A); halves != 0 || way == 0 {
		return halves
	}
	if turn := TurnBetween(s, t); turn != Straight {
		return int(turn)
	}
	return int(Orient(s.A, s.B, t.A))
}

// TurnBetween returns exactly the way that the direction of t is turned from that of s. It has the stages of Orient.
func TurnBetween(s, t Segment) Turn {
	l := float64((s.B.X - s.A.X) * (t.B.Y - t.A.Y))
	r := float64((s.B.Y - s.A.Y) * (t.B.X - t.A.X))
	if math.Abs(l-r) > orientError*math.Abs(l+r)+underflow {
		return turnOf(l - r)
	}
	u, uIsExact := s.vector()
	v, vIsExact := t.vector()
	if uIsExact && vIsExact {
		return Orient(Point{}, u, v)
	}
	if !inSafeRange(s.A) || !inSafeRange(s.B) || !inSafeRange(t.A) || !inSafeRange(t.B) {
		return Turn(determinant(s.A, s.B, t.B).Cmp(determinant(s.A, s.B, t.A)))
	}
	var det expansion
	addCross := func(p, q Point) {
		det.addProduct(p.X, q.Y)
		det.addProduct(-p.Y, q.X)
	}
	addCross(s.B, t.B)
	addCross(t.A, s.B)
	addCross(t.B, s.A)
	addCross(s.A, t.A)
	return det.sign()
}

// vector returns s.B − s.A, and whether that is exact. If a difference is rounded, then taking it from
// the operand of greater size, which is exact, fails to give the other.
func (s Segment) vector() (v Point, exact bool) {
	v = Point{X: s.B.X - s.A.X, Y: s.B.Y - s.A.Y}
	exactX := s.B.X-v.X == s.A.X && s.A.X+v.X == s.B.X
	exactY := s.B.Y-v.Y == s.A.Y && s.A.Y+v.Y == s.B.Y
	return v, exactX && exactY
}
