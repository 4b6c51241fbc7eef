package points

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// Overlapping stores each box under its centre, and searches by the bounding boxes of the pages, which
// overlap. It is quick for small boxes, but large ones make the bounding boxes large.
func Overlapping(m Method) spatialindex.Paged { return overlapping(m, nil) }

// Corner stores each box as a point of four dimensions, its two corners. Every query is then a range
// of keys. The points crowd along a diagonal, which suits the trees and not the grids.
func Corner(m Method, p Partition) spatialindex.Paged {
	return &unclipped{store: m(Layout{Dims: 4, Partition: p, corners: true}), prune: byKeys}
}

// Centre stores each box as a point of four dimensions, its centre and half its sides. The keys that
// answer a query then form a cone, since a larger box reaches the query from further away.
func Centre(m Method, p Partition) spatialindex.Paged {
	return &unclipped{store: m(Layout{Dims: 4, Partition: p}), prune: byCone}
}

func overlapping(m Method, evict func(Record, int, float64) bool) *unclipped {
	return &unclipped{store: m(Layout{Dims: 2, Evict: evict}), byBounds: true}
}

// unclipped implements the techniques that store a box as one record.
type unclipped struct {
	store    Store
	prune    pruning // how searches rule pages out by their keys
	byBounds bool    // whether they also rule pages out by their bounding boxes
	len      int
}

func (w *unclipped) Len() int { return w.len }

func (w *unclipped) Insert(id int, box geom.Box) {
	w.len++
	w.store.Insert(Record{box, id})
}

func (w *unclipped) Delete(id int, box geom.Box) bool {
	found := w.store.Delete(Record{box, id})
	if found {
		w.len--
	}
	return found
}

func (w *unclipped) Search(ids []int, r spatialindex.Relation, query geom.Box) []int {
	if r != spatialindex.Intersects || !w.byBounds {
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

func (w *unclipped) Select(ids []int, r spatialindex.Range) ([]int, int) {
	q := newQuery(ids, boxInRange)
	q.within(r, w.prune)
	if w.byBounds {
		q.probe = r.Probe()
	}
	return q.run(w.store)
}

func (w *unclipped) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	w.store.Nearest(p, visit)
}

func (w *unclipped) Usage() spatialindex.Usage { return w.store.Usage() }
