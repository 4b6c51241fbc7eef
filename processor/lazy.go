package processor

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/pages"
	"github.com/polyq/polyq/internal/parallel"
)

// A layer puts off what it can until a query first reaches a row. New only surveys the geometries, for their
// boxes, and copies them unless they are borrowed. The rest, which is checking a row by the policy and
// flattening a borrowed one, is done a span at a time. A span is the blockRows rows of a block where those are
// small, and otherwise a single row. Layer.findOriginal returns no row before its span is loaded, so nothing
// else ever sees an unchecked geometry.
//
// Only the boxes are those of the geometries as given. A repair stays within its geometry's box, but may not
// fill it: see Layer.searchLoosely.
//
// Valid rows that are borrowed may be used without ever being loaded: see inplace.go.
//
// A span with an irregular geometry is loaded at once. So New reports every error, and a later load has none.

// maxSpanVertices is the most vertices in a span of several rows.
const maxSpanVertices = 1 << 14

// lazyRows is the original rows of a layer that loads them on first use.
type lazyRows struct {
	boxes    []geom.Box // by row
	vertices []int32    // by row
	spans    [][]span   // by block: one for all its rows, or one for each
	workers  int        // for loading all that is left

	unchecked  atomic.Int64 // spans
	shrunk     atomic.Bool  // some repair does not fill the box of its row
	validating atomic.Int64 // nanoseconds, summed over goroutines, since New
	extent     func() extent
}

// span is consecutive rows that are loaded together.
type span struct {
	loaded     atomic.Pointer[block]
	valid      atomic.Bool // its borrowed rows have been found valid without being loaded
	first, end int
	flaws      []*RowError    // may be read once loaded is set
	dimensions [3]uint64      // for each dimension, a bit for each row that was given with it
	mu         sync.Mutex     // held while loading, and guards what follows
	given      []orb.Geometry // the rows' geometries, if they are borrowed
	copied     *block         // or else their copies
	invalid    bool           // one of the borrowed rows is known to be
}

// loadsLazily reports whether there is anything to put off. A layer of points is copied as quickly as it is surveyed.
func (s *settings) loadsLazily(geometries []orb.Geometry) bool {
	if s.eager || s.newIndex != nil || s.policy == Error || s.policy == Trust && !s.borrow {
		return false
	}
	return slices.ContainsFunc(geometries, func(g orb.Geometry) bool { return g != nil && notPoint(g) })
}

// manySmall reports whether the geometries are very many and, by a sample, small. Borrowing those does not pay. A
// join that reaches them all would load its spans out of order and into small arrays, which takes twice as long.
func manySmall(geometries []orb.Geometry) bool {
	const samples, smallVertices = 256, 48
	if len(geometries) < batchRows {
		return false
	}
	vertices := 0
	for i := range samples {
		vertices += surveyOf(geometries[len(geometries)/samples*i]).vertices
	}
	return vertices < samples*smallVertices
}

// surveyAll sets up a new layer to load its rows on first use.
func (l *Layer) surveyAll(geometries []orb.Geometry, borrow bool, workers int) error {
	l.lazy = &lazyRows{
		boxes:    pages.Make[geom.Box](len(geometries)),
		vertices: pages.Make[int32](len(geometries)),
		spans:    make([][]span, len(l.blocks)),
		workers:  workers,
		extent:   sync.OnceValue(l.checkedExtent),
	}
	summaries := make([]summary, len(l.blocks))
	err := parallel.EachRow(workers, len(l.blocks), func(n int) (err error) {
		first := n * blockRows
		end := min(first+blockRows, len(geometries))
		summaries[n], err = l.surveyBlock(first, geometries[first:end])
		return err
	})
	if err != nil {
		return err
	}
	for _, s := range summaries {
		l.include(s)
	}
	if !borrow {
		l.lazy.copyAll()
	}
	return nil
}

// surveyBlock makes the spans of the block that starts at a row, and returns its summary.
func (l *Layer) surveyBlock(first int, geometries []orb.Geometry) (summary, error) {
	var surveys [blockRows]survey
	vertices := 0
	for i, g := range geometries {
		surveys[i] = surveyOf(g)
		vertices += surveys[i].vertices
	}
	size := len(geometries)
	if vertices > maxSpanVertices {
		size = 1
	}
	spans := make([]span, len(geometries)/size)
	l.lazy.spans[first/blockRows] = spans
	l.lazy.unchecked.Add(int64(len(spans)))

	sum := summary{box: geom.EmptyBox()}
	for k := range spans {
		s := &spans[k]
		s.first = first + k*size
		s.end = s.first + size
		s.given = geometries[k*size:][:size]
		own := surveys[k*size:][:size]
		if slices.ContainsFunc(own, func(v survey) bool { return v.irregular }) {
			if err := l.loadIrregular(s, own); err != nil {
				return sum, err
			}
		}
		for i := range own {
			v := &own[i]
			l.lazy.boxes[s.first+i] = v.box
			l.lazy.vertices[s.first+i] = int32(v.vertices)
			if v.dimension != geom.Nothing {
				s.dimensions[v.dimension] |= 1 << i
			}
			sum.addRow(v.box, v.vertices, v.dimension)
		}
	}
	return sum, nil
}

// loadIrregular loads a span during the survey, and replaces the surveys of its rows by what has become of them.
func (l *Layer) loadIrregular(s *span, surveys []survey) error {
	b, err := l.checkSpan(s, nil)
	if err != nil {
		return err
	}
	var shape geom.Shape
	for i := range surveys {
		b.shapes().View(i, &shape)
		surveys[i] = survey{box: shape.Box(), vertices: len(shape.Vertices()), dimension: shape.Dimension()}
	}
	l.publish(s, b)
	return nil
}

// allSpans returns the spans in the order of their rows.
func (z *lazyRows) allSpans() (all []*span) {
	for _, spans := range z.spans {
		for i := range spans {
			all = append(all, &spans[i])
		}
	}
	return all
}

// copyAll flattens the spans that are not loaded, so that they no longer depend on the caller's geometries.
func (z *lazyRows) copyAll() {
	waiting := slices.DeleteFunc(z.allSpans(), func(s *span) bool { return s.loaded.Load() != nil })
	for spans := range slices.Chunk(waiting, batchRows/blockRows) {
		groups := make([][]orb.Geometry, len(spans))
		for i, s := range spans {
			groups[i] = s.given
		}
		var b batch
		b.flatten(groups, z.workers)
		for i, s := range spans {
			s.copied = &b.blocks[i]
			s.given = nil
		}
	}
}

// spanOf returns the span that has an original row.
func (z *lazyRows) spanOf(row int) *span {
	spans := z.spans[uint(row)/blockRows]
	if len(spans) == 1 {
		return &spans[0]
	}
	return &spans[uint(row)%blockRows]
}

// preload loads the span of a row, if that has been put off, so that finding the row takes no long repair.
func (l *Layer) preload(row int, stop interrupt) error {
	if l.lazy == nil || row >= int(l.rows) || l.blocks[uint(row)/blockRows].Load() != nil {
		return nil
	}
	_, err := l.loadSpan(l.lazy.spanOf(row), stop)
	return err
}

// loadSpan returns the block of a span. The first caller makes it, and any others wait for that. If it is
// interrupted, the span stays as it was.
func (l *Layer) loadSpan(s *span, stop interrupt) (*block, error) {
	if b := s.loaded.Load(); b != nil {
		return b, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if b := s.loaded.Load(); b != nil {
		return b, nil
	}
	b, err := l.checkSpan(s, stop)
	if err != nil {
		return nil, cmp.Or(stop.err(), err)
	}
	for _, flaw := range s.flaws {
		if box := b.box(flaw.Row - s.first); !box.Empty() && box != l.lazy.boxes[flaw.Row] {
			l.lazy.shrunk.Store(true)
		}
	}
	l.publish(s, b)
	return b, nil
}

// checkSpan applies the policy to the rows of a span, notes their flaws, and returns their block.
func (l *Layer) checkSpan(s *span, stop interrupt) (*block, error) {
	geometries := s.given
	if s.copied != nil {
		began := time.Now()
		valid := s.copied.valid()
		l.lazy.validating.Add(int64(time.Since(began)))
		if valid {
			return s.copied, nil
		}
		for i := range s.end - s.first {
			geometries = append(geometries, s.copied.store.Geometry(i))
		}
	}
	policy := l.policy
	if s.valid.Load() {
		policy = Trust
	}
	b, err := policy.newBatch(geometries, s.first, 1, stop)
	if err != nil {
		return nil, err
	}
	l.lazy.validating.Add(int64(b.validating))
	s.flaws = b.flaws
	return &b.blocks[0], nil
}

// publish makes b the block of a span.
func (l *Layer) publish(s *span, b *block) {
	s.given = nil
	s.copied = nil
	s.loaded.Store(b)
	if n := s.first / blockRows; len(l.lazy.spans[n]) == 1 {
		l.blocks[n].Store(b)
	}
	if !s.valid.Load() {
		l.lazy.unchecked.Add(-1)
	}
}

// checkRest checks every span that has yet to be checked.
func (l *Layer) checkRest(stop interrupt) error {
	if l == nil || l.lazy == nil || l.policy == Trust || l.lazy.unchecked.Load() == 0 {
		return nil
	}
	spans := l.lazy.allSpans()
	return parallel.Each(l.lazy.workers, len(spans), func(i int) error {
		if l.vertices >= minPassingVertices && l.validInPlace(spans[i]) {
			return stop.err()
		}
		_, err := l.loadSpan(spans[i], stop)
		return cmp.Or(err, stop.err())
	})
}
