// Package kdb is Robinson's k-d-B-tree: a balanced tree whose pages divide space into boxes that
// neither overlap nor leave gaps.
//
// A data page splits at the median of its keys. A directory page splits along a line that may run
// through pages below it, and forces them to split too.
package kdb

import (
	"cmp"
	"math"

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
func New() spatialindex.Dynamic { return points.Hybrid(Method(Options{}), 0) }

// Method returns the k-d-B-tree as a point method.
func Method(o Options) points.Method {
	return func(layout points.Layout) points.Store {
		t := &tree{}
		t.Init(layout, cmp.Or(o.PageSize, 48), t)
		return t
	}
}

type tree struct {
	kdtree.Tree
	values []float64
}

func (t *tree) CutPage(e *kdtree.Entry, at kdtree.Place) kdtree.Cut {
	axis := t.axis(e, at.LastAxis)
	t.values = t.values[:0]
	for i := range e.Page.Records {
		t.values = append(t.values, t.Layout.Coordinate(e.Page.Records[i].Box, axis))
	}
	median, _ := page.Median(t.values)
	return kdtree.Cut{At: median, Axis: int8(axis)}
}

// axis returns an axis on which the keys of e differ: the widest, or the next in turn.
func (t *tree) axis(e *kdtree.Entry, last int) int {
	best, widest := 0, 0.0
	for i := range t.Layout.Dims {
		a := (last + 1 + i) % t.Layout.Dims
		if width := e.High[a] - e.Low[a]; width > widest {
			best, widest = a, width
			if t.Layout.Partition == points.Symmetric {
				break
			}
		}
	}
	return best
}

func (t *tree) Overfull(d *kdtree.Dir, _ bool) bool { return len(d.Entries) > t.PageSize }

// CutDir prefers, among the cuts of the page, one that forces few splits. But balance comes first:
// the first cut forces none, and under sorted input would make the tree a list.
func (t *tree) CutDir(d *kdtree.Dir) (kdtree.Cut, bool) {
	trie, total := d.Routes.Trie, len(d.Entries)
	best, least := trie[0], math.MaxInt
	for pos, cut := range trie {
		if trie.IsLeaf(pos) {
			continue
		}
		low, high, forced := tally(d, cut)
		cost := max(low, high) + 4*forced + 8*total*max(total/5-min(low, high), 0)
		if cost < least && low > 0 && high > 0 {
			best, least = cut, cost
		}
	}
	return best, true
}

// tally counts the entries whose keys lie below a cut, above it, and on both sides.
func tally(d *kdtree.Dir, cut kdtree.Cut) (low, high, both int) {
	for i := range d.Entries {
		switch e := &d.Entries[i]; {
		case d.Vacant(i):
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

// Dissolves is false, so that all data pages stay at one depth.
func (t *tree) Dissolves(*kdtree.Dir) bool { return false }

func (t *tree) Changed(*kdtree.Dir) {}
