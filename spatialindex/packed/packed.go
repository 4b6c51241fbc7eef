// Package packed is a static R-tree with every node full, bulk-loaded by splitting the boxes in half
// again and again, as a k-d tree is. It is the default access method: the quickest to build and to
// search, but it cannot change. Package polyq uses it unasked, so most programs never import it.
package packed

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/kdsort"
	"github.com/polyq/polyq/spatialindex"
)

// Tree is a spatialindex.Index. The zero value is empty.
type Tree struct {
	boxes geom.BoxTree
	ids   []uint32
}

// New returns a tree of the boxes, with their positions as ids. It leaves out empty ones.
func New(boxes []geom.Box) *Tree { return NewParallel(boxes, 1) }

// NewParallel is [New] on up to so many goroutines. The tree is the same for any number.
func NewParallel(boxes []geom.Box, workers int) *Tree {
	ids := kdsort.Order(boxes, workers)
	return &Tree{geom.NewBoxTree(len(ids), func(i int) geom.Box { return boxes[ids[i]] }), ids}
}

// Len returns the number of boxes.
func (t *Tree) Len() int { return len(t.ids) }

// Search appends to ids the id of each box that stands in relation r to query.
func (t *Tree) Search(ids []int, r spatialindex.Relation, query geom.Box) []int {
	window := query
	if r == spatialindex.Covers || r == spatialindex.Equals {
		// A box covers the query exactly if it intersects the query with Min and Max swapped.
		window = geom.Box{MinX: query.MaxX, MinY: query.MaxY, MaxX: query.MinX, MaxY: query.MinY}
	}
	t.boxes.Search(window, func(leaf int) bool {
		if r == spatialindex.Intersects || r.Holds(t.boxes.Leaf(leaf), query) {
			ids = append(ids, int(t.ids[leaf]))
		}
		return true
	})
	return ids
}

// SearchEach calls visit with the position of each query and each id that Search would find for it.
// In a tree too large for the CPU's cache, a few dozen queries are quicker this way than one by one.
func (t *Tree) SearchEach(r spatialindex.Relation, queries []geom.Box, visit func(query, id int)) {
	t.boxes.SearchEach(queries, func(query, leaf int) {
		if r.Holds(t.boxes.Leaf(leaf), queries[query]) {
			visit(query, int(t.ids[leaf]))
		}
	})
}

// Nearest calls visit with each id, in order of the distance from its box to p, until visit returns false.
func (t *Tree) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	t.boxes.Nearest(p, func(leaf int, distance float64) bool { return visit(int(t.ids[leaf]), distance) })
}

// NearestBy is Nearest by any measure, as for [geom.BoxTree.NearestBy].
func (t *Tree) NearestBy(probe geom.Probe, visit func(id int)) {
	t.boxes.NearestBy(probe, func(leaf int) { visit(int(t.ids[leaf])) })
}
