package rtree

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

func (t *tree) Insert(id int, box geom.Box) {
	t.len++
	t.reinserted = 0
	t.insert(entry{box: box, id: int32(id)}, 0)
}

// insert adds e to a page of the given level. The first page to overflow on each level, other than the
// root, has some of its entries reinserted if the rules say so. Any later one is split.
func (t *tree) insert(e entry, level int) {
	n := t.root
	for n.level > level {
		i := t.Choose(n.boxes, e.box, n.level)
		rect.Extend(&n.boxes[i], e.box)
		n = n.children[i]
	}
	t.add(n, e)
	for ; n != nil && len(n.boxes) > t.PageSize; n = n.parent {
		if t.Reinsert > 0 && n != t.root && !t.reinserted.has(n.level) {
			t.reinserted.add(n.level)
			t.reinsert(n)
			return
		}
		t.split(n)
	}
}

// reinsert takes the entries farthest from the centre out of an overfull page, and inserts them
// anew, the nearest first. They often fit in a neighbouring page, which saves a split.
func (t *tree) reinsert(n *node) {
	centre := rect.Bounds(n.boxes).Centre().Box()
	order := t.sorter.Sort(n.boxes, func(b geom.Box) float64 { return b.Centre().Box().Distance(centre) })
	t.entries = n.drain(t.entries[:0])
	kept := len(order) - t.Reinsert
	for _, i := range order[:kept] {
		t.add(n, t.entries[i])
	}
	n.tighten()

	// An insertion below may overflow another level, so the evicted wait on a stack.
	base := len(t.evicted)
	for _, i := range order[kept:] {
		t.evicted = append(t.evicted, t.entries[i])
	}
	for i := range t.Reinsert {
		t.insert(t.evicted[base+i], n.level)
	}
	t.evicted = t.evicted[:base]
}

// split moves some entries of an overfull page to a new sibling, which may overfill the parent.
func (t *tree) split(n *node) {
	order, count := t.Split(n.boxes)
	t.entries = n.drain(t.entries[:0])
	sibling := t.newNode(n.level)
	for _, i := range order[:count] {
		t.add(n, t.entries[i])
	}
	for _, i := range order[count:] {
		t.add(sibling, t.entries[i])
	}
	if n == t.root {
		t.root = t.newNode(n.level + 1)
		t.add(t.root, n.asEntry())
	} else {
		n.parent.boxes[n.indexInParent()] = rect.Bounds(n.boxes)
	}
	t.add(n.parent, sibling.asEntry())
}
