package processor

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// To load a borrowed row is to copy it into fresh memory, which takes longer than many uses of it do, and more than
// doubles what the row takes. So a row that is trusted, or has been found valid, is used where it lies if that will do:
// the point directory reads its rings there, and a join flattens a left row into memory that the next row takes over.
// To be checked, a row is flattened into such memory too. An invalid one is then loaded, to be repaired or skipped.
//
// Cutting a row costs far more than flattening it. So a dissolve flattens each group anew, and an overlay does so with
// each right row of a pair, until the rows of a span have been used often enough to be worth keeping.

const (
	// minPassingVertices is the size from which a layer's rows are not loaded just to be checked, or joined once.
	minPassingVertices = 1 << 19
	// maxPassingRowVertices is the size beyond which a left row is loaded all the same, for the sake of its raster.
	maxPassingRowVertices = 1 << 10
	// passingVerticesPerRow is how many vertices an overlay may flatten for each row of a span, before it loads the span.
	passingVerticesPerRow = 1 << 10
)

// trusted reports whether the span's rows need no check, or no further one.
func (s *span) trusted() bool { return s.rows.policy == Trust || s.valid.Load() }

// validInPlace reports whether the rows of a span are trusted or valid. If they are borrowed and not loaded, it checks
// them, once. Otherwise it goes by what it knows.
func (s *span) validInPlace() bool {
	if s.trusted() {
		return true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.given == nil || s.invalid || s.valid.Load() {
		return s.valid.Load()
	}
	began := time.Now()
	s.invalid = slices.ContainsFunc(s.given, isInvalid)
	s.rows.validating.Add(int64(time.Since(began)))
	if !s.invalid {
		s.valid.Store(true)
		s.rows.unchecked.Add(-1)
	}
	return !s.invalid
}

func isInvalid(g orb.Geometry) bool {
	w := geom.BorrowWorkspace()
	defer w.Release()
	_, err := w.Valid(g)
	return err != nil
}

// borrowed returns the caller's own geometry of a row if it is trusted or valid, and has not been loaded. Its rings are
// then closed and finite. Otherwise, and for a nil span, it returns nil.
func (s *span) borrowed(row int) orb.Geometry {
	if s == nil || !s.validInPlace() {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.given == nil {
		return nil
	}
	return s.given[row-s.first]
}

func (z *borrowedRows) shared(row int) (orb.Geometry, error) {
	if z.vertices[row] == 0 { // a store gives an empty geometry back in a form of its own
		return nil, nil
	}
	return z.unloaded(row).borrowed(row), nil
}

// mayPass reports whether a row is small, and one of a large layer. It reports false for a nil span.
func (s *span) mayPass(row int) bool {
	return s != nil && s.rows.summary.Vertices >= minPassingVertices && s.rows.vertices[row] <= maxPassingRowVertices
}

// findLeft is rowStore.find for a left row. It flattens a borrowed one into w.passing, which is used again for the next.
func (w *worker) findLeft(store rowStore, row int) (*block, int, error) {
	s := store.unloaded(row)
	if s.mayPass(row) {
		w.passing.reset()
		if g := s.borrowed(row); g != nil && w.passing.store.Add(g) == nil {
			return &w.passing, 0, nil
		}
	}
	return store.find(row, w.stop)
}

// passRight makes w.right a view of a borrowed row in w.passingRight, and reports whether it has. If not, the row must
// be loaded. The view lasts until the next call at which the worker has no neighbours.
func (w *worker) passRight(l *Layer, row int) bool {
	s := l.rows().unloaded(row)
	if !s.mayPass(row) || s.passed.Add(int64(s.rows.vertices[row])) > int64(s.end-s.first)*passingVerticesPerRow {
		return false
	}
	b := &w.passingRight
	if len(w.neighbours) == 0 {
		b.store.Reset()
		b.prepared = b.prepared[:0]
	}
	if g := s.borrowed(row); g == nil || b.store.Add(g) != nil {
		return false
	}
	b.prepared = append(b.prepared, atomic.Pointer[prepared]{})
	w.right.view(&l.layerSettings, b, b.len()-1)
	return true
}

// viewRows makes each of the shapes a view of a row. Those that are borrowed are flattened into memory of their own.
func viewRows(l *Layer, rows []int, shapes []geom.Shape, stop interrupt) error {
	borrowed := make([]orb.Geometry, len(rows))
	for i, row := range rows {
		borrowed[i] = l.rows().unloaded(row).borrowed(row)
	}
	var store *geom.Store
	for i, row := range rows {
		if borrowed[i] != nil && store == nil {
			store = &geom.NewStores(borrowed)[0]
		}
		if borrowed[i] != nil && store.Add(borrowed[i]) == nil {
			store.View(store.Len()-1, &shapes[i])
			continue
		}
		b, index, err := l.rows().find(row, stop)
		if err = cmp.Or(stop.err(), err); err != nil {
			return err
		}
		b.shapes().View(index, &shapes[i])
	}
	return stop.err()
}

// appendRings appends the rings of g, if it is a polygon or a multipolygon, without copying them.
func appendRings(rings [][]geom.Point, g orb.Geometry) [][]geom.Point {
	polygons, _ := g.(orb.MultiPolygon)
	if polygon, ok := g.(orb.Polygon); ok {
		polygons = orb.MultiPolygon{polygon}
	}
	for _, polygon := range polygons {
		for _, ring := range polygon {
			rings = append(rings, geom.AsPoints(ring))
		}
	}
	return rings
}
