// Package quadtree is the point-region (PR) quadtree, stored as a linear quadtree. A full cell splits
// into its quadrants, 2ᵈ of them in d dimensions. Only the cells that hold keys exist, and a B⁺-tree
// keeps them in z-order (Morton order).
//
// Cells are squares whose sides are powers of two, on a grid fixed at the origin. They never overlap.
//
// It is an engine part: most programs need only package polyq.
package quadtree

import (
	"slices"
	"sort"

	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/dyadic"
	"github.com/polyq/polyq/spatialindex/internal/tree"
	"github.com/polyq/polyq/spatialindex/points"
)

// Options tune a tree. The zero value is the default.
type Options struct {
	_ struct{} // so that fields can be added

	// PageSize is the number of entries in a full page, at least 4. The default is 32.
	PageSize int
}

// New returns an empty index of boxes, by points.Hybrid with no clipping. It is a spatialindex.Paged too.
func New() spatialindex.Dynamic { return points.Hybrid(Method(Options{}), 0) }

// Method returns the quadtree as a point method.
func Method(o Options) points.Method {
	return func(layout points.Layout) points.Store {
		return &quadtree{tree.New(layout, o.PageSize, []cell{{level: dyadic.Everything}})}
	}
}

type quadtree struct{ tree.Tree[[]cell] }

type (
	// node is a page of the B⁺-tree. Its routes are the first cell below each entry.
	node  = tree.Node[[]cell]
	entry = tree.Entry[[]cell]
)

// cell is a z-value: the square of side 2^level that holds anchor. Written out, a z-value of float64
// keys has thousands of bits, so cells are compared by the first bit in which they differ.
type cell struct {
	anchor points.Key
	level  int
}

// separation returns the level of the largest squares that separate key from the anchor of c.
func (c *cell) separation(key *points.Key) int { return dyadic.Separate(&c.anchor, key).Level }

func (c *cell) holds(key *points.Key) bool { return c.separation(key) < c.level }

// after reports whether all of c comes after key in z-order.
func (c *cell) after(key *points.Key) bool {
	cut := dyadic.Separate(&c.anchor, key)
	return cut.Level >= c.level && key[cut.Axis] < cut.At
}

// following returns the position of the first cell of n that comes after key.
func following(n *node, key *points.Key) int {
	return sort.Search(len(n.Routes), func(i int) bool { return n.Routes[i].after(key) })
}

// locate returns the entry of n to follow for a key. It updates next, the first cell after the key.
func locate(n *node, key *points.Key, next *cell) (int, *cell) {
	i := following(n, key)
	if i < len(n.Routes) {
		next = &n.Routes[i]
	}
	return max(i-1, 0), next
}

// freeCell returns the largest cell around key that holds neither of its neighbours in z-order, near and
// next, and so no other cell. next may be nil.
func freeCell(key *points.Key, near, next *cell) cell {
	c := cell{*key, near.separation(key)}
	if next != nil {
		c.level = min(c.level, next.separation(key))
	}
	return c
}

func (t *quadtree) Cell(key points.Key) (low, high points.Key) {
	var near, next *cell
	for n := t.Root; n != nil; {
		var i int
		i, next = locate(n, &key, next)
		near = &n.Routes[i]
		n = n.Entries[i].Child
	}
	c := *near
	if !c.holds(&key) {
		c = freeCell(&key, near, next)
	}
	for a := range key {
		low[a], high[a] = dyadic.Interval(key[a], c.level)
	}
	return low, high
}

// add appends an entry and its first cell to n.
func (t *quadtree) add(n *node, e entry, first cell) {
	n.Append(e, t.Layout)
	n.Routes = append(n.Routes, first)
}

// splice puts the entries of another node in the place of those from i up to j.
func splice(n *node, i, j int, with *node) {
	n.Splice(i, j, with)
	n.Routes = slices.Replace(n.Routes, i, j, with.Routes...)
}
