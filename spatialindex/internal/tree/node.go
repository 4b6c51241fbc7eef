// Package tree is the directory page of the point methods that are trees, with all that they do
// alike: keeping regions, searching and counting. They differ in how they route a key, and split.
//
// Each entry of a directory page records a region: the range of the keys below it, and the bounding
// box of the boxes below it. Searches prune by regions alone, so they need not know the method. A
// region always holds its records. It is the smallest that does, except above a long overflow chain.
package tree

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/points"
)

// Node is a directory page. Boxes[i] is the bounding box of Entries[i]. The boxes have a slice of their
// own because a search reads all of them, and few of the entries.
type Node[R any] struct {
	Boxes   []geom.Box
	Entries []Entry[R]

	// Routes is the method's own structure for finding the entry that a key belongs to.
	Routes R
}

// Entry leads to a directory page or, if Child is nil, holds a data page. Low and High bound its keys.
type Entry[R any] struct {
	Child     *Node[R]
	Page      page.Page
	Low, High points.Key
}

// CutAxis returns an axis on which the keys of e differ: the widest, or the next in turn after last.
func (e *Entry[R]) CutAxis(layout *points.Layout, last int) int {
	best := 0
	widest := 0.0
	for i := range layout.Dims {
		a := (last + 1 + i) % layout.Dims
		if width := e.High[a] - e.Low[a]; width > widest {
			best, widest = a, width
			if layout.Partition == points.Symmetric {
				break
			}
		}
	}
	return best
}

// Region returns the region of entry i.
func (n *Node[R]) Region(i int) page.Region {
	return page.Region{Low: n.Entries[i].Low, High: n.Entries[i].High, Bounds: n.Boxes[i]}
}

// IsEmpty reports whether entry i has no records below it, in which case its range of keys is inverted.
func (n *Node[R]) IsEmpty(i int) bool { return n.Entries[i].Low[0] > n.Entries[i].High[0] }

// Append adds an entry, works out its region, and returns its position.
func (n *Node[R]) Append(e Entry[R], layout *points.Layout) int {
	n.Boxes = append(n.Boxes, geom.Box{})
	n.Entries = append(n.Entries, e)
	n.Refit(len(n.Entries)-1, layout)
	return len(n.Entries) - 1
}

// Copy adds entry i of another node, and returns its position.
func (n *Node[R]) Copy(from *Node[R], i int) int {
	n.Boxes = append(n.Boxes, from.Boxes[i])
	n.Entries = append(n.Entries, from.Entries[i])
	return len(n.Entries) - 1
}

// Splice puts the entries of another node in the place of those from i up to j.
func (n *Node[R]) Splice(i, j int, with *Node[R]) {
	n.Boxes = slices.Replace(n.Boxes, i, j, with.Boxes...)
	n.Entries = slices.Replace(n.Entries, i, j, with.Entries...)
}

// Include grows the region of entry i to hold a record, and reports whether it had to.
func (n *Node[R]) Include(i int, key *points.Key, box geom.Box) bool {
	e := &n.Entries[i]
	if rect.Covers(&n.Boxes[i], box) && page.Within(key, &e.Low, &e.High) {
		return false
	}
	page.Widen(&e.Low, &e.High, key, key)
	rect.Extend(&n.Boxes[i], box)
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
		region.Bounds = rect.Bounds(c.Boxes)
	}
	e.Low, e.High = region.Low, region.High
	n.Boxes[i] = region.Bounds
}

// Exclude shrinks the region of entry i once it has lost a record, and reports whether the region
// changed. The region of a long overflow chain is left too large, since refitting it would be slow.
func (n *Node[R]) Exclude(i int, key *points.Key, box geom.Box, layout *points.Layout) bool {
	before := n.Region(i)
	data := &n.Entries[i].Page
	// A record that touched no side of the region did not determine it.
	inside := len(data.Records) > 0 && rect.Inside(box, before.Bounds)
	for a := range layout.Dims {
		inside = inside && before.Low[a] < key[a] && key[a] < before.High[a]
	}
	if inside || !data.CheapToScan() {
		return false
	}
	n.Refit(i, layout)
	return n.Region(i) != before
}

// Splittable reports whether the data page of entry i is overfull and has keys that differ. If they are
// all equal, it postpones the next attempt.
func (n *Node[R]) Splittable(i, pageSize int, layout *points.Layout) bool {
	e := &n.Entries[i]
	if !e.Page.Overfull(pageSize) {
		return false
	}
	if e.Low != e.High && len(e.Page.Records) > pageSize+1 { // a chain, whose region may be stale
		n.Refit(i, layout)
	}
	if e.Low == e.High {
		e.Page.PostponeSplit()
	}
	return e.Low != e.High
}

// ShouldMerge reports whether two pages that hold count entries in all should become one. They stay
// apart until well below the size of a page, so that a merge does not follow every split.
func ShouldMerge(count, pageSize int) bool { return 3*count <= 2*pageSize }
