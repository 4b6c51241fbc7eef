package rstar

import (
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

func (t *tree) Insert(id int, box geom.Box) {
	t.len++
	t.reinserted = 0
	t.insert(entry{box: box, id: int32(id)}, 0)
}

// insert adds e to a page of the given level. The first page to overflow on each level, other than the
// root, has some of its entries reinserted. Any later one is split.
func (t *tree) insert(e entry, level int) {
	n := t.root
	for n.level > level {
		i := n.choose(e.box)
		rect.Extend(&n.boxes[i], e.box)
		n = n.children[i]
	}
	t.add(n, e)
	for ; n != nil && len(n.boxes) > t.pageSize; n = n.parent {
		if n != t.root && !t.reinserted.has(n.level) {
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
	s := &t.scratch
	centre := rect.Bounds(n.boxes).Centre().Box()
	s.entries = n.drain(s.entries[:0])
	order := s.sort(func(b geom.Box) float64 { return b.Centre().Box().Distance(centre) })
	kept := len(order) - t.reinsertCount
	for _, r := range order[:kept] {
		t.add(n, s.entries[r.index])
	}
	n.tighten()

	// An insertion below may overflow another level, so the evicted wait on a stack.
	base := len(s.evicted)
	for _, r := range order[kept:] {
		s.evicted = append(s.evicted, s.entries[r.index])
	}
	for i := range t.reinsertCount {
		t.insert(s.evicted[base+i], n.level)
	}
	s.evicted = s.evicted[:base]
}
