package geom

import (
	"math"
	"math/big"
)

// Two shapes that do not intersect are nearest at a vertex of one and an edge of the other. Such pairs are
// found by branch and bound over the two edge indexes: a pair of nodes is opened only if their boxes are
// within reach, and reach shrinks as nearer edges are found.

// Distance returns the length of the shortest line from a to b, to within rounding. It is 0 just if
// they intersect, and +Inf if one is empty.
func Distance(a, b *Shape) float64 { return DistanceUpTo(a, b, math.Inf(1)) }

// DistanceUpTo is [Distance] for a search that has no use for one beyond a limit. In place of that it may return
// any greater number, and so be much quicker.
func DistanceUpTo(a, b *Shape, limit float64) float64 {
	limit = limit*(1+1e-12) + underflow // covers the rounding in the distance between boxes
	if a.isPoint() && len(b.paths) > 0 {
		return b.distanceTo(a.vertices[0], limit)
	}
	if b.isPoint() && len(a.paths) > 0 {
		return a.distanceTo(b.vertices[0], limit)
	}
	if Intersects(a, b) {
		return 0
	}
	least := math.Inf(1)
	nearEdges(a, b, limit, func(e, f Segment) float64 {
		least = min(least, e.distance(f.A), e.distance(f.B), f.distance(e.A), f.distance(e.B))
		return min(least, limit)
	})
	return max(least, math.SmallestNonzeroFloat64) // rounding must not make disjoint shapes touch
}

// WithinDistance reports whether a point of a lies no further than d from a point of b. It is exact.
func WithinDistance(a, b *Shape, d float64) bool {
	found := false
	reach := d*(1+8*unitRoundoff) + underflow // covers the rounding in the distance between boxes
	nearEdges(a, b, reach, func(e, f Segment) float64 {
		found = e.within(f.A, d) || e.within(f.B, d) || f.within(e.A, d) || f.within(e.B, d)
		if found {
			return -1 // nothing is within this reach, so the search ends
		}
		return reach
	})
	return found || d >= 0 && Intersects(a, b)
}

// nearEdges calls visit with the pairs of edges whose boxes lie within reach, roughly the nearest first.
// Visit returns the new reach. Either of its edges may be that of a.
func nearEdges(a, b *Shape, reach float64, visit func(e, f Segment) float64) {
	if len(a.paths) == 0 || len(b.paths) == 0 {
		return
	}
	if len(a.vertices) > len(b.vertices) {
		a, b = b, a
	}
	if kept := b.kept(len(a.vertices)); kept != nil {
		tree := edgeTree{b, kept.Tree}
		for _, i := range a.edges() {
			reach = tree.near(a.Edge(i), reach, visit)
		}
		return
	}
	work := budgetFor(len(a.vertices) + len(b.vertices))
	reach = nearEdgesBelow(a, b, a.tree.root(), b.tree.root(), planarGap, reach, &work, visit)
	steps := budgetFor(len(a.vertices)+len(b.vertices)) - work
	b.chargeSearch(len(a.vertices), steps)
	if work.spent() && reach >= 0 {
		reach = crowdedNearEdges(a, b, reach, visit)
		crowdedNearEdges(b, a, reach, visit)
	}
}

func planarGap(a, b Box, _ float64) float64 { return a.Distance(b) }

// NearEdges is an engine part, for distances on another surface than the plane. It calls visit with the pairs of an
// edge of each shape that may lie within reach, roughly the nearest first and in either order. Visit returns the new
// reach, which is negative to end the search. Gap returns a lower bound of the distance between two boxes.
func NearEdges(a, b *Shape, gap func(a, b Box, reach float64) float64, reach float64, visit func(e, f Segment) float64) {
	if len(a.paths) > 0 && len(b.paths) > 0 {
		unlimited := budget(math.MaxInt)
		nearEdgesBelow(a, b, a.tree.root(), b.tree.root(), gap, reach, &unlimited, visit)
	}
}

// nearEdgesBelow is NearEdges for the edges below node m of a and node n of b. It returns the new reach.
func nearEdgesBelow(a, b *Shape, m, n node, gap func(a, b Box, reach float64) float64, reach float64, work *budget,
	visit func(e, f Segment) float64,
) float64 {
	if !work.spend(fanout) {
		return reach
	}
	if m.level == 0 && n.level == 0 {
		first, last, _ := a.run(int(m.index))
		otherFirst, otherLast, _ := b.run(int(n.index))
		for i := first; i < last; i++ {
			e := a.Edge(i)
			if gap(e.Box(), b.tree.box(n), reach) > reach {
				continue
			}
			for j := otherFirst; j < otherLast; j++ {
				if f := b.Edge(j); gap(e.Box(), f.Box(), reach) <= reach {
					*work -= 4 // four distances
					reach = visit(e, f)
				}
			}
		}
		return reach
	}
	// Make m the node to open: the larger one, unless that is a leaf.
	if m.level == 0 || n.level > 0 && a.tree.box(m).halfPerimeter() < b.tree.box(n).halfPerimeter() {
		a, b = b, a
		m, n = n, m
	}
	first, boxes := a.tree.children(m)
	var near nearChildren
	for i, box := range boxes {
		if d := gap(box, b.tree.box(n), reach); d <= reach {
			near.add(i, d)
		}
	}
	for i := near.take(reach); i >= 0; i = near.take(reach) {
		reach = nearEdgesBelow(a, b, first.sibling(i), n, gap, reach, work, visit)
	}
	return reach
}

// distance returns how far p lies from s. The error is less than 16 unit roundoffs times the distance from
// p to the further end of s.
func (s Segment) distance(p Point) float64 {
	if s.A.Compare(s.B) > 0 {
		s.A, s.B = s.B, s.A // so that both sides of a border are equally near
	}
	length := s.A.Distance(s.B)
	if length == 0 {
		return s.A.Distance(p)
	}
	ux, uy := (s.B.X-s.A.X)/length, (s.B.Y-s.A.Y)/length
	px, py := p.X-s.A.X, p.Y-s.A.Y
	switch along := float64(px*ux) + float64(py*uy); {
	case along <= 0:
		return s.A.Distance(p)
	case along >= length:
		return s.B.Distance(p)
	}
	return math.Abs(float64(px*uy) - float64(py*ux))
}

// within reports exactly whether p lies no further than d from s. Floating point decides where it is clear
// of d by twice the error bound of distance, and rationals decide the rest.
func (s Segment) within(p Point, d float64) bool {
	if math.IsInf(d, 1) {
		return true
	}
	gap := s.distance(p) - d
	decisive := math.Abs(gap) > 32*unitRoundoff*max(s.A.Distance(p), s.B.Distance(p))
	if decisive && inSafeRange(s.A) && inSafeRange(s.B) && inSafeRange(p) {
		return gap < 0
	}
	limit := rational(d)
	return d >= 0 && s.squaredDistance(p).Cmp(limit.Mul(limit, limit)) <= 0
}

// squaredDistance returns the exact square of the distance from p to s.
func (s Segment) squaredDistance(p Point) *big.Rat {
	dot := func(o, p, q Point) *big.Rat { // (p−o) · (q−o)
		x, y := difference(p.X, o.X), difference(p.Y, o.Y)
		return x.Add(x.Mul(x, difference(q.X, o.X)), y.Mul(y, difference(q.Y, o.Y)))
	}
	switch {
	case dot(s.A, s.B, p).Sign() <= 0:
		return dot(s.A, p, p)
	case dot(s.B, s.A, p).Sign() <= 0:
		return dot(s.B, p, p)
	}
	det := determinant(s.A, s.B, p)
	return det.Quo(det.Mul(det, det), dot(s.A, s.B, s.B))
}
