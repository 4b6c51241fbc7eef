package rtree

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// node is a page. Its boxes belong to ids in a leaf, which has level 0, and to children elsewhere.
// The box of a child is the least that covers the child's boxes.
type node struct {
	boxes    []geom.Box
	ids      []int32
	children []*node
	parent   *node
	level    int
}

// entry is a box with its id or its child, on the way from one page to another.
type entry struct {
	box   geom.Box
	child *node
	id    int32
}

func (t *tree) newNode(level int) *node {
	capacity := t.PageSize + 1
	n := &node{level: level, boxes: make([]geom.Box, 0, capacity)}
	if level == 0 {
		n.ids = make([]int32, 0, capacity)
	} else {
		n.children = make([]*node, 0, capacity)
	}
	return n
}

func (n *node) entry(i int) entry {
	if n.level == 0 {
		return entry{box: n.boxes[i], id: n.ids[i]}
	}
	return entry{box: n.boxes[i], child: n.children[i]}
}

// asEntry returns the entry that stands for n in its parent.
func (n *node) asEntry() entry { return entry{box: rect.Bounds(n.boxes), child: n} }

func (t *tree) add(n *node, e entry) {
	n.boxes = append(n.boxes, e.box)
	if n.level > 0 {
		n.children = append(n.children, e.child)
		e.child.parent = n
		return
	}
	n.ids = append(n.ids, e.id)
	if t.leafOf != nil {
		t.leafOf[e.id] = n
	}
}

// remove puts the last entry in the place of entry i.
func (n *node) remove(i int) {
	last := len(n.boxes) - 1
	n.boxes[i] = n.boxes[last]
	n.boxes = n.boxes[:last]
	if n.level == 0 {
		n.ids[i] = n.ids[last]
		n.ids = n.ids[:last]
		return
	}
	n.children[i] = n.children[last]
	n.children = slices.Delete(n.children, last, last+1)
}

// drain empties n, and appends its entries to buffer.
func (n *node) drain(buffer []entry) []entry {
	for i := range n.boxes {
		buffer = append(buffer, n.entry(i))
	}
	clear(n.children)
	n.boxes = n.boxes[:0]
	n.ids = n.ids[:0]
	n.children = n.children[:0]
	return buffer
}

// indexInParent returns the position of n in its parent.
func (n *node) indexInParent() int { return slices.Index(n.parent.children, n) }

// tighten shrinks the boxes above n after it has lost entries.
func (n *node) tighten() {
	for ; n.parent != nil; n = n.parent {
		box := &n.parent.boxes[n.indexInParent()]
		bounds := rect.Bounds(n.boxes)
		if *box == bounds {
			return
		}
		*box = bounds
	}
}

func (n *node) walk(visit func(*node)) {
	visit(n)
	for _, child := range n.children {
		child.walk(visit)
	}
}
