package rstar

import (
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

func (t *tree) Insert(id int, box geom.Box) {
	t.len++
	t.relieved = 0
	t.insert(entry{box: box, id: int32(id)}, 0)
}

// insert adds e to a page of the given level.
func (t *tree) insert(e entry, level int) {
	n := t.root
	for n.level > level {
		i := n.choose(e.box)
		rect.Extend(&n.boxes[i], e.box)
		n = n.children[i]
	}
	t.add(n, e)
	for ; n != nil && len(n.boxes) > t.pageSize; n = n.parent {
		if n != t.root && t.relieved&(1<<n.level) == 0 {
			t.relieved |= 1 << n.level
			t.reinsert(n)
			return
		}
		t.split(n)
	}
}

// reinsert takes the entries farthest from the centre out of an overfull page, and inserts them
// anew, the nearest first. They often find room next door, which saves a split.
func (t *tree) reinsert(n *node) {
	s := &t.scratch
	centre := rect.Cover(n.boxes).Centre().Box()
	s.entries = n.drain(s.entries[:0])
	order := s.sort(func(b geom.Box) float64 { return b.Centre().Box().Distance(centre) })
	kept := len(order) - t.evictions
	for _, r := range order[:kept] {
		t.add(n, s.entries[r.index])
	}
	n.tighten()

	// An insertion below may overflow another level, so the evicted wait on a stack.
	base := len(s.evicted)
	for _, r := range order[kept:] {
		s.evicted = append(s.evicted, s.entries[r.index])
	}
	for i := range t.evictions {
		t.insert(s.evicted[base+i], n.level)
	}
	s.evicted = s.evicted[:base]
}
