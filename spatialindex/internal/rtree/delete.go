package rtree

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// maxFindPages is the number of pages that Delete may read in search of a box. Past that, the tree
// builds leafOf, and keeps it from then on.
const maxFindPages = 64

func (t *tree) Delete(id int, box geom.Box) bool {
	if id != int(int32(id)) {
		return false
	}
	leaf := t.locate(int32(id), box)
	if leaf == nil {
		return false
	}
	i := slices.Index(leaf.ids, int32(id))
	if leaf.boxes[i] != box {
		return false
	}
	leaf.remove(i)
	delete(t.leafOf, int32(id))
	t.len--
	t.condense(leaf)
	return true
}

// locate returns the leaf that holds id, if id was inserted with box.
func (t *tree) locate(id int32, box geom.Box) *node {
	if t.leafOf == nil {
		budget := maxFindPages
		if leaf := t.root.find(id, box, &budget); leaf != nil || budget > 0 {
			return leaf
		}
		t.leafOf = make(map[int32]*node, t.len)
		t.root.walk(func(n *node) {
			for _, id := range n.ids {
				t.leafOf[id] = n
			}
		})
	}
	return t.leafOf[id]
}

// find returns the leaf below n that holds id, or nil. It takes one from budget for each page that it
// reads, and gives up at 0.
func (n *node) find(id int32, box geom.Box, budget *int) *node {
	*budget--
	if slices.Contains(n.ids, id) {
		return n
	}
	for i, child := range n.children {
		if rect.Covers(&n.boxes[i], box) && *budget > 0 {
			if leaf := child.find(id, box, budget); leaf != nil {
				return leaf
			}
		}
	}
	return nil
}

// condense removes n and the pages above it while they are underfull, and reinserts their entries.
func (t *tree) condense(n *node) {
	var orphans []*node
	for ; n != t.root && len(n.boxes) < t.MinFill; n = n.parent {
		n.parent.remove(n.indexInParent())
		orphans = append(orphans, n)
	}
	n.tighten()
	t.reinserted = 0
	for _, orphan := range orphans {
		for i := range orphan.boxes {
			t.insert(orphan.entry(i), orphan.level)
		}
	}
	for len(t.root.children) == 1 {
		t.root = t.root.children[0]
		t.root.parent = nil
	}
}
