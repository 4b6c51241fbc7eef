package drape

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
)

// A walk goes through the paths of one result, and gives their vertices values.
type walk struct {
	*Source
	result *column.Flat
	last   stretch // the latest match
}

// drape finds the values for the vertices of made, and gives them to those of another geometry, from first on.
func (s *Source) drape(made column.Flat, to *column.Flat, first int) {
	w := walk{Source: s, result: to}
	for form, path := range made.Paths() {
		switch {
		case form == column.Ring && !s.rings:
		case arePoints(form, path):
			for i, p := range path {
				w.point(first+i, p)
			}
		default:
			w.path(first, path)
			if last := len(path) - 1; form == column.Ring && path[0] == path[last] {
				z, _ := to.ZM(first)
				to.SetZM(first+last, z, math.NaN()) // it may start where two edges of the source cross, at two heights
			}
		}
		first += len(path)
	}
}

// path drapes a line or a ring. A vertex has the values of the edge that ends there, or else of the one that starts.
func (w *walk) path(first int, path []orb.Point) {
	matched := false // the previous edge lies along the source
	for i := 1; i < len(path); i++ {
		p, q := path[i-1], path[i]
		var next stretch
		found := false
		if matched {
			next, found = w.follow(w.last, p, q)
		}
		if !found {
			next, found = w.search(p, q, w.last.to)
		}
		switch {
		case found:
			w.fill(first+i-1, next.from)
			w.fill(first+i, next.to)
			w.last = next
		case !matched:
			w.point(first+i-1, p)
		}
		matched = found
	}
	if !matched {
		w.point(first+len(path)-1, path[len(path)-1])
	}
}

// point drapes a vertex by itself.
func (w *walk) point(vertex int, p orb.Point) {
	if at, found := w.search(p, p, w.last.to); found {
		w.fill(vertex, at.from)
		w.last = at
		return
	}
	if !w.anywhere {
		return
	}
	if at, found := w.nearest(p); found {
		w.fill(vertex, at)
	}
}

// fill gives a vertex those of the values at a place that it does not have yet.
func (w *walk) fill(vertex int, at place) {
	z, m := w.valuesAt(at)
	oldZ, oldM := w.result.ZM(vertex)
	if !math.IsNaN(oldZ) {
		z = oldZ
	}
	if !math.IsNaN(oldM) {
		m = oldM
	}
	w.result.SetZM(vertex, z, m)
}
