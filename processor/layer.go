package processor

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/directory"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/pages"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

// Layer is a data set: geometries under their row numbers, ready for queries. It is safe for concurrent use,
// also while it changes. It must come from [New] or from an index file.
type Layer struct {
	layerSettings
	summary
	// blocks holds the original rows. A restored layer has none. In a lazy one, a block is nil until first used, and
	// for good if its rows are loaded one by one: reach rows through find, findOriginal or findLoaded.
	blocks []atomic.Pointer[block]
	flaws  []*RowError // unless the layer is lazy
	lazy   *lazyRows   // nil unless rows are loaded on first use
	saved  *savedLayer // nil unless the layer was restored from an index file

	tree      func() *packed.Tree            // the R-tree of the original rows, built on first use; nil in a restored layer
	division  *division                      // the components of huge polygons; nil if there are none
	slanted   atomic.Pointer[slantedIndexes] // nil until first needed
	directory directory.Directory
	changes   atomic.Pointer[changes] // nil until a row changes, unless the option Index was given
}

// summary is the extent and the counts of some rows. A layer's own covers its original rows, and in a lazy
// layer is from before they are checked.
type summary struct {
	// Index files store these fields as they are.
	box                  geom.Box
	rows, vertices       int64
	points, lines, areas int64 // rows of each dimension
}

// New returns a layer of copies of the geometries, with their positions as rows. A nil or empty geometry
// keeps its row and matches nothing. By default an invalid one is repaired: see [Policy]. An error about
// a geometry is a [*RowError].
//
// A geometry is checked and repaired when a query first reaches it, and with [Borrow] it is not copied before
// that either. No answer depends on when that is.
func New(geometries []orb.Geometry, options ...Option) (*Layer, error) {
	s := apply(options)
	if err := s.checkForLayer(); err != nil {
		return nil, err
	}
	blocks := (len(geometries) + blockRows - 1) / blockRows
	l := &Layer{layerSettings: s.layerSettings, blocks: make([]atomic.Pointer[block], blocks)}
	workers := s.workerCount()
	l.tree = sync.OnceValue(func() *packed.Tree { return packed.NewParallel(l.boxes(), workers) })
	l.box = geom.EmptyBox()

	began := time.Now()
	var (
		validating time.Duration
		err        error
	)
	s.borrow = s.borrow && !manySmall(geometries)
	if s.loadsLazily(geometries) {
		err = l.surveyAll(geometries, s.borrow, workers)
		validating = time.Duration(l.lazy.validating.Swap(0)) / time.Duration(workers)
	} else {
		validating, err = l.loadBatches(geometries, workers)
	}
	if err != nil {
		return nil, err
	}
	if l.newIndex != nil {
		l.changes.Store(l.newChanges())
	}
	if l.eager {
		err = l.buildAll(workers)
	}
	s.stats.Add(&Stats{Build: time.Since(began) - validating, Validate: validating})
	return l, err
}

// NewPoints is [New] for points. It keeps the slice, which the caller must not change while the layer is in use, and
// allocates nothing for each row.
func NewPoints(points []orb.Point, options ...Option) (*Layer, error) {
	s := apply(options)
	if err := s.checkForLayer(); err != nil {
		return nil, err
	}
	began := time.Now()
	blocks := make([]block, (len(points)+blockRows-1)/blockRows)
	l := &Layer{layerSettings: s.layerSettings, blocks: make([]atomic.Pointer[block], len(blocks))}
	workers := s.workerCount()
	l.tree = sync.OnceValue(func() *packed.Tree { return packed.NewParallel(l.boxes(), workers) })
	l.box = geom.EmptyBox()
	for n := range blocks {
		first := n * blockRows
		b := &blocks[n]
		b.points = geom.AsPoints(points[first:min(first+blockRows, len(points))])
		if slices.ContainsFunc(b.points, func(p geom.Point) bool { return !p.Finite() }) {
			checked, err := l.policy.newBatch(b.geometries(), first, 1, nil)
			if err != nil {
				return nil, err
			}
			b = &checked.blocks[0]
			l.flaws = append(l.flaws, checked.flaws...)
		}
		l.blocks[n].Store(b)
		l.include(b.summary())
	}
	if l.newIndex != nil {
		l.changes.Store(l.newChanges())
	}
	var err error
	if l.eager {
		err = l.buildAll(workers)
	}
	s.stats.Add(&Stats{Build: time.Since(began)})
	return l, err
}

// check refuses a nil, zero or closed Layer.
func (l *Layer) check() error {
	if l == nil || (l.tree == nil && l.saved == nil) {
		return misuse.Errorf("a layer must come from New or from an index file")
	}
	return l.closed()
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

// addRow adds one row to s.
func (s *summary) addRow(box geom.Box, vertices int, dimension geom.Dimension) {
	s.box = s.box.Union(box)
	s.rows++
	s.vertices += int64(vertices)
	switch dimension {
	case geom.Points:
		s.points++
	case geom.Lines:
		s.lines++
	case geom.Areas:
		s.areas++
	}
}

// dimension returns the highest dimension of the rows.
func (s *summary) dimension() geom.Dimension {
	switch {
	case s.areas > 0:
		return geom.Areas
	case s.lines > 0:
		return geom.Lines
	case s.points > 0:
		return geom.Points
	}
	return geom.Nothing
}

// Bound returns a box that covers the layer, and whether there is anything to cover. Deletions do not shrink it.
func (l *Layer) Bound() (orb.Bound, bool) {
	box := l.extent().box
	return box.Orb(), !box.Empty()
}

// Dimension returns the highest dimension of the layer's geometries. Deletions do not lower it.
func (l *Layer) Dimension() geom.Dimension { return l.extent().dimension }

// boxes returns a box that covers each original row, which the caller must not change. It is not for a
// restored layer.
func (l *Layer) boxes() []geom.Box {
	if l.lazy != nil {
		return l.lazy.boxes
	}
	boxes := pages.Make[geom.Box](int(l.rows))
	for row := range boxes {
		boxes[row] = l.blocks[row/blockRows].Load().box(row % blockRows)
	}
	return boxes
}

// Len returns the number of rows, deleted ones included.
func (l *Layer) Len() int {
	if l == nil {
		return 0
	}
	if c := l.changes.Load(); c != nil {
		return int(c.rows.Load())
	}
	return int(l.rows)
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

// Shared is [Layer.Geometry] for a caller who will not change the geometry. A layer from an index file keeps it for the
// next call, as far as memory allows.
func (l *Layer) Shared(row int) (orb.Geometry, error) {
	if l.check() == nil && l.saved != nil && l.saved.geometries != nil && row >= 0 && row < int(l.rows) && l.isOriginal(row) {
		return l.saved.shared(row)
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

// existing returns the block that holds a row, and its index there. Unlike find it takes any number, and
// gives ErrNoRow for one that is out of range or deleted.
func (l *Layer) existing(row int) (*block, int, error) {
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
	return b, i, nil
}

// find returns the block that holds the current geometry of a row, and its index there. The only error
// is a damaged or closed index file.
func (l *Layer) find(row int) (*block, int, error) {
	if b := l.changedBlock(row); b != nil {
		return b, 0, nil
	}
	b, i, err := l.findOriginal(row)
	if changed := l.changedBlock(row); changed != nil { // since then, so that the original may have been emptied
		return changed, 0, nil
	}
	return b, i, err
}

// changedBlock returns nil for a row that has not changed.
func (l *Layer) changedBlock(row int) *block {
	if c := l.changes.Load(); c != nil {
		return c.block(row)
	}
	return nil
}

// findOriginal is find for the geometry that a row had before any change. If it has changed, that may be empty.
func (l *Layer) findOriginal(row int) (b *block, i int, err error) {
	if l.saved != nil {
		return l.saved.find(row)
	}
	b = l.blocks[uint(row)/blockRows].Load()
	if b == nil {
		s := l.lazy.spanOf(row)
		b, err = l.loadSpan(s, nil)
		return b, row - s.first, err
	}
	return b, int(uint(row) % blockRows), nil
}

// findLoaded is findOriginal, except that it loads nothing: the block is nil if the row has yet to be loaded.
func (l *Layer) findLoaded(row int) (b *block, i int) {
	if l.saved != nil {
		return l.saved.findLoaded(row)
	}
	b = l.blocks[uint(row)/blockRows].Load()
	if b == nil && l.lazy != nil {
		s := l.lazy.spanOf(row)
		return s.loaded.Load(), row - s.first
	}
	return b, int(uint(row) % blockRows)
}

// measureOriginal returns a box that covers an original row, and about how many vertices it has. It does not
// load the row of a lazy layer.
func (l *Layer) measureOriginal(row int) (box geom.Box, vertices int, err error) {
	if l.lazy != nil {
		return l.lazy.boxes[row], int(l.lazy.vertices[row]), nil
	}
	b, i, err := l.findOriginal(row)
	switch {
	case err != nil:
		return box, 0, err
	case b.points != nil:
		return b.box(i), 1, nil
	}
	var shape geom.Shape
	b.store.View(i, &shape)
	return shape.Box(), len(shape.Vertices()), nil
}

// search is the box filter. It appends the rows whose boxes stand in a relation to the query, in order.
func (l *Layer) search(rows []int, r spatialindex.Relation, query geom.Box) (_ []int, err error) {
	if err := l.closed(); err != nil || query.Empty() {
		return rows, err
	}
	start := len(rows)
	switch {
	case l.newIndex != nil: // every row is in c.index
	case l.saved != nil:
		rows, err = l.saved.search(rows, r, query)
	case l.missesRepairs(r):
		rows = l.searchLoosely(rows, r, query)
	default:
		rows = l.tree().Search(rows, r, query)
	}
	if c := l.changes.Load(); c != nil {
		rows = c.applyTo(rows, start, r, query)
	}
	slices.Sort(rows[start:])
	return rows, err
}
