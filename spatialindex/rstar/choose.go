package rstar

import (
	"math"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// cost orders choices by an area, then by a length. The length decides where areas cannot: among
// boxes on one line, and where coordinates are so large or small that their products are lost.
type cost struct{ area, length float64 }

func (c cost) below(d cost) bool {
	if c.area > d.area {
		return false
	}
	return c.area < d.area || c.length < d.length
}

func worst() cost { return cost{math.Inf(1), math.Inf(1)} }

// choose is the R*-tree's ChooseSubtree. It returns the child that should take box: the smallest that
// covers it already, or else the one that grows least. Just above the leaves, growth in overlap with
// the other children counts, and elsewhere growth in area.
func (n *node) choose(box geom.Box) int {
	if i := smallestCovering(n.boxes, box); i >= 0 {
		return i
	}
	i := leastGrowth(n.boxes, box)
	if n.level == 1 {
		return leastOverlap(n.boxes, box, i)
	}
	return i
}

// smallestCovering returns the smallest of the boxes that cover box, or -1.
func smallestCovering(boxes []geom.Box, box geom.Box) int {
	best := -1
	least := worst()
	for i := range boxes {
		if b := &boxes[i]; rect.Covers(b, box) {
			if c := (cost{b.Area(), rect.Margin(*b)}); c.below(least) {
				best, least = i, c
			}
		}
	}
	return best
}

func leastGrowth(boxes []geom.Box, box geom.Box) int {
	best := 0
	least := worst()
	for i, b := range boxes {
		if c := growth(b, box); c.below(least) {
			best, least = i, c
		}
	}
	return best
}

func growth(b, box geom.Box) cost {
	grown := b.Union(box)
	return cost{grown.Area() - b.Area(), rect.Margin(grown) - rect.Margin(b)}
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
