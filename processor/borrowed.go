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
	"github.com/polyq/polyq/spatialindex/packed"
)

// A layer puts off what it can until a query first reaches a row. New only surveys the geometries, for their
// boxes, and copies them unless they are borrowed. The rest, which is checking a row by the policy and
// flattening a borrowed one, is done a span at a time. A span is the blockRows rows of a block where those are
// small, and otherwise a single row. borrowedRows.find returns no row before its span is loaded, so nothing
// else ever sees an unchecked geometry.
//
// Only the boxes are those of the geometries as given. A repair stays within its geometry's box, but may not
// fill it: see checked.go.
//
// Valid rows that are borrowed may be used without ever being loaded: see inplace.go.
//
// A span with an irregular geometry is loaded at once. So New reports every error, and a later load has none.

// maxSpanVertices is the most vertices in a span of several rows.
const maxSpanVertices = 1 << 14

// borrowedRows is rows in memory that are loaded on first use. Its summary is from before they are checked.
type borrowedRows struct {
	fixedRows
	policy  Policy
	workers int // for checking all that is left

	boxes    []geom.Box // by row
	vertices []int32    // by row
	spans    [][]span   // by block: one for all its rows, or one for each
	// blocks has the loaded blocks that are one span. It is a short cut, with fewer cache misses than the spans.
	blocks []atomic.Pointer[block]
	tree   func() *packed.Tree // built on first use

	unchecked  atomic.Int64 // spans
	shrunk     atomic.Bool  // some repair does not fill the box of its row
	validating atomic.Int64 // nanoseconds, summed over goroutines, since New
	whole      func() extent
}

// span is consecutive rows that are loaded together.
type span struct {
	rows       *borrowedRows
	loaded     atomic.Pointer[block]
	valid      atomic.Bool  // its borrowed rows have been found valid without being loaded
	passed     atomic.Int64 // the vertices that overlays have flattened in place of loading it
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
// But where the copies would take over 256 MB, the memory matters more.
func manySmall(geometries []orb.Geometry) bool {
	const samples, smallVertices, maxCopiedVertices = 256, 48, 1 << 24
	if len(geometries) < batchRows {
		return false
	}
	vertices := 0
	for i := range samples {
		vertices += surveyOf(geometries[len(geometries)/samples*i]).vertices
	}
	return vertices < samples*min(smallVertices, maxCopiedVertices/len(geometries))
}

// borrowRows surveys the geometries of a new layer, and copies them unless it may borrow them.
func (s *settings) borrowRows(geometries []orb.Geometry) (baseRows, error) {
	blocks := blocksFor(len(geometries))
	z := &borrowedRows{
		policy:   s.policy,
		workers:  s.workerCount(),
		boxes:    pages.Make[geom.Box](len(geometries)),
		vertices: pages.Make[int32](len(geometries)),
		spans:    make([][]span, blocks),
		blocks:   make([]atomic.Pointer[block], blocks),
	}
	z.tree = sync.OnceValue(func() *packed.Tree { return packed.NewParallel(z.boxes, z.workers) })
	z.whole = sync.OnceValue(z.checkedExtent)
	summaries := make([]geom.Summary, blocks)
	err := parallel.EachRow(z.workers, blocks, func(n int) (err error) {
		first := n * blockRows
		end := min(first+blockRows, len(geometries))
		summaries[n], err = z.surveyBlock(first, geometries[first:end])
		return err
	})
	if err != nil {
		return nil, err
	}
	z.summary = geom.NoRows()
	for _, summary := range summaries {
		z.summary.Include(summary)
	}
	if !s.borrow {
		z.copyAll()
	}
	s.validating = time.Duration(z.validating.Swap(0)) / time.Duration(z.workers)
	return z, nil
}

// surveyBlock makes the spans of the block that starts at a row, and returns its summary.
func (z *borrowedRows) surveyBlock(first int, geometries []orb.Geometry) (geom.Summary, error) {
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
	z.spans[first/blockRows] = spans
	z.unchecked.Add(int64(len(spans)))

	sum := geom.NoRows()
	for k := range spans {
		s := &spans[k]
		s.rows = z
		s.first = first + k*size
		s.end = s.first + size
		s.given = geometries[k*size:][:size]
		own := surveys[k*size:][:size]
		if slices.ContainsFunc(own, func(v survey) bool { return v.irregular }) {
			if err := z.loadIrregular(s, own); err != nil {
				return sum, err
			}
		}
		for i := range own {
			v := &own[i]
			z.boxes[s.first+i] = v.box
			z.vertices[s.first+i] = int32(v.vertices)
			if v.dimension != geom.Nothing {
				s.dimensions[v.dimension] |= 1 << i
			}
			sum.AddRow(v.box, v.vertices, v.dimension)
		}
	}
	return sum, nil
}

// loadIrregular loads a span during the survey, and replaces the surveys of its rows by what has become of them.
func (z *borrowedRows) loadIrregular(s *span, surveys []survey) error {
	b, err := z.checkSpan(s, nil)
	if err != nil {
		return err
	}
	var shape geom.Shape
	for i := range surveys {
		b.shapes().View(i, &shape)
		surveys[i] = survey{box: shape.Box(), vertices: len(shape.Vertices()), dimension: shape.Dimension()}
	}
	z.publish(s, b)
	return nil
}

// allSpans returns the spans in the order of their rows.
func (z *borrowedRows) allSpans() (all []*span) {
	for _, spans := range z.spans {
		for i := range spans {
			all = append(all, &spans[i])
		}
	}
	return all
}

// copyAll flattens the spans that are not loaded, so that they no longer depend on the caller's geometries.
func (z *borrowedRows) copyAll() {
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
func (z *borrowedRows) spanOf(row int) *span {
	spans := z.spans[uint(row)/blockRows]
	if len(spans) == 1 {
		return &spans[0]
	}
	return &spans[uint(row)%blockRows]
}

func (z *borrowedRows) base() baseRows { return z }

func (z *borrowedRows) find(row int, stop interrupt) (*block, int, error) {
	if b := z.blocks[uint(row)/blockRows].Load(); b != nil {
		return b, int(uint(row) % blockRows), nil
	}
	s := z.spanOf(row)
	b, err := z.loadSpan(s, stop)
	return b, row - s.first, err
}

func (z *borrowedRows) findLoaded(row int) (*block, int) {
	if b := z.blocks[uint(row)/blockRows].Load(); b != nil {
		return b, int(uint(row) % blockRows)
	}
	s := z.spanOf(row)
	return s.loaded.Load(), row - s.first
}

func (z *borrowedRows) measure(row int) (box geom.Box, vertices int, err error) {
	return z.boxes[row], int(z.vertices[row]), nil
}

func (z *borrowedRows) unloaded(row int) *span {
	if b, _ := z.findLoaded(row); b != nil {
		return nil
	}
	return z.spanOf(row)
}

func (z *borrowedRows) nearest(f *finder) error {
	z.tree().NearestBy(f, f.visitOriginal)
	return nil
}

// loadSpan returns the block of a span. The first caller makes it, and any others wait for that. If it is
// interrupted, the span stays as it was.
func (z *borrowedRows) loadSpan(s *span, stop interrupt) (*block, error) {
	if b := s.loaded.Load(); b != nil {
		return b, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if b := s.loaded.Load(); b != nil {
		return b, nil
	}
	b, err := z.checkSpan(s, stop)
	if err != nil {
		return nil, cmp.Or(stop.err(), err)
	}
	for _, flaw := range s.flaws {
		if box := b.box(flaw.Row - s.first); !box.Empty() && box != z.boxes[flaw.Row] {
			z.shrunk.Store(true)
		}
	}
	z.publish(s, b)
	return b, nil
}

// checkSpan applies the policy to the rows of a span, notes their flaws, and returns their block.
func (z *borrowedRows) checkSpan(s *span, stop interrupt) (*block, error) {
	geometries := s.given
	if s.copied != nil {
		began := time.Now()
		valid := s.copied.valid()
		z.validating.Add(int64(time.Since(began)))
		if valid {
			return s.copied, nil
		}
		for i := range s.end - s.first {
			geometries = append(geometries, s.copied.store.Geometry(i))
		}
	}
	policy := z.policy
	if s.valid.Load() {
		policy = Trust
	}
	b, err := policy.newBatch(geometries, s.first, 1, stop)
	if err != nil {
		return nil, err
	}
	z.validating.Add(int64(b.validating))
	s.flaws = b.flaws
	return &b.blocks[0], nil
}

// publish makes b the block of a span.
func (z *borrowedRows) publish(s *span, b *block) {
	s.given = nil
	s.copied = nil
	s.loaded.Store(b)
	if n := s.first / blockRows; len(z.spans[n]) == 1 {
		z.blocks[n].Store(b)
	}
	if !s.valid.Load() {
		z.unchecked.Add(-1)
	}
}
