package rstar

import (
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// sides has the two sort keys of each axis.
var sides = [2][2]func(geom.Box) float64{
	{func(b geom.Box) float64 { return b.MinX }, func(b geom.Box) float64 { return b.MaxX }},
	{func(b geom.Box) float64 { return b.MinY }, func(b geom.Box) float64 { return b.MaxY }},
}

// division parts a page's entries after the first count of them in the order of key.
type division struct {
	key   func(geom.Box) float64
	count int
}

// split divides an overfull page along the axis whose divisions have the least margins.
func (t *tree) split(n *node) {
	s := &t.scratch
	s.entries = n.drain(s.entries[:0])
	best, marginsX := s.divide(0, t.minFill)
	if alongY, marginsY := s.divide(1, t.minFill); marginsY < marginsX {
		best = alongY
	}

	sibling := t.newNode(n.level)
	for i, r := range s.sort(best.key) {
		if i < best.count {
			t.add(n, s.entries[r.index])
		} else {
			t.add(sibling, s.entries[r.index])
		}
	}
	if n == t.root {
		t.root = t.newNode(n.level + 1)
		t.add(t.root, n.asEntry())
	} else {
		n.parent.boxes[n.slot()] = rect.Cover(n.boxes)
	}
	t.add(n.parent, sibling.asEntry())
}

// scratch is the memory that splits and reinsertions reuse.
type scratch struct {
	entries, evicted []entry
	order            []rank
	tails            []geom.Box
}

// divide returns the division along an axis with the least overlap, or failing that the least
// area, and the sum of the margins of all the divisions.
func (s *scratch) divide(axis, minFill int) (best division, margins float64) {
	total := len(s.entries)
	best = division{sides[axis][0], total / 2}
	leastOverlap, leastSize := worst().area, worst()
	for _, key := range sides[axis] {
		order := s.sort(key)
		s.tails = s.tails[:0] // tails[k] covers the last k+1 entries
		head, tail := geom.EmptyBox(), geom.EmptyBox()
		for i := total - 1; i >= minFill; i-- {
			rect.Extend(&tail, s.entries[order[i].index].box)
			s.tails = append(s.tails, tail)
		}
		for i, r := range order[:total-minFill] {
			rect.Extend(&head, s.entries[r.index].box)
			if i+1 < minFill {
				continue
			}
			tail = s.tails[total-i-2]
			overlap := rect.Overlap(head, tail)
			size := cost{head.Area() + tail.Area(), rect.Margin(head) + rect.Margin(tail)}
			margins += size.length / 64 // which keeps the sum finite
			if overlap < leastOverlap || overlap == leastOverlap && size.below(leastSize) {
				best, leastOverlap, leastSize = division{key, i + 1}, overlap, size
			}
		}
	}
	return best, margins
}

type rank struct {
	key   float64
	index int
}

// sort orders the entries by key, stably. At the size of a page, insertion is the quickest way.
func (s *scratch) sort(key func(geom.Box) float64) []rank {
	order := s.order[:0]
	for i, e := range s.entries {
		r := rank{key(e.box), i}
		order = append(order, r)
		for ; i > 0 && order[i-1].key > r.key; i-- {
			order[i] = order[i-1]
		}
		order[i] = r
	}
	s.order = order
	return order
}
