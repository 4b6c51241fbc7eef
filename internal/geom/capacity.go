package geom

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/pages"
)

// NewStores returns an empty store for each group of geometries, with just enough capacity to add them. The
// stores share a few large arrays, which are much quicker to fill than many small ones.
func NewStores(groups ...[]orb.Geometry) []Store {
	capacities := make([]capacity, len(groups))
	var total capacity
	for i, group := range groups {
		c := capacityFor(group)
		capacities[i] = c
		total.heads += c.heads
		total.vertices += c.vertices
		total.paths += c.paths
		total.runs += c.runs
		total.boxes += c.boxes
	}
	rest := Store{
		heads:    pages.Make[head](total.heads),
		vertices: pages.Make[Point](total.vertices),
		paths:    pages.Make[path](total.paths),
		runs:     pages.Make[run](total.runs),
		boxes:    pages.Make[Box](total.boxes),
	}
	stores := make([]Store, len(groups))
	for i, c := range capacities {
		stores[i] = Store{
			heads:    carve(&rest.heads, c.heads),
			vertices: carve(&rest.vertices, c.vertices),
			paths:    carve(&rest.paths, c.paths),
			runs:     carve(&rest.runs, c.runs),
			boxes:    carve(&rest.boxes, c.boxes),
		}
	}
	return stores
}

// NewPointStore returns an empty store with just enough capacity for n points.
func NewPointStore(n int) Store {
	return Store{heads: make([]head, 0, n), vertices: make([]Point, 0, 2*n), paths: make([]path, 0, n), boxes: make([]Box, 0, n)}
}

// Grow makes room to add a geometry of many paths, for which the arrays would otherwise be copied again and again.
func (s *Store) Grow(g orb.Geometry) {
	c := capacityFor([]orb.Geometry{g})
	s.vertices = slices.Grow(s.vertices, c.vertices)
	s.paths = slices.Grow(s.paths, c.paths)
	s.runs = slices.Grow(s.runs, c.runs)
	s.boxes = slices.Grow(s.boxes, c.boxes)
}

// capacity is how many elements each array of a store must hold.
type capacity struct{ heads, vertices, paths, runs, boxes int }

func capacityFor(geometries []orb.Geometry) capacity {
	c := capacity{heads: len(geometries)}
	for _, g := range geometries {
		var paths, leaves int
		eachPathLength(g, func(vertices int) {
			vertices = max(vertices, 2) // a lone point is stored twice
			c.vertices += vertices
			paths++
			leaves += runCount(vertices)
		})
		c.paths += paths
		c.boxes += treeSize(leaves)
		if paths > 1 {
			c.runs += leaves
		}
	}
	return c
}

// carve takes an empty slice of capacity n off the front of an array.
func carve[T any](array *[]T, n int) []T {
	part := (*array)[:0:n]
	*array = (*array)[n:]
	return part
}
