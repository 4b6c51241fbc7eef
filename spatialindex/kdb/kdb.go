// Package kdb is Robinson's k-d-B-tree: a balanced tree whose pages divide space into boxes that
// neither overlap nor leave gaps.
//
// A data page splits at the median of its keys. A directory page splits along a line that may run
// through pages below it, and forces them to split too.
//
// It is an engine part: most programs need only package polyq.
package kdb

import (
	"cmp"
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/kdtree"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/points"
)

// Options tune a tree. The zero value is the default.
type Options struct {
	_ struct{} // so that fields can be added

	// PageSize is the number of entries in a full page, at least 4. The default is 48.
	PageSize int
}

// New returns an empty index of boxes, by points.Hybrid with no clipping. It is a spatialindex.Paged too.
func New() spatialindex.Dynamic {
	var x index
	x.Paged = points.Hybrid(func(layout points.Layout) points.Store {
		x.tree = newTree(layout, Options{})
		return x.tree
	}, 0)
	return x
}

// index stores each box whole, as one record of its tree.
type index struct {
	spatialindex.Paged
	tree *tree
}

// NearestBy is Nearest by any lower bound of the distance to all that a box holds.
func (x index) NearestBy(distance func(geom.Box) float64, visit func(id int, distance float64) bool) {
	x.tree.NearestBy(distance, visit)
}

// Method returns the k-d-B-tree as a point method.
func Method(o Options) points.Method {
	return func(layout points.Layout) points.Store { return newTree(layout, o) }
}

func newTree(layout points.Layout, o Options) *tree {
	t := &tree{}
	t.Init(layout, cmp.Or(o.PageSize, 48), t)
	return t
}

// tree implements kdtree.Rules.
type tree struct {
	kdtree.Tree
	values []float64 // reused by CutPage
}

func (t *tree) CutPage(e *kdtree.Entry, at kdtree.Cell) kdtree.Cut {
	axis := e.CutAxis(t.Layout, at.LastAxis)
	t.values = t.values[:0]
	for i := range e.Page.Records {
		t.values = append(t.values, t.Layout.Coordinate(e.Page.Records[i].Box, axis))
	}
	median, _ := page.Median(t.values)
	return kdtree.Cut{At: median, Axis: int8(axis)}
}

func (t *tree) Overfull(d *kdtree.Dir, _ bool) bool { return len(d.Entries) > t.PageSize }

// CutDir picks, among the cuts in the page's trie, one that divides the entries evenly and forces few
// splits. Evenness counts for more: the root cut forces none, but always taking it would turn the tree
// into a list under sorted input.
func (t *tree) CutDir(d *kdtree.Dir) (kdtree.Cut, bool) {
	trie := d.Routes.Trie
	total := len(d.Entries)
	best := trie[0]
	least := math.MaxInt
	for pos, cut := range trie {
		if trie.IsLeaf(pos) {
			continue
		}
		low, high, forced := countSides(d, cut)
		shortfall := max(total/5-min(low, high), 0) // of the smaller side, from a fifth of the entries
		cost := max(low, high) + 4*forced + 8*total*shortfall
		if cost < least && low > 0 && high > 0 {
			best, least = cut, cost
		}
	}
	return best, true
}

// countSides counts the entries whose keys lie below a cut, above it, and on both sides.
func countSides(d *kdtree.Dir, cut kdtree.Cut) (low, high, both int) {
	for i := range d.Entries {
		e := &d.Entries[i]
		switch {
		case d.IsEmpty(i):
		case e.High[cut.Axis] < cut.At:
			low++
		case e.Low[cut.Axis] >= cut.At:
			high++
		default:
			both++
		}
	}
	return low, high, both
}

// Collapses is false, so that all data pages stay at one depth.
func (t *tree) Collapses(*kdtree.Dir) bool { return false }

func (t *tree) Changed(*kdtree.Dir) {}
