package bands

// Which side of a contour is the higher one? A side that faces a higher contour is, and one that faces a lower contour is
// not. Two sides of one level that face each other are alike, and the two sides of a contour differ, which tells a summit
// from a hollow.
//
// On a sound sheet all this evidence agrees. Near a crossing or an open gap some of it is false, so each piece is a vote,
// weighted by the length of contour that it comes from, and only a clear majority decides.

import (
	"cmp"
	"maps"
	"slices"

	"github.com/polyq/polyq/internal/heap"
)

// A side is the left or the right of a strand, which is a stretch of contour without forks. Sides s and s^1 are of one strand.
type side int32

const noSide side = 0

const (
	// majority is how many times the votes for a side must outweigh those against it.
	majority = 2
	// outsideWeight scales votes from beyond the extent, where no gap is bridged, so that they count only if there are no others.
	outsideWeight = 0x1p-20
)

// slopes is what is known of the sides of the contours.
type slopes struct {
	*survey
	sideOf  []side    // for each half-edge
	strands []role    // for each pair of sides
	votes   []float64 // for each side, that it is the higher one
	alike   map[[2]side]float64
	higher  []bool // for each side; false for both if the strand is undecided
}

func newSlopes(v *survey) *slopes {
	s := &slopes{survey: v, sideOf: make([]side, len(v.links)), strands: make([]role, 1), alike: map[[2]side]float64{}}
	s.findStrands()
	s.votes = make([]float64, 2*len(s.strands))
	s.spread(s.seed())
	for e := half(0); int(e) < len(s.links); e += 2 {
		if s.sideOf[e] == noSide {
			s.vote(s.leftOf(e), s.leftOf(e^1), s.tag(e) != untagged)
		}
	}
	s.decide()
	return s
}

func (s *slopes) strand(of side) role { return s.strands[of>>1] }

// findStrands numbers the sides. A bridge is a strand by itself, so that a wrong one does not spoil the lines that it joins.
func (s *slopes) findStrands() {
	for first := half(0); int(first) < len(s.links); first += 2 {
		r := s.role(first)
		if !r.isContour() || s.sideOf[first] != noSide {
			continue
		}
		left := side(2 * len(s.strands))
		r.border = false
		s.strands = append(s.strands, r)
		s.follow(first, left)
		s.follow(s.onward(first^1, r), left^1)
	}
}

// follow gives a side to e and the half-edges that continue it, and the other side to their twins.
func (s *slopes) follow(e half, left side) {
	for ; e != noHalf && s.sideOf[e] == noSide; e = s.onward(e, s.strand(left)) {
		s.sideOf[e], s.sideOf[e^1] = left, left^1
	}
}

// seed gives each triangle along a contour that side as its nearest, and returns the triangles that have none.
func (s *slopes) seed() (others []int32) {
	for i := int32(1); int(i) < len(s.triangles); i++ {
		t := &s.triangles[i]
		if !t.inside && s.touchesFrame(t) { // it lies beyond all lines, where sides of any kind meet
			continue
		}
		for _, e := range s.sidesOf(t.edge) {
			if s.sideOf[e] == noSide {
				continue
			}
			before := *t
			t.nearest, t.weight = s.sideOf[e], float32(s.distance(s.start(e), s.start(e^1)))
			s.vote(&before, t, false)
		}
		if t.nearest == noSide {
			others = append(others, i)
		}
	}
	return others
}

// spread gives the other triangles their nearest sides, breadth first. It crosses the border only to reach faces
// that have no contour.
func (s *slopes) spread(others []int32) {
	var queue, overBorder []half // each leads from a triangle that has a side to one that had none
	push := func(e half) {
		if s.tag(e) == untagged {
			queue = append(queue, e)
		} else if s.sideOf[e] == noSide {
			overBorder = append(overBorder, e)
		}
	}
	for _, i := range others {
		for _, e := range s.sidesOf(s.triangles[i].edge) {
			if s.leftOf(e^1).nearest != noSide {
				push(e ^ 1)
			}
		}
	}
	for len(queue) > 0 || len(overBorder) > 0 {
		if len(queue) == 0 {
			queue, overBorder = overBorder, nil
		}
		e := queue[0]
		queue = queue[1:]
		from, t := s.leftOf(e), s.leftOf(e^1)
		if t.nearest != noSide || !t.inside && s.touchesFrame(t) {
			continue
		}
		t.nearest, t.weight = from.nearest, from.weight
		if s.tag(e) != untagged {
			t.weight *= outsideWeight
		}
		for _, onward := range s.sidesOf(e ^ 1) {
			if s.leftOf(onward^1).nearest == noSide {
				push(onward)
			}
		}
	}
}

// vote counts what follows from two sides facing each other.
func (s *slopes) vote(t, u *triangle, overBorder bool) {
	a, b := t.nearest, u.nearest
	if a>>1 == b>>1 || a == noSide || b == noSide {
		return
	}
	weight := float64(min(t.weight, u.weight))
	if overBorder || !t.inside {
		weight *= outsideWeight
	}
	p, q := s.strand(a), s.strand(b)
	switch {
	case p.high < q.low:
		b ^= 1
	case q.high < p.low:
		a ^= 1
	case p.low == q.low && p.high == q.high:
		s.alike[[2]side{min(a, b), max(a, b)}] += weight
		return
	case p.low == q.low: // two cliffs with one foot, or a cliff and the contour at its foot
		a, b = a^1, b^1
	case p.high != q.high:
		return
	}
	s.votes[a] += weight
	s.votes[b] += weight
}

// decide settles the strands, the surest first. Each then votes for the sides that are like its own.
func (s *slopes) decide() {
	type peer struct {
		side   side
		weight float64
	}
	peers := make([][]peer, len(s.votes))
	inOrder := func(p, q [2]side) int { return cmp.Or(cmp.Compare(p[0], q[0]), cmp.Compare(p[1], q[1])) }
	for _, pair := range slices.SortedFunc(maps.Keys(s.alike), inOrder) {
		for i, own := range pair {
			other := pair[1-i]
			peers[own] = append(peers[own], peer{other, s.alike[pair]})
			peers[own^1] = append(peers[own^1], peer{other ^ 1, s.alike[pair]})
		}
	}

	var waiting heap.Heap[side]
	leads := func(a side) bool { return s.votes[a] > majority*s.votes[a^1] && !s.higher[a] && !s.higher[a^1] }
	nominate := func(a side) {
		if leads(a) {
			waiting = waiting.Push(heap.Item[side]{Value: a, Key: s.votes[a^1] - s.votes[a], Tie: float64(a)})
		}
	}
	s.higher = make([]bool, len(s.votes))
	for a := range s.votes {
		nominate(side(a))
	}
	for len(waiting) > 0 {
		a := waiting[0].Value
		waiting = waiting.Pop()
		if !leads(a) {
			continue
		}
		s.higher[a] = true
		for _, p := range peers[a] {
			s.votes[p.side] += p.weight
			nominate(p.side)
		}
	}
}
