package rstar

import (
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// The R*-tree splits a page by sorting its entries along an axis, once by their low sides and once by
// their high sides. Each way to cut such an order in two, with at least minFill entries in each group, is
// a distribution. The split takes the axis whose distributions have the least sum of margins
// (perimeters), and on it the distribution whose two bounding boxes overlap least.

// sortKeys has the two sort keys of each axis.
var sortKeys = [2][2]func(geom.Box) float64{
	{func(b geom.Box) float64 { return b.MinX }, func(b geom.Box) float64 { return b.MaxX }},
	{func(b geom.Box) float64 { return b.MinY }, func(b geom.Box) float64 { return b.MaxY }},
}

// distribution puts the first count entries, in the order of key, in one group, and the rest in another.
type distribution struct {
	key   func(geom.Box) float64
	count int
}

// split moves some entries of an overfull page to a new sibling, which may overfill the parent.
func (t *tree) split(n *node) {
	s := &t.scratch
	s.entries = n.drain(s.entries[:0])
	best, marginsX := s.bestDistribution(0, t.minFill)
	alongY, marginsY := s.bestDistribution(1, t.minFill)
	if marginsY < marginsX {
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
		n.parent.boxes[n.indexInParent()] = rect.Bounds(n.boxes)
	}
	t.add(n.parent, sibling.asEntry())
}

// scratch is the memory that splits and reinsertions reuse.
type scratch struct {
	entries, evicted []entry
	order            []sortItem
	tails            []geom.Box
}

// bestDistribution returns the distribution along an axis with the least overlap, or in a tie the least
// area, and the sum of the margins of all the distributions.
func (s *scratch) bestDistribution(axis, minFill int) (best distribution, margins float64) {
	total := len(s.entries)
	best = distribution{sortKeys[axis][0], total / 2}
	leastOverlap := worst().area
	leastSize := worst()
	for _, key := range sortKeys[axis] {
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
			margins += size.length / 64 // scaled down to keep the sum finite
			winsTie := overlap == leastOverlap && size.below(leastSize)
			if overlap < leastOverlap || winsTie {
				best = distribution{key, i + 1}
				leastOverlap = overlap
				leastSize = size
			}
		}
	}
	return best, margins
}

// sortItem is the sort key of an entry, and the entry's position in scratch.entries.
type sortItem struct {
	key   float64
	index int
}

// sort orders the entries by key, stably. At the size of a page, insertion is the quickest way.
func (s *scratch) sort(key func(geom.Box) float64) []sortItem {
	order := s.order[:0]
	for i, e := range s.entries {
		r := sortItem{key(e.box), i}
		order = append(order, r)
		for ; i > 0 && order[i-1].key > r.key; i-- {
			order[i] = order[i-1]
		}
		order[i] = r
	}
	s.order = order
	return order
}
