// Package rtree is a balanced tree of bounding boxes that may overlap. Guttman's R-tree and the R*-tree
// are each such a tree, under Rules of their own. They search and delete alike.
package rtree

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// Rules are what tells one R-tree from another.
type Rules struct {
	// PageSize and MinFill are the most and the fewest entries in a page other than the root.
	PageSize, MinFill int

	// Reinsert is the number of entries that an overfull page gives up for reinsertion. With 0 it splits at once.
	Reinsert int

	// Choose returns which of the boxes of a directory page should take box. Leaves have level 0.
	Choose func(boxes []geom.Box, box geom.Box, level int) int

	// Split orders the positions of the boxes of an overfull page. The first count stay, and the rest move
	// to a new page. Each group must have at least MinFill.
	Split func(boxes []geom.Box) (order []int, count int)
}

// New returns an empty tree.
func New(rules Rules) spatialindex.Paged { return &tree{Rules: rules, root: &node{}} }

type tree struct {
	Rules
	root *node
	len  int

	// reinserted has the levels that have had their forced reinsertion in this operation.
	reinserted levelSet

	// leafOf maps each id to its leaf. It is nil until boxes overlap so much that Delete cannot find
	// them quickly by position.
	leafOf map[int32]*node

	// Splits and reinsertions reuse this memory.
	entries, evicted []entry
	sorter           Sorter
}

// levelSet is a set of levels of the tree, with one bit for each.
type levelSet uint64

func (s levelSet) has(level int) bool { return s&(1<<level) != 0 }

func (s *levelSet) add(level int) { *s |= 1 << level }

func (t *tree) Len() int { return t.len }

func (t *tree) Usage() spatialindex.Usage {
	u := spatialindex.Usage{Objects: t.len, Records: t.len, PageSize: t.PageSize}
	t.root.walk(func(n *node) {
		if n.level == 0 {
			u.DataPages++
		} else {
			u.DirectoryPages++
		}
	})
	return u
}
