package processor

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/directory"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

// Layer is a data set: geometries under their row numbers, ready for queries. It is safe for concurrent use,
// also while it changes. It must come from [New], [NewPoints] or an index file.
type Layer struct {
	layerSettings
	original  geom.Summary // of the rows that the layer was made with, which may not have been checked yet
	store     atomic.Pointer[rowStore]
	directory directory.Directory
}

// New returns a layer of copies of the geometries, with their positions as rows. A nil or empty geometry
// keeps its row and matches nothing. By default an invalid one is repaired: see [Policy]. An error about
// a geometry is a [*RowError].
//
// A geometry is checked and repaired when a query first reaches it, and with [Borrow] it is not copied before
// that either. No answer depends on when that is.
func New(geometries []orb.Geometry, options ...Option) (*Layer, error) {
	s := apply(options)
	s.borrow = s.borrow && !manySmall(geometries)
	return s.newLayer(func() (baseRows, error) {
		switch {
		case s.File != nil:
			return openRows(s.File), nil
		case s.loadsLazily(geometries):
			return s.borrowRows(geometries)
		}
		return s.loadRows(geometries)
	})
}

// NewPoints is [New] for points. It keeps the slice, which the caller must not change while the layer is in use, and
// allocates nothing for each row.
func NewPoints(points []orb.Point, options ...Option) (*Layer, error) {
	s := apply(options)
	return s.newLayer(func() (baseRows, error) { return s.loadPoints(geom.AsPoints(points)) })
}

// newLayer checks the settings, and returns a layer of the rows that load gives.
func (s *settings) newLayer(load func() (baseRows, error)) (*Layer, error) {
	if err := s.checkForLayer(); err != nil {
		return nil, err
	}
	began := time.Now()
	base, err := load()
	if err != nil {
		return nil, err
	}
	var store rowStore = base
	if s.newIndex != nil {
		if store, err = indexRows(base, s.newIndex()); err != nil {
			return nil, err
		}
	}
	l := &Layer{layerSettings: s.layerSettings, original: base.given()}
	l.store.Store(&store)
	if l.eager {
		if err := buildAll(l, s.workerCount()); err != nil {
			return nil, err
		}
	}
	s.stats.Add(&Stats{Build: time.Since(began) - s.validating, Validate: s.validating})
	return l, nil
}

// rows returns the layer's store.
func (l *Layer) rows() rowStore { return *l.store.Load() }

// made reports whether the layer is neither nil nor the zero value.
func (l *Layer) made() bool { return l != nil && l.store.Load() != nil }

// check refuses a nil, zero or closed Layer.
func (l *Layer) check() error {
	if !l.made() {
		return misuse.Errorf("a layer must come from New or from an index file")
	}
	return l.rows().err()
}

// Len returns the number of rows, deleted ones included.
func (l *Layer) Len() int {
	if !l.made() {
		return 0
	}
	return l.rows().len()
}

// Bound returns a box that covers the layer, and whether there is anything to cover. Deletions do not shrink it.
func (l *Layer) Bound() (orb.Bound, bool) {
	box := geom.EmptyBox()
	if l.check() == nil {
		box = l.rows().extent().box
	}
	return box.Orb(), !box.Empty()
}

// Dimension returns the highest dimension of the layer's geometries. Deletions do not lower it.
func (l *Layer) Dimension() geom.Dimension {
	if l.check() != nil {
		return geom.Nothing
	}
	return l.rows().extent().dimension
}

// Geometry returns a copy of a row's geometry: bit for bit what was given if that was valid, less any
// empty parts, and otherwise its repair, or nil.
func (l *Layer) Geometry(row int) (orb.Geometry, error) {
	b, i, err := l.existing(row)
	if err != nil {
		return nil, err
	}
	return b.geometry(i), nil
}

// Shared is [Layer.Geometry] for a caller who will not change the geometry. That may then be the one that the layer has
// borrowed. A layer from an index file keeps it for the next call, as far as memory allows.
func (l *Layer) Shared(row int) (orb.Geometry, error) {
	if row >= 0 && row < l.Len() {
		if g, err := l.rows().shared(row); g != nil || err != nil {
			return g, err
		}
	}
	return l.Geometry(row)
}

// Size returns the area, the length or the number of points of a row, as [Overlap] does of an intersection.
func (l *Layer) Size(row int) (float64, error) {
	b, i, err := l.existing(row)
	if err != nil {
		return 0, err
	}
	var shape geom.Shape
	if isCollection(b.shapes().View(i, &shape)) {
		return new(cut.Cutter).Measure(&shape, &shape), nil
	}
	switch shape.Dimension() {
	case geom.Areas:
		return shape.Area(), nil
	case geom.Lines:
		return shape.Length(), nil
	}
	return float64(shape.NumPaths()), nil
}

// existing is rowStore.find for any number. It gives ErrNoRow for a row that is out of range or deleted.
func (l *Layer) existing(row int) (*block, int, error) {
	if row < 0 || row >= l.Len() {
		return nil, 0, &RowError{Row: row, Err: ErrNoRow}
	}
	b, i, err := l.rows().find(row, nil)
	if b == deleted {
		return nil, 0, &RowError{Row: row, Err: ErrNoRow}
	}
	return b, i, err
}

// Flaws returns the rows given to [New] that are invalid, and so are repaired or skipped, in order. It first
// checks those that no query has reached yet.
func (l *Layer) Flaws() []*RowError {
	_ = l.CheckAll(context.Background()) // which is never cancelled
	flaws, _ := l.Checked()
	return flaws
}

// CheckAll checks the rows that no query has reached yet, as [Layer.Flaws] does, but stops if the context is
// cancelled. That is its only error.
func (l *Layer) CheckAll(ctx context.Context) error {
	if !l.made() {
		return nil
	}
	return l.rows().base().checkAll(ctx.Err)
}

// Checked returns those of the layer's [Layer.Flaws] that have been found so far, and the time that checking
// has taken since [New], summed over goroutines. It is an engine part, exported for the root package.
func (l *Layer) Checked() (flaws []*RowError, took time.Duration) {
	if !l.made() {
		return nil, 0
	}
	flaws, took = l.rows().base().checked()
	return slices.Clone(flaws), took
}

// Flawed reports whether a row is among the layer's [Layer.Flaws], without checking all the others.
func (l *Layer) Flawed(row int) bool {
	if !l.made() || row < 0 || row >= l.original.Rows {
		return false
	}
	flaws := l.rows().base().flawsAround(row)
	_, found := slices.BinarySearchFunc(flaws, row, func(flaw *RowError, row int) int { return flaw.Row - row })
	return found
}
