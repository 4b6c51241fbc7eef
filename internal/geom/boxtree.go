package geom

import (
	"math/bits"
	"slices"

	"github.com/polyq/polyq/internal/pages"
)

// A BoxTree is a packed R-tree in one slice: first the leaves, then each level above them, and last the
// root. Box i of a level covers boxes 8i to 8i+7 of the level below, or as many of them as there are. So
// a node's children are found by arithmetic, and lie side by side, where one call of boxesMeeting tests
// them all.
//
// That call returns a bit mask of hits. Loops over such a mask take the lowest set bit with
// bits.TrailingZeros, and go on with dropLowest.

const (
	fanoutBits = 3
	fanout     = 1 << fanoutBits
)

// BoxTree is a packed R-tree over a fixed sequence of boxes, its leaves. Each node covers eight
// consecutive nodes of the level below, so searches are quick only if leaves that are close in the
// sequence are close in the plane: see [SpatialOrder]. The zero value has no leaves.
type BoxTree struct {
	boxes  []Box // the leaves, then each level above them; the root is last
	leaves int
}

// NewBoxTree returns a tree over n leaves.
func NewBoxTree(n int, leaf func(i int) Box) BoxTree {
	boxes := pages.Make[Box](treeSize(n))[:n]
	for i := range boxes {
		boxes[i] = leaf(i)
	}
	return BoxTree{appendLevels(boxes, n), n}
}

// treeSize returns the number of boxes in a tree of n leaves.
func treeSize(n int) int {
	size := n
	for n > 1 {
		n = (n + fanout - 1) / fanout
		size += n
	}
	return size
}

// appendLevels takes the last n boxes as the leaves of a tree, and appends the levels above them.
func appendLevels(boxes []Box, n int) []Box {
	for ; n > 1; n = (n + fanout - 1) / fanout {
		for group := range slices.Chunk(boxes[len(boxes)-n:], fanout) {
			boxes = append(boxes, union(group))
		}
	}
	return boxes
}

// Len returns the number of leaves.
func (t *BoxTree) Len() int { return t.leaves }

// Leaf returns the box of leaf i.
func (t *BoxTree) Leaf(i int) Box { return t.boxes[i] }

// Box returns the least box that covers every leaf.
func (t *BoxTree) Box() Box {
	if t.leaves == 0 {
		return EmptyBox()
	}
	return t.boxes[len(t.boxes)-1]
}

// node names a box of a tree: boxes[base+index], where base is the start of its level. Leaves are level 0.
type node struct{ level, base, index int32 }

// root returns the top node of a tree that has leaves. Its level is log₈ of their number, rounded up.
func (t *BoxTree) root() node {
	return node{
		level: int32(bits.Len(uint(t.leaves-1))+fanoutBits-1) / fanoutBits,
		base:  int32(len(t.boxes) - 1),
	}
}

func (t *BoxTree) box(n node) Box { return t.boxes[n.base+n.index] }

// children returns the first child of n, and the boxes of them all.
func (t *BoxTree) children(n node) (node, []Box) {
	level := n.level - 1
	// The level below ends where that of n starts. Its length is leaves / 8^level, rounded up. The mask
	// changes no value: it spares the compiler's check for a shift of 64 or more.
	base := n.base - int32((t.leaves-1)>>(uint(level*fanoutBits)&63)+1)
	first := node{level, base, n.index * fanout}
	return first, t.boxes[base+first.index : min(base+first.index+fanout, n.base)]
}

// sibling returns the node that comes i places after n.
func (n node) sibling(i int) node { return node{n.level, n.base, n.index + int32(i)} }

// leafRange returns the first and the last leaf below n.
func (t *BoxTree) leafRange(n node) (first, last int) {
	shift := uint(n.level*fanoutBits) & 63
	return int(n.index) << shift, min(int(n.index+1)<<shift, t.leaves) - 1
}

// Search calls visit with each leaf that meets the window, in order. It stops, and returns false, as
// soon as visit does.
func (t *BoxTree) Search(window Box, visit func(leaf int) bool) bool {
	switch {
	case t.leaves == 0 || !t.Box().Intersects(window):
		return true
	case t.leaves == 1:
		return visit(0)
	}
	return t.search(t.root(), window, visit)
}

func (t *BoxTree) search(n node, window Box, visit func(leaf int) bool) bool {
	first, boxes := t.children(n)
	for hits := boxesMeeting(boxes, window); hits != 0; hits = dropLowest(hits) {
		child := first.sibling(bits.TrailingZeros(hits))
		if child.level == 0 {
			if !visit(int(child.index)) {
				return false
			}
		} else if !t.search(child, window, visit) {
			return false
		}
	}
	return true
}

// SearchAlong is Search for the leaves that meet a segment once they have grown by reach on every side. It may give a few
// others that rounding leaves in doubt, and the reach must allow for the rounding of a coordinate.
func (t *BoxTree) SearchAlong(s Segment, reach float64, visit func(leaf int) bool) bool {
	window := s.Box().Widened(reach)
	if t.leaves <= 1 {
		return t.Search(window, func(leaf int) bool { return !s.lineMayMeet(t.Box().Widened(reach)) || visit(leaf) })
	}
	return t.searchAlong(t.root(), s, reach, window, visit)
}

func (t *BoxTree) searchAlong(n node, s Segment, reach float64, window Box, visit func(leaf int) bool) bool {
	first, boxes := t.children(n)
	for hits := boxesMeeting(boxes, window); hits != 0; hits = dropLowest(hits) {
		i := bits.TrailingZeros(hits)
		switch child := first.sibling(i); {
		case !s.lineMayMeet(boxes[i].Widened(reach)):
		case child.level == 0:
			if !visit(int(child.index)) {
				return false
			}
		case !t.searchAlong(child, s, reach, window, visit):
			return false
		}
	}
	return true
}

// Widened is a quicker Grow, whose sides may be rounded inward.
func (b Box) Widened(d float64) Box { return Box{b.MinX - d, b.MinY - d, b.MaxX + d, b.MaxY + d} }

// SearchEach calls visit with each leaf that meets each of the windows, by window. It takes all windows
// down the tree one level at a time, so that their cache misses overlap, which pays in a large tree.
func (t *BoxTree) SearchEach(windows []Box, visit func(window, leaf int)) {
	// A step is a node that meets a window. All steps of one round are on the same level.
	type step struct {
		window int32
		node
	}
	var buffers [2][256]step
	steps, next := buffers[0][:0], buffers[1][:0]
	for i, window := range windows {
		if t.leaves > 0 && t.Box().Intersects(window) {
			steps = append(steps, step{int32(i), t.root()})
		}
	}
	for len(steps) > 0 && steps[0].level > 0 {
		if steps[0].level <= 3 {
			// Prefetch each cache line of the children. The levels above stay in the cache anyway.
			loaded := 0.0
			for _, s := range steps {
				_, boxes := t.children(s.node)
				loaded += boxes[0].MinX + boxes[len(boxes)/3].MinX + boxes[2*len(boxes)/3].MinX + boxes[len(boxes)-1].MaxY
			}
			keepLoads(loaded)
		}
		for _, s := range steps {
			first, boxes := t.children(s.node)
			for hits := boxesMeeting(boxes, windows[s.window]); hits != 0; hits = dropLowest(hits) {
				next = append(next, step{s.window, first.sibling(bits.TrailingZeros(hits))})
			}
		}
		steps, next = next, steps[:0]
	}
	for _, s := range steps {
		visit(int(s.window), int(s.index))
	}
}

// keepLoads stops the compiler from dropping the loads that made its argument. Go has no prefetch
// instruction, so code that wants one reads the memory and passes the result here.
//
//go:noinline
func keepLoads(float64) {}
