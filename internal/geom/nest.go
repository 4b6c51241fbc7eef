package geom

import (
	"math/big"

	"github.com/paulmach/orb"
)

// Nest returns, for each ring, the index of the least ring that holds it, or -1. Rings may touch and
// may turn either way. Where they cross, the answer is still a forest. A ring that is empty or not
// finite neither holds nor is held.
func Nest(rings []orb.Ring) []int {
	w := BorrowWorkspace()
	defer w.Release()
	store := &w.store
	store.Grow(orb.Polygon(rings))
	boxes := make([]Box, len(rings))
	for i, ring := range rings {
		if store.Add(ring) != nil {
			_ = store.Add(nil) // an empty shape keeps the numbering, and adding it cannot fail
		}
		boxes[i] = store.Box(i)
	}
	order := SpatialOrder(boxes)
	tree := NewBoxTree(len(order), func(i int) Box { return boxes[order[i]] })

	parents := make([]int, len(rings))
	work := budgetFor(len(store.vertices))
	canSwitch := true
	var around []int // the other rings whose boxes cover that of ring i
	for i, box := range boxes {
		if canSwitch && work.spent() {
			if parents := nestCrowded(rings); parents != nil {
				return parents
			}
			canSwitch = false
		}
		around = around[:0]
		tree.Search(Point{box.MinX, box.MinY}.Box(), func(leaf int) bool {
			work--
			if j := int(order[leaf]); j != i && boxes[j].Covers(box) {
				around = append(around, j)
				if boxes[j].halfPerimeter() < boxes[around[0]].halfPerimeter() {
					// The smallest is likely to be the answer, and then its box rules out the rest.
					around[0], around[len(around)-1] = j, around[0]
				}
			}
			return true
		})
		parent := -1
		for _, j := range around {
			tighter := parent < 0 || boxes[parent].Covers(boxes[j]) && store.ringHolds(parent, j, &work)
			if tighter && store.ringHolds(j, i, &work) {
				parent = j
			}
		}
		parents[i] = parent
	}
	return parents
}

// ringHolds reports whether one shape holds another. Each is a single ring, and the outer's box covers the
// inner's. The first part of the inner ring that is off the outer one decides.
func (s *Store) ringHolds(outerIndex, innerIndex int, work *budget) bool {
	var outer, inner Shape
	s.View(outerIndex, &outer)
	s.View(innerIndex, &inner)
	*work -= fanout
	if outer.tree.leaves > fanout*fanout && innerIndex%samplePeriod == 0 {
		*work -= samplePeriod * outer.stepsToLocate(inner.vertices[0])
	}
	// Between equal boxes the area must shrink, so that crossing rings cannot hold each other.
	if outer.Box() == inner.Box() && exactArea(outer.vertices).Cmp(exactArea(inner.vertices)) <= 0 {
		return false
	}
	for i := range len(inner.vertices) - 1 {
		edge := inner.Edge(i)
		if where := outer.Locate(edge.A); where != Boundary {
			return where == Interior
		}
		if side := outer.sideOf(edge); !side.onPath() {
			return side == Inside
		}
	}
	return false
}

// exactArea returns twice the area of a ring.
func exactArea(ring []Point) *big.Rat {
	area := new(big.Rat)
	for i, q := range ring[1:] {
		area.Add(area, determinant(ring[0], ring[i], q))
	}
	return area
}
