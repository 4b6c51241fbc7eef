package processor

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/pages"
	"github.com/polyq/polyq/raster"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

// Layer is a data set: geometries under their row numbers, ready for queries. It is safe for concurrent use,
// also while it changes. It must come from [New] or from an index file.
type Layer struct {
	layerSettings
	summary
	blocks []atomic.Pointer[block] // the original rows; in a restored layer, each is nil until first used
	flaws  []*RowError
	saved  *savedLayer // nil unless the layer was restored from an index file

	tree      func() *packed.Tree // the R-tree of the original rows, built on first use; nil in a restored layer
	directory onDemand[raster.Directory]
	changes   atomic.Pointer[changes] // nil until a row changes, unless the option Index was given
}

// summary is the extent and the counts of some rows. A layer's own covers its original rows.
type summary struct {
	// Index files store these fields as they are.
	box                  geom.Box
	rows, vertices       int64
	points, lines, areas int64 // rows of each dimension
}

// New returns a layer of copies of the geometries, with their positions as rows. A nil or empty geometry
// keeps its row and matches nothing. By default an invalid one is repaired: see [Policy]. An error about
// a geometry is a [*RowError].
func New(geometries []orb.Geometry, options ...Option) (*Layer, error) {
	s := apply(options)
	if err := s.checkForLayer(); err != nil {
		return nil, err
	}
	blocks := (len(geometries) + blockRows - 1) / blockRows
	l := &Layer{layerSettings: s.layerSettings, blocks: make([]atomic.Pointer[block], blocks)}
	l.tree = sync.OnceValue(func() *packed.Tree { return packed.New(l.boxes()) })
	l.box = geom.EmptyBox()

	began := time.Now()
	workers := s.workerCount()
	var validating time.Duration
	for chunk := range slices.Chunk(geometries, batchRows) {
		batch, err := l.policy.newBatch(chunk, int(l.rows), workers)
		if err != nil {
			return nil, err
		}
		for i := range batch.blocks {
			l.blocks[l.rows/blockRows].Store(&batch.blocks[i])
			l.include(batch.summaries[i])
		}
		l.flaws = append(l.flaws, batch.flaws...)
		validating += batch.validating
	}
	if l.newIndex != nil {
		l.changes.Store(l.newChanges())
	}
	var err error
	if l.eager {
		err = l.buildAll(workers)
	}
	s.stats.add(&Stats{Build: time.Since(began) - validating, Validate: validating})
	return l, err
}

// check refuses a nil or zero Layer. It would make a worker goroutine panic, which no caller could recover from.
func (l *Layer) check() error {
	if l == nil || (l.tree == nil && l.saved == nil) {
		return misuse.Errorf("a layer must come from New or from an index file")
	}
	return nil
}

// include adds the rows of t to s.
func (s *summary) include(t summary) {
	s.box = s.box.Union(t.box)
	s.rows += t.rows
	s.vertices += t.vertices
	s.points += t.points
	s.lines += t.lines
	s.areas += t.areas
}

// overall returns a summary that takes in every geometry that the layer has had.
func (l *Layer) overall() summary {
	s := l.summary
	if c := l.changes.Load(); c != nil {
		c.mu.RLock()
		defer c.mu.RUnlock()
		s.include(c.added)
	}
	return s
}

// Bound returns a box that covers the layer, and whether there is anything to cover. Deletions do not shrink it.
func (l *Layer) Bound() (orb.Bound, bool) {
	box := l.overall().box
	return box.Orb(), !box.Empty()
}

// Dimension returns the highest dimension of the layer's geometries. Deletions do not lower it.
func (l *Layer) Dimension() geom.Dimension {
	switch s := l.overall(); {
	case s.areas > 0:
		return geom.Areas
	case s.lines > 0:
		return geom.Lines
	case s.points > 0:
		return geom.Points
	}
	return geom.Nothing
}

// boxes returns the box of each original row. In a restored layer, every block must have been loaded.
func (l *Layer) boxes() []geom.Box {
	boxes := pages.Make[geom.Box](int(l.rows))
	for row := range boxes {
		boxes[row] = l.blocks[row/blockRows].Load().box(row % blockRows)
	}
	return boxes
}

// Len returns the number of rows, deleted ones included.
func (l *Layer) Len() int {
	if c := l.changes.Load(); c != nil {
		return int(c.rows.Load())
	}
	return int(l.rows)
}

// Flaws returns the rows that [New] found invalid, and so repaired or skipped, in order.
func (l *Layer) Flaws() []*RowError { return slices.Clone(l.flaws) }

// Geometry returns a copy of a row's geometry: bit for bit what was given if that was valid, less any
// empty parts, and otherwise its repair, or nil.
func (l *Layer) Geometry(row int) (orb.Geometry, error) {
	store, i, err := l.existing(row)
	if err != nil {
		return nil, err
	}
	return store.Geometry(i), nil
}

// Size returns the area, the length or the number of points of a row, as [Overlap] does of an intersection.
func (l *Layer) Size(row int) (float64, error) {
	store, i, err := l.existing(row)
	if err != nil {
		return 0, err
	}
	var shape geom.Shape
	switch store.View(i, &shape).Dimension() {
	case geom.Areas:
		return shape.Area(), nil
	case geom.Lines:
		return shape.Length(), nil
	}
	return float64(shape.NumPaths()), nil
}

// existing returns the store that holds a row, and its index there. Unlike find it takes any number, and
// gives ErrNoRow for one that is out of range or deleted.
func (l *Layer) existing(row int) (*geom.Store, int, error) {
	if row < 0 || row >= l.Len() {
		return nil, 0, &RowError{Row: row, Err: ErrNoRow}
	}
	b, i, err := l.find(row)
	if err != nil {
		return nil, 0, err
	}
	if b == deleted {
		return nil, 0, &RowError{Row: row, Err: ErrNoRow}
	}
	return b.shapes(), i, nil
}

// find returns the block that holds the current geometry of a row, and its index there. The only error
// is a damaged index file.
func (l *Layer) find(row int) (*block, int, error) {
	if c := l.changes.Load(); c != nil {
		if b := c.block(row); b != nil {
			return b, 0, nil
		}
	}
	return l.findOriginal(row)
}

// findOriginal is find for the geometry that a row had before any change.
func (l *Layer) findOriginal(row int) (b *block, i int, err error) {
	b = l.blocks[uint(row)/blockRows].Load()
	if b == nil {
		b, err = l.loadBlock(row / blockRows)
	}
	return b, int(uint(row) % blockRows), err
}

// search is the box filter. It appends the rows whose boxes stand in a relation to the query, in order.
func (l *Layer) search(rows []int, r spatialindex.Relation, query geom.Box) (_ []int, err error) {
	if query.Empty() {
		return rows, nil
	}
	start := len(rows)
	c := l.changes.Load()
	switch {
	case l.newIndex != nil: // every row is in c.index
	case l.saved != nil:
		rows, err = l.saved.search(rows, r, query)
	default:
		rows = l.tree().Search(rows, r, query)
	}
	if c != nil {
		rows = c.applyTo(rows, start, r, query)
	}
	slices.Sort(rows[start:])
	return rows, err
}
