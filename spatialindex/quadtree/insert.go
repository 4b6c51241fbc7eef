package quadtree

import (
	"slices"

	"github.com/polyq/polyq/spatialindex/internal/dyadic"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/points"
)

func (t *quadtree) Insert(r points.Record) {
	key := t.Layout.Key(r.Box)
	t.insert(t.Root, &key, r, nil)
	for len(t.Root.Entries) > t.PageSize {
		t.Root = t.splitNode(t.Root)
	}
}

// insert adds r below n, and reports whether a data page split. next is the first cell after all those
// below n, or nil.
func (t *quadtree) insert(n *node, key *points.Key, r points.Record, next *cell) (split bool) {
	i, next := locate(n, key, next)
	child := n.Entries[i].Child
	near := &n.Routes[i]
	switch {
	case child != nil:
		n.Include(i, key, r.Box)
		split = t.insert(child, key, r, next)
		*near = child.Routes[0]
		if len(child.Entries) > t.PageSize {
			splice(n, i, i+1, t.splitNode(child))
		} else if split && t.Layout.Evict != nil { // the split may have evicted records
			n.Refit(i, t.Layout)
		}
	case near.holds(key):
		n.Include(i, key, r.Box)
		n.Entries[i].Page.Add(r)
		split = n.Splittable(i, t.PageSize, t.Layout)
		if split {
			t.splitCell(n, i)
		}
	default: // no cell holds the key, so it gets a new one
		own := &node{}
		t.add(own, entry{Page: page.Page{Records: []points.Record{r}}}, freeCell(key, near, next))
		if near != next { // they are the same only if the key comes before every cell
			i++
		}
		splice(n, i, i, own)
	}
	return split
}

// splitCell replaces cell i by the largest quadrants that separate its keys, skipping the levels at which
// they would all fall in one. It splits those in turn, until none is splittable.
func (t *quadtree) splitCell(n *node, i int) {
	e := n.Entries[i]
	level := dyadic.Separate(&e.Low, &e.High).Level
	parts := []page.Page{e.Page}
	for axis := range t.Layout.Dims {
		if at, l := dyadic.Halve(e.Low[axis], e.High[axis]); l == level {
			for k := len(parts) - 1; k >= 0; k-- {
				high := parts[k].Split(axis, at, t.Layout, t.PageSize)
				parts = slices.Insert(parts, k+1, high)
			}
		}
	}
	quadrants := &node{}
	for _, part := range parts {
		if len(part.Records) == 0 {
			continue
		}
		t.add(quadrants, entry{Page: part}, cell{t.Layout.Key(part.Records[0].Box), level})
		if last := len(quadrants.Entries) - 1; quadrants.Splittable(last, t.PageSize, t.Layout) {
			t.splitCell(quadrants, last)
		}
	}
	if len(quadrants.Entries) == 0 { // Evict took every record, and n may have no other entry
		t.add(quadrants, entry{}, n.Routes[i])
	}
	splice(n, i, i+1, quadrants)
}

// splitNode returns a node whose children share the entries of n evenly.
func (t *quadtree) splitNode(n *node) *node {
	total := len(n.Entries)
	count := (total + t.PageSize - 1) / t.PageSize
	parent := &node{}
	for k := range count {
		i, j := total*k/count, total*(k+1)/count
		part := &node{}
		splice(part, 0, 0, &node{Boxes: n.Boxes[i:j], Entries: n.Entries[i:j], Routes: n.Routes[i:j]})
		t.add(parent, entry{Child: part}, part.Routes[0])
	}
	return parent
}
