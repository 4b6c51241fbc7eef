package points

import (
	"math"
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// Where more boxes overlap than a page holds, clipping would never end. So a box has at most
// maxPieces, and no box is cut while the boxes have meanPieces on average.
const (
	maxPieces  = 64
	meanPieces = 8
)

// pieces is any technique that stores a box as several records, whose boxes tile it. Pages are found
// by their covers, so a piece that is left uncut costs time but no answer.
type pieces struct {
	file    *whole
	objects map[int]object

	// cut returns a line that a piece should be cut along, if there is one.
	cut func(piece geom.Box) (axis int, at float64, ok bool)

	// waiting has the pieces that are listed in objects, and are yet to go into the file.
	waiting []Record

	count int
}

type object struct {
	box    geom.Box
	pieces []geom.Box
}

func (p *pieces) Len() int { return len(p.objects) }

func (p *pieces) Insert(id int, box geom.Box) {
	o := object{box, []geom.Box{box}}
	p.count++
	for done := false; !done; { // in rounds, so that the pieces are alike if a limit ends the cutting
		done = true
		for i := range len(o.pieces) {
			if axis, at, ok := p.cut(o.pieces[i]); ok && p.mayCut(o) {
				p.halve(&o, i, axis, at)
				done = false
			}
		}
	}
	p.objects[id] = o
	for _, piece := range o.pieces {
		p.waiting = append(p.waiting, Record{piece, id})
	}
	p.settle()
}

// settle files the waiting pieces, and those that this evicts in its turn.
func (p *pieces) settle() {
	for len(p.waiting) > 0 {
		last := len(p.waiting) - 1
		piece := p.waiting[last]
		p.waiting = p.waiting[:last]
		p.file.store.Insert(piece)
	}
}

func (p *pieces) mayCut(o object) bool {
	return len(o.pieces) < maxPieces && p.count < meanPieces*len(p.objects)+maxPieces
}

// halve cuts piece i, which straddles at. Each float64 point of it is in exactly one half.
func (p *pieces) halve(o *object, i, axis int, at float64) (low, high geom.Box) {
	low, high = o.pieces[i], o.pieces[i]
	_, end := rect.Side(&low, axis)
	start, _ := rect.Side(&high, axis)
	*end, *start = math.Nextafter(at, -inf), at
	o.pieces[i] = low
	o.pieces = append(o.pieces, high)
	p.count++
	return low, high
}

// straddles reports whether b has points both below at and not below it.
func straddles(b geom.Box, axis int, at float64) bool {
	low, high := rect.Side(&b, axis)
	return *low < at && at <= *high
}

func (p *pieces) Delete(id int, box geom.Box) bool {
	o, found := p.objects[id]
	if !found || o.box != box {
		return false
	}
	// A deletion too may split a page. Its pieces of o stay as they are, since o is no longer listed.
	delete(p.objects, id)
	p.count -= len(o.pieces)
	for _, piece := range o.pieces {
		p.file.store.Delete(Record{piece, id})
	}
	p.settle()
	return true
}

func (p *pieces) Search(ids []int, r spatialindex.Relation, query geom.Box) []int {
	ids, _ = p.Select(ids, r.Range(query))
	return ids
}

func (p *pieces) Select(ids []int, r spatialindex.Range) ([]int, int) {
	// Crossed ends ask for boxes that span an interval, and one point of it finds them all.
	window := r.Probe()
	window.MinX, window.MinY = min(window.MinX, window.MaxX), min(window.MinY, window.MaxY)
	start := len(ids)
	q := newQuery(ids, boxMeets)
	q.probe = window
	q.within(spatialindex.Intersects.Range(window), p.file.prune)
	ids, pages := q.run(p.file.store)

	slices.Sort(ids[start:])
	found := slices.DeleteFunc(slices.Compact(ids[start:]), func(id int) bool { return !r.Holds(p.objects[id].box) })
	return ids[:start+len(found)], pages
}

func (p *pieces) Nearest(at geom.Point, visit func(id int, distance float64) bool) {
	seen := map[int]bool{}
	p.file.Nearest(at, func(id int, distance float64) bool {
		if seen[id] {
			return true
		}
		seen[id] = true
		return visit(id, distance)
	})
}

func (p *pieces) Usage() spatialindex.Usage {
	u := p.file.Usage()
	u.Objects = len(p.objects)
	return u
}
