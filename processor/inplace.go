package processor

import (
	"sync"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// To load a borrowed row is to copy it into fresh memory, which takes longer than many uses of it do, and more than
// doubles what the row takes. So a row that is trusted, or has been found valid, is used where it lies if that will do:
// the point directory reads its rings there, and a join flattens a left row into memory that the next row takes over.
// To be checked, a row is flattened into such memory too. An invalid one is then loaded, to be repaired or skipped.

const (
	// minPassingVertices is the size from which a layer's rows are not loaded just to be checked, or joined once.
	minPassingVertices = 1 << 19
	// maxPassingRowVertices is the size beyond which a left row is loaded all the same, for the sake of its raster.
	maxPassingRowVertices = 1 << 10
)

// trusted reports whether the span's rows need no check, or no further one.
func (s *span) trusted() bool { return s.rows.policy == Trust || s.valid.Load() }

// scratchStores are the memory in which rows are checked.
var scratchStores = sync.Pool{New: func() any { return new(geom.Store) }}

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
	s.invalid = !allValid(s.given)
	s.rows.validating.Add(int64(time.Since(began)))
	if !s.invalid {
		s.valid.Store(true)
		s.rows.unchecked.Add(-1)
	}
	return !s.invalid
}

func allValid(geometries []orb.Geometry) bool {
	store, _ := scratchStores.Get().(*geom.Store)
	defer scratchStores.Put(store)
	var shape geom.Shape
	for _, g := range geometries {
		store.Reset()
		if store.Add(g) != nil || store.View(0, &shape).Flaw() != nil {
			return false
		}
	}
	return true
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

// findLeft is rowStore.find for a left row. It flattens a borrowed one into w.passing, which is used again for the next.
func (w *worker) findLeft(store rowStore, row int) (*block, int, error) {
	s := store.unloaded(row)
	if s != nil && s.rows.summary.Vertices >= minPassingVertices && s.rows.vertices[row] <= maxPassingRowVertices {
		w.passing.reset()
		if g := s.borrowed(row); g != nil && w.passing.store.Add(g) == nil {
			return &w.passing, 0, nil
		}
	}
	return store.find(row, w.stop)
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
