package rstar

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/internal/rtree"
)

// choose is the R*-tree's ChooseSubtree. It returns the child that should take box: the smallest that
// covers it already, or else the one that grows least. Just above the leaves, growth in overlap with
// the other children counts, and elsewhere growth in area.
func choose(boxes []geom.Box, box geom.Box, level int) int {
	if i := rtree.SmallestCovering(boxes, box); i >= 0 {
		return i
	}
	i := rtree.LeastGrowth(boxes, box)
	if level == 1 {
		return leastOverlap(boxes, box, i)
	}
	return i
}

// leastOverlap returns the box whose overlap with the others grows least if it takes box, given the
// one whose area grows least, first. It tries only the boxes that first would intersect once grown:
// trying all of them would take quadratic time at every insertion.
func leastOverlap(boxes []geom.Box, box geom.Box, first int) int {
	best := first
	least := addedOverlap(boxes, first, box, math.Inf(1))
	grown := boxes[first].Union(box)
	for i := 0; i < len(boxes) && least > 0; i++ {
		if i != first && rect.Meets(&boxes[i], grown) {
			if added := addedOverlap(boxes, i, box, least); added < least {
				best, least = i, added
			}
		}
	}
	return best
}

// addedOverlap sums the overlap that boxes[i] gains by taking box, but stops once past limit.
func addedOverlap(boxes []geom.Box, i int, box geom.Box, limit float64) float64 {
	grown := boxes[i].Union(box)
	sum := 0.0
	for j := 0; j < len(boxes) && sum <= limit; j++ {
		if j != i && rect.Meets(&boxes[j], grown) {
			sum += grown.Intersection(boxes[j]).Area() - rect.Overlap(boxes[i], boxes[j])
		}
	}
	return sum
}
