package processor

import (
	"sync"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// blockRows is how many rows are flattened, saved and checked together.
const blockRows = 64

type block struct {
	// points is set if every row is a point. Locating those in another layer takes nothing more, so the
	// rest, which is several times as large, is then made on demand.
	points []geom.Point
	once   sync.Once

	store geom.Store
	aids  []atomic.Pointer[aids] // by row, once it has any
}

// takePoints copies geometries that are all points, unless one is not finite.
func (b *block) takePoints(geometries []orb.Geometry) bool {
	for i, g := range geometries {
		p, _ := g.(orb.Point)
		if b.points[i] = geom.PointOf(p); !b.points[i].Finite() {
			b.points = nil
			return false
		}
	}
	return true
}

// shapes returns the store. The aids are there from then on too.
func (b *block) shapes() *geom.Store {
	if b.points != nil {
		b.once.Do(b.flattenPoints)
	}
	return &b.store
}

func (b *block) flattenPoints() {
	geometries := make([]orb.Geometry, len(b.points))
	for i, p := range b.points {
		geometries[i] = p.Orb()
	}
	b.store = geom.NewStores(geometries)[0]
	b.flatten(geometries)
}

// flatten fills the store, with an empty shape for each geometry that it refuses, and returns why, by row.
func (b *block) flatten(geometries []orb.Geometry) (refused map[int]error) {
	b.aids = make([]atomic.Pointer[aids], len(geometries))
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

func (b *block) box(i int) geom.Box {
	if b.points != nil {
		return b.points[i].Box()
	}
	return b.store.Box(i)
}

func (b *block) summary() summary {
	s := summary{box: geom.EmptyBox()}
	if n := int64(len(b.points)); n > 0 {
		s.box = geom.BoxAround(b.points)
		s.rows, s.vertices, s.points = n, n, n
		return s
	}
	var shape geom.Shape
	for i := range b.store.Len() {
		b.store.View(i, &shape)
		s.box, s.rows, s.vertices = s.box.Union(shape.Box()), s.rows+1, s.vertices+int64(len(shape.Vertices()))
		switch shape.Dimension() {
		case geom.Points:
			s.points++
		case geom.Lines:
			s.lines++
		case geom.Areas:
			s.areas++
		}
	}
	return s
}
