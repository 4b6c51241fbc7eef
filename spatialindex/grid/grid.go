// Package grid is Hinrichs' two-level grid file. A root grid leads to directory pages, and the grid
// in each of those to data pages, so that finding a key reads two pages.
//
// A grid is a scale of cuts for each axis, and a matrix of the cells between them. A full page
// halves its region, and the cut runs through the whole grid, whose other cells go on sharing their
// pages. Correlated keys therefore make the grids large and leave many pages empty. If the root
// outgrows its size, the file gains a level.
//
// It is an engine part: most programs need only package polyq.
package grid

import (
	"cmp"
	"math"

	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/dyadic"
	"github.com/polyq/polyq/spatialindex/internal/kdtree"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/points"
)

// Options tune a file. The zero value is the default.
type Options struct {
	_ struct{} // so that fields can be added

	// PageSize is the number of records in a full data page, at least 4. The default is 32.
	PageSize int

	// DirectorySize is the number of cells in a full directory page, at least 16. The default is 256.
	DirectorySize int

	// RootSize is the number of cells in a full root, at least DirectorySize. The default is 65,536.
	// Each split of a directory page takes time in proportion to the root.
	RootSize int
}

// New returns an empty index of boxes, by points.Hybrid with no clipping. It is a spatialindex.Paged too.
func New() spatialindex.Dynamic { return points.Hybrid(Method(Options{}), 0) }

// Method returns the grid file as a point method.
func Method(o Options) points.Method {
	return func(layout points.Layout) points.Store {
		f := &file{directorySize: max(cmp.Or(o.DirectorySize, 256), 16)}
		f.rootSize = max(cmp.Or(o.RootSize, 1<<16), f.directorySize)
		f.Init(layout, o.PageSize, f)
		return f
	}
}

// file implements kdtree.Rules. The trie of each directory page is the history of its halvings, which
// tells which pages are buddies (the two halves of one region) and may merge. The page's grid is
// rebuilt from the trie whenever that changes.
type file struct {
	kdtree.Tree
	directorySize, rootSize int
}

// CutPage halves the longest side of the region. A tight cluster would take a halving and an empty
// page for each bit of its coordinates, so after a few the cut goes straight to the keys.
func (f *file) CutPage(e *kdtree.Entry, at kdtree.Cell) kdtree.Cut {
	cut := dyadic.Separate(&e.Low, &e.High)
	if at.FailedCuts < 2*f.Layout.Dims {
		low, high := at.Low, at.High
		for a := range low {
			// An open side ends at twice the keys, so the data space doubles as they spread.
			reach := min(2*max(-e.Low[a], e.High[a]), math.MaxFloat64)
			if math.IsInf(low[a], 0) {
				low[a] = -reach
			}
			if math.IsInf(high[a], 0) {
				high[a] = reach
			}
			if e.Low[a] == e.High[a] {
				low[a] = high[a] // no cut on this axis could separate the keys
			}
		}
		cut = dyadic.Separate(&low, &high)
	}
	return kdtree.Cut{At: cut.At, Axis: int8(cut.Axis)}
}

func (f *file) Overfull(d *kdtree.Dir, root bool) bool {
	limit := f.directorySize
	if root && d.Entries[0].Child != nil {
		limit = f.rootSize
	}
	return scalesOf(d.Routes.Trie).size() > limit
}

// CutDir halves the region. It refuses a split that separates only one entry from the rest, unless the
// entries are data pages: refusing there would add a level to a file whose root is not yet full.
func (f *file) CutDir(d *kdtree.Dir) (kdtree.Cut, bool) {
	holdsDataPages := d.Entries[0].Child == nil
	return d.Routes.Trie[0], holdsDataPages || !d.Routes.Lopsided()
}

// Collapses keeps data pages out of the root.
func (f *file) Collapses(d *kdtree.Dir) bool { return d.Entries[0].Child != nil }

func (f *file) Changed(d *kdtree.Dir) { d.Routes.Lookup = newMatrix(d.Routes.Trie) }

// Search goes by the grids if q has a range of keys, and otherwise by the regions of the entries.
func (f *file) Search(q *points.Query) (pages int) {
	low, high := q.Keys()
	all := page.Everywhere()
	if low == all.Low && high == all.High {
		return f.Tree.Search(q)
	}
	return f.search(f.Root, q, &low, &high)
}

func (f *file) search(d *kdtree.Dir, q *points.Query, low, high *points.Key) (pages int) {
	d.Routes.Lookup.(*matrix).each(low, high, func(pos int) {
		if e := &d.Entries[d.Routes.Entry(pos)]; e.Child != nil {
			pages += 1 + f.search(e.Child, q, low, high)
		} else {
			pages += e.Page.Read(q, f.PageSize)
		}
	})
	return pages
}
