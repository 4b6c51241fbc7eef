package rstar

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/internal/rtree"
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

// splitter has the memory that splits reuse.
type splitter struct {
	rtree.Sorter
	minFill int
	tails   []geom.Box
}

func (s *splitter) split(boxes []geom.Box) (order []int, count int) {
	best, marginsX := s.bestDistribution(boxes, 0)
	alongY, marginsY := s.bestDistribution(boxes, 1)
	if marginsY < marginsX {
		best = alongY
	}
	return s.Sort(boxes, best.key), best.count
}

// bestDistribution returns the distribution along an axis with the least overlap, or in a tie the least
// area, and the sum of the margins of all the distributions.
func (s *splitter) bestDistribution(boxes []geom.Box, axis int) (best distribution, margins float64) {
	total := len(boxes)
	best = distribution{sortKeys[axis][0], total / 2}
	leastOverlap := rtree.Worst().Area
	leastSize := rtree.Worst()
	for _, key := range sortKeys[axis] {
		order := s.Sort(boxes, key)
		s.tails = s.tails[:0] // tails[k] covers the last k+1 entries
		head, tail := geom.EmptyBox(), geom.EmptyBox()
		for i := total - 1; i >= s.minFill; i-- {
			rect.Extend(&tail, boxes[order[i]])
			s.tails = append(s.tails, tail)
		}
		for i, position := range order[:total-s.minFill] {
			rect.Extend(&head, boxes[position])
			if i+1 < s.minFill {
				continue
			}
			tail = s.tails[total-i-2]
			overlap := rect.Overlap(head, tail)
			size := rtree.Cost{Area: head.Area() + tail.Area(), Length: rect.Margin(head) + rect.Margin(tail)}
			margins += size.Length / 64 // scaled down to keep the sum finite
			winsTie := overlap == leastOverlap && size.Below(leastSize)
			if overlap < leastOverlap || winsTie {
				best = distribution{key, i + 1}
				leastOverlap = overlap
				leastSize = size
			}
		}
	}
	return best, margins
}
