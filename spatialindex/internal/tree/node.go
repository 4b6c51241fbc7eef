// Package tree is the directory page of the point methods that are trees, with all that they do
// alike: keeping regions, searching and counting. They differ in how they route a key, and split.
package tree

import (
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/points"
)

// Node is a directory page. The covers lie apart from the entries, since a search reads all of them
// and few of the entries.
type Node[R any] struct {
	Covers  []geom.Box
	Entries []Entry[R]

	// Routes says which entry a key belongs to.
	Routes R
}

// Entry leads to a directory page or, if Child is nil, holds a data page. Low and High bound its keys.
type Entry[R any] struct {
	Child     *Node[R]
	Page      page.Page
	Low, High points.Key
}

// Region returns the region of entry i.
func (n *Node[R]) Region(i int) page.Region {
	return page.Region{Low: n.Entries[i].Low, High: n.Entries[i].High, Cover: n.Covers[i]}
}

// Vacant reports whether entry i has no records below it.
func (n *Node[R]) Vacant(i int) bool { return n.Entries[i].Low[0] > n.Entries[i].High[0] }

// Append adds an entry, works out its region, and returns its position.
func (n *Node[R]) Append(e Entry[R], layout *points.Layout) int {
	n.Covers, n.Entries = append(n.Covers, geom.Box{}), append(n.Entries, e)
	n.Refit(len(n.Entries)-1, layout)
	return len(n.Entries) - 1
}

// Copy adds entry i of another node, and returns its position.
func (n *Node[R]) Copy(from *Node[R], i int) int {
	n.Covers, n.Entries = append(n.Covers, from.Covers[i]), append(n.Entries, from.Entries[i])
	return len(n.Entries) - 1
}

// Splice puts the entries of another node in the place of those from i up to j.
func (n *Node[R]) Splice(i, j int, with *Node[R]) {
	n.Covers = slices.Replace(n.Covers, i, j, with.Covers...)
	n.Entries = slices.Replace(n.Entries, i, j, with.Entries...)
}

// Include grows the region of entry i to hold a record, and reports whether it had to.
func (n *Node[R]) Include(i int, key *points.Key, box geom.Box) bool {
	e := &n.Entries[i]
	if rect.Covers(&n.Covers[i], box) && page.Within(key, &e.Low, &e.High) {
		return false
	}
	page.Widen(&e.Low, &e.High, key, key)
	rect.Extend(&n.Covers[i], box)
	return true
}

// Refit makes the region of entry i the least that holds what is below it.
func (n *Node[R]) Refit(i int, layout *points.Layout) {
	e := &n.Entries[i]
	region := e.Page.Region(layout)
	if c := e.Child; c != nil {
		for j := range c.Entries {
			page.Widen(&region.Low, &region.High, &c.Entries[j].Low, &c.Entries[j].High)
		}
		region.Cover = rect.Cover(c.Covers)
	}
	e.Low, e.High, n.Covers[i] = region.Low, region.High, region.Cover
}

// Exclude shrinks the region of entry i once it has lost a record, and reports whether the region
// changed. That of a long chain stays as it is.
func (n *Node[R]) Exclude(i int, key *points.Key, box geom.Box, layout *points.Layout) bool {
	before, data := n.Region(i), &n.Entries[i].Page
	inside := len(data.Records) > 0 && rect.Inside(box, before.Cover)
	for a := range layout.Dims {
		inside = inside && before.Low[a] < key[a] && key[a] < before.High[a]
	}
	if inside || !data.Short() {
		return false
	}
	n.Refit(i, layout)
	return n.Region(i) != before
}

// Splittable reports whether the data page of entry i is overfull and its region is more than one key.
func (n *Node[R]) Splittable(i, pageSize int, layout *points.Layout) bool {
	e := &n.Entries[i]
	if !e.Page.Overfull(pageSize) {
		return false
	}
	if e.Low != e.High && len(e.Page.Records) > pageSize+1 { // a chain, whose region may be stale
		n.Refit(i, layout)
	}
	if e.Low == e.High {
		e.Page.Postpone()
	}
	return e.Low != e.High
}

// Merges reports whether two pages that hold count entries in all should become one. They stay
// apart until well below the size of a page, so that a merge does not follow every split.
func Merges(count, pageSize int) bool { return 3*count <= 2*pageSize }
