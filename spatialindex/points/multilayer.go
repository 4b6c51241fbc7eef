package points

import (
	"iter"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// MultiLayer is the multi-layer technique. It keeps four indexes of the same space, called layers, each
// with cell borders of its own. A box goes to the first layer in which it crosses no border, and is
// clipped in the last if it crosses one in each of the others. A search reads all four.
//
// It needs a method that puts its borders where the data suggest, such as plop or kdb: the others give
// every layer the same ones.
func MultiLayer(m Method) spatialindex.Paged {
	l := &multiLayer{}
	for i := range l.upper {
		l.upper[i] = overlapping(m, func(r Record, axis int, at float64) bool {
			crosses := straddles(r.Box, axis, at)
			if crosses {
				l.displaced[i] = append(l.displaced[i], r)
			}
			return crosses
		})
		l.all[i] = l.upper[i]
	}
	l.all[upperLayers] = Clipping(m)
	return l
}

// upperLayers is the number of layers that store boxes unclipped.
const upperLayers = 3

type multiLayer struct {
	upper [upperLayers]*unclipped
	all   [upperLayers + 1]spatialindex.Paged // the upper layers, then the one that clips

	// displaced has, for each upper layer, the boxes that cross one of its borders and are yet to be
	// offered to the next.
	displaced [upperLayers][]Record

	len int
}

func (l *multiLayer) Len() int { return l.len }

func (l *multiLayer) Insert(id int, box geom.Box) {
	l.len++
	l.offer(0, Record{box, id})
	l.insertPending()
}

// offer inserts r in a layer, or lists it as displaced if it crosses a border there.
func (l *multiLayer) offer(layer int, r Record) {
	if layer == upperLayers {
		l.all[upperLayers].Insert(r.ID, r.Box)
		return
	}
	store := l.upper[layer].store
	if _, _, crosses := crossedBorder(store, r.Box); crosses {
		l.displaced[layer] = append(l.displaced[layer], r)
	} else {
		store.Insert(r)
	}
}

// insertPending moves the displaced boxes down, layer by layer, until each has been stored.
func (l *multiLayer) insertPending() {
	for layer, records := range &l.displaced {
		for _, r := range records {
			l.offer(layer+1, r)
		}
		l.displaced[layer] = records[:0]
	}
}

func (l *multiLayer) Delete(id int, box geom.Box) bool {
	defer l.insertPending() // a deletion too may split a page, and so displace boxes
	for _, layer := range l.all {
		if layer.Delete(id, box) {
			l.len--
			return true
		}
	}
	return false
}

func (l *multiLayer) Search(ids []int, r spatialindex.Relation, query geom.Box) []int {
	ids, _ = l.Select(ids, r.Range(query))
	return ids
}

func (l *multiLayer) Select(ids []int, r spatialindex.Range) (_ []int, pages int) {
	for _, layer := range l.all {
		var read int
		ids, read = layer.Select(ids, r)
		pages += read
	}
	return ids, pages
}

// Nearest merges the sequences of the layers.
func (l *multiLayer) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	type head struct {
		id       int
		distance float64
		next     func() (int, float64, bool)
	}
	var heads []head
	for _, layer := range l.all {
		next, stop := iter.Pull2(func(yield func(int, float64) bool) { layer.Nearest(p, yield) })
		defer stop()
		if id, distance, ok := next(); ok {
			heads = append(heads, head{id, distance, next})
		}
	}
	for len(heads) > 0 {
		first := 0
		for i, h := range heads {
			if h.distance < heads[first].distance {
				first = i
			}
		}
		h := &heads[first]
		if !visit(h.id, h.distance) {
			return
		}
		var ok bool
		h.id, h.distance, ok = h.next()
		if !ok {
			heads = slices.Delete(heads, first, first+1)
		}
	}
}

func (l *multiLayer) Usage() spatialindex.Usage {
	sum := spatialindex.Usage{Objects: l.len}
	for _, layer := range l.all {
		u := layer.Usage()
		sum.Records += u.Records
		sum.DataPages += u.DataPages
		sum.DirectoryPages += u.DirectoryPages
		sum.PageSize = u.PageSize
	}
	return sum
}
