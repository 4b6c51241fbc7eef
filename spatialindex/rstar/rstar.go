// Package rstar is the R*-tree of Beckmann, Kriegel, Schneider and Seeger: a balanced tree of
// bounding boxes that may overlap.
//
// It works harder at each insertion than the other methods do, and in return depends least on the
// shapes of the boxes and on the order in which they come.
//
// It is an engine part: most programs need only package polyq.
package rstar

import (
	"cmp"

	"github.com/polyq/polyq/spatialindex"
)

// Options tune a tree. The zero value is the default.
type Options struct {
	_ struct{} // so that fields can be added

	// PageSize is the number of entries in a full page, at least 4. The default is 32.
	PageSize int
}

// New returns an empty tree. It is a spatialindex.Paged too.
func New() spatialindex.Dynamic { return NewPaged(Options{}) }

// NewPaged returns an empty tree with the given options.
func NewPaged(o Options) spatialindex.Paged {
	size := max(cmp.Or(o.PageSize, 32), 4)
	return &tree{
		root:          &node{},
		pageSize:      size,
		minFill:       max(size*2/5, 2),
		reinsertCount: size * 3 / 10,
	}
}

type tree struct {
	root *node
	len  int

	// As the R*-tree's authors advise, pages stay at least 40% full, and an overflow reinserts 30% of a page.
	pageSize, minFill, reinsertCount int

	// reinserted has the levels that have had their forced reinsertion in this operation.
	reinserted levelSet

	// leafOf maps each id to its leaf. It is nil until boxes overlap so much that Delete cannot find
	// them quickly by position.
	leafOf map[int32]*node

	scratch scratch
}

// levelSet is a set of levels of the tree, with one bit for each.
type levelSet uint64

func (s levelSet) has(level int) bool { return s&(1<<level) != 0 }

func (s *levelSet) add(level int) { *s |= 1 << level }

func (t *tree) Len() int { return t.len }

func (t *tree) Usage() spatialindex.Usage {
	u := spatialindex.Usage{Objects: t.len, Records: t.len, PageSize: t.pageSize}
	t.root.walk(func(n *node) {
		if n.level == 0 {
			u.DataPages++
		} else {
			u.DirectoryPages++
		}
	})
	return u
}
