package processor

import (
	"sync"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// blockRows is how many rows are flattened and checked together.
const blockRows = 64

// blocksFor returns the number of blocks that so many rows take.
func blocksFor(rows int) int { return (rows + blockRows - 1) / blockRows }

// block holds the geometries of up to blockRows consecutive rows. They are flattened: copied from orb's
// nested slices into the few arrays of a geom.Store. They never change afterwards.
type block struct {
	// points is set if every row is a point. Locating points in another layer needs only their coordinates,
	// so store and prepared, which are several times as large, are then filled on first use.
	points []geom.Point
	once   sync.Once

	store    geom.Store
	prepared []atomic.Pointer[prepared] // by row; nil until the row needs one
}

// takePoints copies geometries that are all points into b.points. If one is not finite, it drops b.points
// and returns false, so that the store can report the flaw.
func (b *block) takePoints(geometries []orb.Geometry) bool {
	for i, g := range geometries {
		p, _ := g.(orb.Point)
		b.points[i] = geom.PointOf(p)
		if !b.points[i].Finite() {
			b.points = nil
			return false
		}
	}
	return true
}

// shapes returns the store, which it first fills for a block of points. After it, b.prepared may be used too.
func (b *block) shapes() *geom.Store {
	if b.points != nil {
		b.once.Do(b.flattenPoints)
	}
	return &b.store
}

func (b *block) flattenPoints() {
	b.store = geom.NewPointStore(len(b.points))
	for _, p := range b.points {
		b.store.AddPoint(p)
	}
	b.prepared = make([]atomic.Pointer[prepared], len(b.points))
}

// geometry returns a copy of a row.
func (b *block) geometry(i int) orb.Geometry {
	if b.points != nil {
		return b.points[i].Orb()
	}
	return b.store.Geometry(i)
}

// geometries returns copies of all rows.
func (b *block) geometries() []orb.Geometry {
	all := make([]orb.Geometry, b.len())
	for i := range all {
		all[i] = b.geometry(i)
	}
	return all
}

// flatten fills the store. A geometry that the store refuses becomes an empty shape, and its error is
// returned under its index in the block.
func (b *block) flatten(geometries []orb.Geometry) (refused map[int]error) {
	b.prepared = make([]atomic.Pointer[prepared], len(geometries))
	for i, g := range geometries {
		if err := b.store.Add(g); err != nil {
			if refused == nil {
				refused = map[int]error{}
			}
			refused[i] = err
			_ = b.store.Add(nil) // cannot fail
		}
	}
	return refused
}

// reset empties a block that is used for one row after another, and keeps its memory.
func (b *block) reset() {
	b.store.Reset()
	b.prepared = append(b.prepared[:0], atomic.Pointer[prepared]{})
}

// len returns the number of rows.
func (b *block) len() int {
	if b.points != nil {
		return len(b.points)
	}
	return b.store.Len()
}

func (b *block) box(i int) geom.Box {
	if b.points != nil {
		return b.points[i].Box()
	}
	return b.store.Box(i)
}

func (b *block) vertices(i int) int {
	if b.points != nil {
		return 1
	}
	return b.store.NumVertices(i)
}

func (b *block) summary() geom.Summary {
	if n := len(b.points); n > 0 {
		return geom.Summary{Box: geom.BoxAround(b.points), Rows: n, Vertices: n, Points: n}
	}
	s := geom.NoRows()
	var shape geom.Shape
	for i := range b.store.Len() {
		b.store.View(i, &shape)
		s.AddRow(shape.Box(), len(shape.Vertices()), shape.Dimension())
	}
	return s
}

// valid reports whether every row is.
func (b *block) valid() bool {
	if b.points != nil {
		return true
	}
	var shape geom.Shape
	for i := range b.store.Len() {
		if b.store.View(i, &shape).Flaw() != nil {
			return false
		}
	}
	return true
}
