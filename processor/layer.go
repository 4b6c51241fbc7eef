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

// Layer is geometries under their row numbers, ready for queries. It is safe for concurrent use, also
// while it changes. It must come from [New] or from an index file.
type Layer struct {
	building
	summary
	blocks []atomic.Pointer[block]
	flaws  []*RowError
	image  *image // where blocks come from on first use, if the layer was opened

	tree      func() *packed.Tree
	directory onDemand[raster.Directory]
	changes   atomic.Pointer[changes] // nil while the layer is static
}

// summary describes the rows that a layer began with.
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
	if err := s.checkBuilding(); err != nil {
		return nil, err
	}
	l := &Layer{building: s.building, blocks: make([]atomic.Pointer[block], (len(geometries)+blockRows-1)/blockRows)}
	l.tree = sync.OnceValue(func() *packed.Tree { return packed.New(l.boxes()) })
	l.box = geom.EmptyBox()
	began, workers, validate := time.Now(), s.workerCount(), time.Duration(0)
	for some := range slices.Chunk(geometries, shelfRows) {
		shelf, err := l.policy.newShelf(some, int(l.rows), workers)
		if err != nil {
			return nil, err
		}
		for i := range shelf.blocks {
			l.blocks[l.rows/blockRows].Store(&shelf.blocks[i])
			l.include(shelf.summaries[i])
		}
		l.flaws, validate = append(l.flaws, shelf.flaws...), validate+shelf.checking
	}
	if l.method != nil {
		l.changes.Store(l.newChanges())
	}
	var err error
	if l.eager {
		err = l.buildAll(workers)
	}
	s.stats.add(&Stats{Build: time.Since(began) - validate, Validate: validate})
	return l, err
}

// check keeps a layer that was never made from the workers, whose panic no caller could recover from.
func (l *Layer) check() error {
	if l == nil || l.tree == nil && l.image == nil {
		return misuse.Errorf("a layer must come from New or from an index file")
	}
	return nil
}

func (s *summary) include(t summary) {
	*s = summary{s.box.Union(t.box), s.rows + t.rows, s.vertices + t.vertices, s.points + t.points, s.lines + t.lines, s.areas + t.areas}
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

// boxes returns those of the rows that the layer began with. Its blocks must all be there.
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

// existing is find for a row that the user names.
func (l *Layer) existing(row int) (*geom.Store, int, error) {
	if row >= 0 && row < l.Len() {
		if b, i, err := l.find(row); err != nil {
			return nil, 0, err
		} else if b != deleted {
			return b.shapes(), i, nil
		}
	}
	return nil, 0, &RowError{Row: row, Err: ErrNoRow}
}

// find returns the block that holds the current geometry of a row, and its place there.
func (l *Layer) find(row int) (*block, int, error) {
	if c := l.changes.Load(); c != nil {
		if b := c.block(row); b != nil {
			return b, 0, nil
		}
	}
	return l.findOriginal(row)
}

func (l *Layer) findOriginal(row int) (b *block, i int, err error) {
	if b = l.blocks[uint(row)/blockRows].Load(); b == nil {
		b, err = l.loadBlock(row / blockRows)
	}
	return b, int(uint(row) % blockRows), err
}

// search appends the rows whose boxes stand in a relation to the query, in order.
func (l *Layer) search(rows []int, r spatialindex.Relation, query geom.Box) (_ []int, err error) {
	if query.Empty() {
		return rows, nil
	}
	start, c := len(rows), l.changes.Load()
	switch {
	case l.method != nil:
	case l.image != nil:
		rows, err = l.image.search(rows, r, query)
	default:
		rows = l.tree().Search(rows, r, query)
	}
	if c != nil {
		rows = c.amend(rows, start, r, query)
	}
	slices.Sort(rows[start:])
	return rows, err
}
