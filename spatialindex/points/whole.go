package points

import (
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
)

// Overlapping files each box under its centre, and searches by the covers of the pages, which
// overlap. It is quick for small boxes, but large ones widen the covers.
func Overlapping(m Method) spatialindex.Paged { return overlapping(m, nil) }

// Corner files each box as a point of four dimensions, its two corners. Every query is then a range
// of keys. The points crowd along a diagonal, which suits the trees and not the grids.
func Corner(m Method, p Partition) spatialindex.Paged {
	return &whole{store: m(Layout{Dims: 4, Partition: p, corners: true}), prune: byKeys}
}

// Centre files each box as a point of four dimensions, its centre and half its sides. Every query is
// then a cone of keys.
func Centre(m Method, p Partition) spatialindex.Paged {
	return &whole{store: m(Layout{Dims: 4, Partition: p}), prune: byCone}
}

func overlapping(m Method, evict func(Record, int, float64) bool) *whole {
	return &whole{store: m(Layout{Dims: 2, Evict: evict}), byCover: true}
}

// whole is any technique that stores a box as one record.
type whole struct {
	store   Store
	prune   prune
	byCover bool
	len     int
}

func (w *whole) Len() int { return w.len }

func (w *whole) Insert(id int, box geom.Box) {
	w.len++
	w.store.Insert(Record{box, id})
}

func (w *whole) Delete(id int, box geom.Box) bool {
	found := w.store.Delete(Record{box, id})
	if found {
		w.len--
	}
	return found
}

func (w *whole) Search(ids []int, r spatialindex.Relation, query geom.Box) []int {
	if r != spatialindex.Intersects || !w.byCover {
		ids, _ = w.Select(ids, r.Range(query))
		return ids
	}
	q := newQuery(ids, boxMeets)
	q.probe = query
	if w.prune != never {
		q.within(r.Range(query), w.prune)
	}
	ids, _ = q.run(w.store)
	return ids
}

func (w *whole) Select(ids []int, r spatialindex.Range) ([]int, int) {
	q := newQuery(ids, boxInRange)
	q.within(r, w.prune)
	if w.byCover {
		q.probe = r.Probe()
	}
	return q.run(w.store)
}

func (w *whole) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	w.store.Nearest(p, visit)
}

func (w *whole) Usage() spatialindex.Usage { return w.store.Usage() }
