// Package guttman is Guttman's original R-tree: a balanced tree of bounding boxes that may overlap.
//
// It has the pages, the searches and the deletion of package rstar. It differs in going by area alone
// when it inserts, and in splitting an overfull page at once. It is here for comparison: the R*-tree's
// searches read fewer pages.
//
// It is an engine part: most programs need only package polyq.
package guttman

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/internal/rtree"
)

// Split is a way to divide an overfull page. Each is named for how its time grows with the size of a page.
type Split uint8

const (
	// Quadratic starts from the two boxes that would waste the most area together. It then always places
	// the box that most prefers one group to the other.
	Quadratic Split = iota

	// Linear starts from the two boxes that lie farthest apart on an axis, and places the rest as they come.
	Linear
)

// Options tune a tree. The zero value is the default.
type Options struct {
	_ struct{} // so that fields can be added

	// PageSize is the number of entries in a full page, at least 4. The default is 32. Pages stay at
	// least 40% full, or 20% under Linear.
	PageSize int

	Split Split
}

// New returns an empty tree with the quadratic split. It is a spatialindex.Paged too.
func New() spatialindex.Dynamic { return NewPaged(Options{}) }

// NewPaged returns an empty tree with the given options.
func NewPaged(o Options) spatialindex.Paged {
	size := page.Size(o.PageSize)
	s := &splitter{kind: o.Split, minFill: max(size*2/5, 2)}
	if o.Split == Linear {
		s.minFill = max(size/5, 2) // the boxes that make up the minimum go to their group wherever they lie
	}
	return rtree.New(rtree.Rules{PageSize: size, MinFill: s.minFill, Choose: choose, Split: s.split})
}

// choose is a step of Guttman's ChooseLeaf: the box that grows least, and of those that need not grow, the smallest.
func choose(boxes []geom.Box, box geom.Box, _ int) int {
	if i := rtree.SmallestCovering(boxes, box); i >= 0 {
		return i
	}
	return rtree.LeastGrowth(boxes, box)
}
