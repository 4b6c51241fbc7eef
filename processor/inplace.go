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

// trusts reports whether the rows of a span need no check, or no further one.
func (l *Layer) trusts(s *span) bool { return l.policy == Trust || s.valid.Load() }

// scratchStores are the memory in which rows are checked.
var scratchStores = sync.Pool{New: func() any { return new(geom.Store) }}

// validInPlace reports whether the rows of a span are trusted or valid. If they are borrowed and not loaded, it checks
// them, once. Otherwise it goes by what it knows.
func (l *Layer) validInPlace(s *span) bool {
	if l.trusts(s) {
		return true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.given == nil || s.invalid || s.valid.Load() {
		return s.valid.Load()
	}
	began := time.Now()
	s.invalid = !allValid(s.given)
	l.lazy.validating.Add(int64(time.Since(began)))
	if !s.invalid {
		s.valid.Store(true)
		l.lazy.unchecked.Add(-1)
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

// readsInPlace reports whether a row is borrowed, is trusted or valid, and has not been loaded. Its rings are then
// closed and finite.
func (l *Layer) readsInPlace(row int) bool {
	if l.lazy == nil || !l.isOriginal(row) {
		return false
	}
	s := l.lazy.spanOf(row)
	return s.loaded.Load() == nil && l.validInPlace(s)
}

// borrowed returns the caller's own geometry of a row that is read in place, and otherwise nil.
func (l *Layer) borrowed(row int) orb.Geometry {
	if !l.readsInPlace(row) {
		return nil
	}
	s := l.lazy.spanOf(row)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.given == nil {
		return nil
	}
	return s.given[row-s.first]
}

// inPassing flattens a left row into a block that is used again for the next, and returns that. It returns nil for a
// row that is to be loaded.
func (l *Layer) inPassing(b *block, row int) *block {
	if l.lazy == nil || l.vertices < minPassingVertices || !l.isOriginal(row) || l.lazy.vertices[row] > maxPassingRowVertices {
		return nil
	}
	g := l.borrowed(row)
	b.reset()
	if g == nil || b.store.Add(g) != nil {
		return nil
	}
	return b
}
