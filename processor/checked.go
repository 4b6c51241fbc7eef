package processor

import (
	"context"
	"math/bits"
	"slices"
	"time"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// This file answers what depends on the checking of rows, which a layer may have put off (lazy.go). Each answer
// is what it would be if every row had been checked, and is found by checking as few as will do.

// Flaws returns the rows given to [New] that are invalid, and so are repaired or skipped, in order. It first
// checks those that no query has reached yet.
func (l *Layer) Flaws() []*RowError {
	_ = l.checkRest(nil) // it cannot fail after New
	flaws, _ := l.Checked()
	return flaws
}

// CheckAll checks the rows that no query has reached yet, as [Layer.Flaws] does, but stops if the context is
// cancelled. That is its only error.
func (l *Layer) CheckAll(ctx context.Context) error { return l.checkRest(ctx.Err) }

// Checked returns those of the layer's [Layer.Flaws] that have been found so far, and the time that checking
// has taken since [New], summed over goroutines. It is an engine part, exported for the root package.
func (l *Layer) Checked() (flaws []*RowError, took time.Duration) {
	if l.check() != nil {
		return nil, 0
	}
	if l.lazy == nil {
		return slices.Clone(l.flaws), 0
	}
	for _, spans := range l.lazy.spans {
		for i := range spans {
			if spans[i].loaded.Load() != nil {
				flaws = append(flaws, spans[i].flaws...)
			}
		}
	}
	return flaws, time.Duration(l.lazy.validating.Load())
}

// Flawed reports whether a row is among the layer's [Layer.Flaws], without checking all the others.
func (l *Layer) Flawed(row int) bool {
	if l.check() != nil || row < 0 || row >= int(l.rows) || l.policy == Trust {
		return false
	}
	flaws := l.flaws
	if l.lazy != nil {
		s := l.lazy.spanOf(row)
		if s.valid.Load() {
			return false
		}
		_, _ = l.loadSpan(s, nil) // it cannot fail after New
		flaws = s.flaws
	}
	_, found := slices.BinarySearchFunc(flaws, row, func(flaw *RowError, row int) int { return flaw.Row - row })
	return found
}

// missesRepairs reports whether a search of the original rows' boxes by r could miss a row that stands in that
// relation only once it is repaired, because its box is smaller then.
func (l *Layer) missesRepairs(r spatialindex.Relation) bool {
	if r != spatialindex.CoveredBy && r != spatialindex.Equals {
		return false
	}
	return l.lazy != nil && l.policy == Repair && (l.lazy.unchecked.Load() > 0 || l.lazy.shrunk.Load())
}

// searchLoosely is the search of the original rows where missesRepairs holds. It also checks the rows whose
// boxes are too large for the relation, in case their repairs are not.
func (l *Layer) searchLoosely(rows []int, r spatialindex.Relation, query geom.Box) []int {
	loose := spatialindex.Intersects
	if r == spatialindex.Equals {
		loose = spatialindex.Covers
	}
	start := len(rows)
	rows = l.tree().Search(rows, loose, query)
	kept := slices.DeleteFunc(rows[start:], func(row int) bool {
		if r.Holds(l.lazy.boxes[row], query) {
			return false
		}
		b, i, _ := l.findOriginal(row) // it cannot fail after New
		return b.box(i).Empty() || !r.Holds(b.box(i), query)
	})
	return rows[:start+len(kept)]
}

// extent is the box and the highest dimension of some rows.
type extent struct {
	box       geom.Box
	dimension geom.Dimension
}

// extent returns that of every geometry that the layer has had.
func (l *Layer) extent() extent {
	if l.check() != nil {
		return extent{geom.EmptyBox(), geom.Nothing}
	}
	e := extent{l.box, l.dimension()}
	if l.lazy != nil && l.policy != Trust {
		e = l.lazy.extent()
	}
	if c := l.changes.Load(); c != nil {
		c.mu.RLock()
		defer c.mu.RUnlock()
		e.box = e.box.Union(c.added.box)
		e.dimension = max(e.dimension, c.added.dimension())
	}
	return e
}

// checkedExtent returns the extent of the original rows after checking. Checking never enlarges a row, so it
// passes over each row that would not add to the extent even as it was given. To make that most of them, it
// starts with one row on each side of the box of them all.
func (l *Layer) checkedExtent() extent {
	e := extent{geom.EmptyBox(), geom.Nothing}
	include := func(row int) {
		b, i, _ := l.findOriginal(row) // it cannot fail after New
		var shape geom.Shape
		b.shapes().View(i, &shape)
		e.box = e.box.Union(shape.Box())
		e.dimension = max(e.dimension, shape.Dimension())
	}
	for _, onSide := range []func(geom.Box) bool{
		func(b geom.Box) bool { return b.MinX == l.box.MinX },
		func(b geom.Box) bool { return b.MinY == l.box.MinY },
		func(b geom.Box) bool { return b.MaxX == l.box.MaxX },
		func(b geom.Box) bool { return b.MaxY == l.box.MaxY },
	} {
		if row := slices.IndexFunc(l.lazy.boxes, onSide); row >= 0 {
			include(row)
		}
	}
	for _, s := range l.lazy.allSpans() {
		for dimension, rows := range s.dimensions {
			for ; rows != 0; rows &= rows - 1 { // clears the lowest bit
				row := s.first + bits.TrailingZeros64(rows)
				if geom.Dimension(dimension) > e.dimension || !e.box.Covers(l.lazy.boxes[row]) {
					include(row)
				}
			}
		}
	}
	return e
}
