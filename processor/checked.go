package processor

import (
	"cmp"
	"math/bits"
	"slices"
	"time"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

// This file answers what depends on the checking of borrowed rows, which has been put off. Each answer is what it would
// be if every row had been checked, and is found by checking as few as will do.

func (z *borrowedRows) checkAll(stop interrupt) error {
	if z.policy == Trust || z.unchecked.Load() == 0 {
		return nil
	}
	spans := z.allSpans()
	return parallel.Each(z.workers, len(spans), func(i int) error {
		if z.summary.Vertices >= minPassingVertices && spans[i].validInPlace() {
			return stop.err()
		}
		_, err := z.loadSpan(spans[i], stop)
		return cmp.Or(err, stop.err())
	})
}

func (z *borrowedRows) checked() (flaws []*RowError, took time.Duration) {
	for _, s := range z.allSpans() {
		if s.loaded.Load() != nil {
			flaws = append(flaws, s.flaws...)
		}
	}
	return flaws, time.Duration(z.validating.Load())
}

func (z *borrowedRows) flawsAround(row int) []*RowError {
	s := z.spanOf(row)
	if s.trusted() {
		return nil
	}
	_, _ = z.loadSpan(s, nil) // it cannot fail after New
	return s.flaws
}

// treeFor returns nil if the tree could miss a row that stands in the relation only once it is repaired, because its
// box is smaller then.
func (z *borrowedRows) treeFor(r spatialindex.Relation) *packed.Tree {
	needsSmallBoxes := r == spatialindex.CoveredBy || r == spatialindex.Equals
	if needsSmallBoxes && z.policy == Repair && (z.unchecked.Load() > 0 || z.shrunk.Load()) {
		return nil
	}
	return z.tree()
}

func (z *borrowedRows) search(rows []int, r spatialindex.Relation, query geom.Box) ([]int, error) {
	if tree := z.treeFor(r); tree != nil {
		return tree.Search(rows, r, query), nil
	}
	// Check the rows whose boxes are too large for the relation, in case their repairs are not.
	loose := spatialindex.Intersects
	if r == spatialindex.Equals {
		loose = spatialindex.Covers
	}
	start := len(rows)
	rows = z.tree().Search(rows, loose, query)
	kept := slices.DeleteFunc(rows[start:], func(row int) bool {
		if r.Holds(z.boxes[row], query) {
			return false
		}
		b, i, _ := z.find(row, nil) // it cannot fail after New
		return b.box(i).Empty() || !r.Holds(b.box(i), query)
	})
	return rows[:start+len(kept)], nil
}

func (z *borrowedRows) extent() extent {
	if z.policy == Trust {
		return z.fixedRows.extent()
	}
	return z.whole()
}

// checkedExtent returns the extent of the rows after checking. Checking never enlarges a row, so it
// passes over each row that would not add to the extent even as it was given. To make that most of them, it
// starts with one row on each side of the box of them all.
func (z *borrowedRows) checkedExtent() extent {
	e := extent{geom.EmptyBox(), geom.Nothing}
	include := func(row int) {
		b, i, _ := z.find(row, nil) // it cannot fail after New
		var shape geom.Shape
		b.shapes().View(i, &shape)
		e.box = e.box.Union(shape.Box())
		e.dimension = max(e.dimension, shape.Dimension())
	}
	for _, onSide := range []func(geom.Box) bool{
		func(b geom.Box) bool { return b.MinX == z.summary.Box.MinX },
		func(b geom.Box) bool { return b.MinY == z.summary.Box.MinY },
		func(b geom.Box) bool { return b.MaxX == z.summary.Box.MaxX },
		func(b geom.Box) bool { return b.MaxY == z.summary.Box.MaxY },
	} {
		if row := slices.IndexFunc(z.boxes, onSide); row >= 0 {
			include(row)
		}
	}
	for _, s := range z.allSpans() {
		for dimension, rows := range s.dimensions {
			for ; rows != 0; rows &= rows - 1 { // clears the lowest bit
				row := s.first + bits.TrailingZeros64(rows)
				if geom.Dimension(dimension) > e.dimension || !e.box.Covers(z.boxes[row]) {
					include(row)
				}
			}
		}
	}
	return e
}
