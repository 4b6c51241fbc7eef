package geom

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/pages"
)

// NewStores returns an empty store for each group of geometries, with just enough room to add them. The
// stores share a few large arrays, which are much quicker to fill than many small ones.
func NewStores(groups ...[]orb.Geometry) []Store {
	rooms := make([]room, len(groups))
	var all room
	for i, group := range groups {
		r := roomFor(group)
		rooms[i], all = r, room{all.heads + r.heads, all.vertices + r.vertices, all.paths + r.paths, all.runs + r.runs, all.boxes + r.boxes}
	}
	rest := Store{
		heads: pages.Make[head](all.heads), vertices: pages.Make[Point](all.vertices), paths: pages.Make[path](all.paths),
		runs: pages.Make[run](all.runs), boxes: pages.Make[Box](all.boxes),
	}
	stores := make([]Store, len(groups))
	for i, r := range rooms {
		stores[i] = Store{
			heads: carve(&rest.heads, r.heads), vertices: carve(&rest.vertices, r.vertices), paths: carve(&rest.paths, r.paths),
			runs: carve(&rest.runs, r.runs), boxes: carve(&rest.boxes, r.boxes),
		}
	}
	return stores
}

// room is the lengths of a store's arrays.
type room struct{ heads, vertices, paths, runs, boxes int }

func roomFor(geometries []orb.Geometry) room {
	r := room{heads: len(geometries)}
	for _, g := range geometries {
		paths, leaves := 0, 0
		eachPath(g, func(_ Dimension, line []orb.Point, _ uint32) {
			n := max(len(line), 2)
			r.vertices, paths, leaves = r.vertices+n, paths+1, leaves+(n+runLength-2)/runLength
		})
		r.paths, r.boxes = r.paths+paths, r.boxes+treeSize(leaves)
		if paths > 1 {
			r.runs += leaves
		}
	}
	return r
}

// carve takes an empty slice with room for n elements off the front of an array.
func carve[T any](array *[]T, n int) []T {
	part := (*array)[:0:n]
	*array = (*array)[n:]
	return part
}
