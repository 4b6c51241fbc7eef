package points

import (
	"iter"
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
)

// MultiLayer keeps four files. A box goes to the first in which it crosses no border of a page, and
// is clipped in the last if it crosses one in each of the others. It needs a method that puts its
// borders where the data suggest, such as plop or kdb: the others give every layer the same ones.
func MultiLayer(m Method) spatialindex.Paged {
	l := &layers{}
	for i := range l.upper {
		l.upper[i] = overlapping(m, func(r Record, axis int, at float64) bool {
			crosses := straddles(r.Box, axis, at)
			if crosses {
				l.falling[i] = append(l.falling[i], r)
			}
			return crosses
		})
		l.all[i] = l.upper[i]
	}
	l.all[uppers] = Clipping(m)
	return l
}

const uppers = 3

type layers struct {
	upper [uppers]*whole
	all   [uppers + 1]spatialindex.Paged

	// falling has the boxes that are on their way down from each upper layer.
	falling [uppers][]Record

	len int
}

func (l *layers) Len() int { return l.len }

func (l *layers) Insert(id int, box geom.Box) {
	l.len++
	l.offer(0, Record{box, id})
	l.settle()
}

func (l *layers) offer(layer int, r Record) {
	if layer == uppers {
		l.all[uppers].Insert(r.ID, r.Box)
	} else if _, _, crosses := border(l.upper[layer].store, r.Box); crosses {
		l.falling[layer] = append(l.falling[layer], r)
	} else {
		l.upper[layer].store.Insert(r)
	}
}

func (l *layers) settle() {
	for layer, records := range &l.falling {
		for _, r := range records {
			l.offer(layer+1, r)
		}
		l.falling[layer] = records[:0]
	}
}

func (l *layers) Delete(id int, box geom.Box) bool {
	defer l.settle()
	for _, layer := range l.all {
		if layer.Delete(id, box) {
			l.len--
			return true
		}
	}
	return false
}

func (l *layers) Search(ids []int, r spatialindex.Relation, query geom.Box) []int {
	ids, _ = l.Select(ids, r.Range(query))
	return ids
}

func (l *layers) Select(ids []int, r spatialindex.Range) (_ []int, pages int) {
	for _, layer := range l.all {
		var read int
		ids, read = layer.Select(ids, r)
		pages += read
	}
	return ids, pages
}

// Nearest merges the sequences of the layers.
func (l *layers) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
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
		h, ok := &heads[first], false
		if !visit(h.id, h.distance) {
			return
		}
		if h.id, h.distance, ok = h.next(); !ok {
			heads = slices.Delete(heads, first, first+1)
		}
	}
}

func (l *layers) Usage() spatialindex.Usage {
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
