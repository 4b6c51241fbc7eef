package points

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// Where more boxes overlap than a page holds, clipping would never end. So a box has at most
// maxPieces, and no box is cut while the boxes have meanPieces on average.
const (
	maxPieces  = 64
	meanPieces = 8
)

// clipped implements the techniques that store a box as several records, whose boxes tile it. A search
// finds pieces, removes the repeats among their ids, and tests the original boxes. Pages are found by
// their bounding boxes, so a piece that is left uncut costs time but loses no answer.
type clipped struct {
	file    *unclipped // of the pieces
	objects map[int]object

	// cut returns a line that a piece should be cut along, if there is one.
	cut func(piece geom.Box) (axis int, at float64, ok bool)

	// pending has the pieces that are listed in objects, and are yet to go into the file. Evictions
	// happen in the middle of a split, when the store cannot take an insertion.
	pending []Record

	count int // of the pieces of all objects
}

// object is a box as it was inserted, and the pieces that it is stored as.
type object struct {
	box    geom.Box
	pieces []geom.Box
}

func (p *clipped) Len() int { return len(p.objects) }

func (p *clipped) Insert(id int, box geom.Box) {
	o := object{box, []geom.Box{box}}
	p.count++
	// Cut in rounds, so that the pieces are alike in size if a limit ends the cutting.
	for done := false; !done; {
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
		p.pending = append(p.pending, Record{piece, id})
	}
	p.insertPending()
}

// insertPending inserts the pending pieces, and any that those insertions evict.
func (p *clipped) insertPending() {
	for len(p.pending) > 0 {
		last := len(p.pending) - 1
		piece := p.pending[last]
		p.pending = p.pending[:last]
		p.file.store.Insert(piece)
	}
}

func (p *clipped) mayCut(o object) bool {
	return len(o.pieces) < maxPieces && p.count < meanPieces*len(p.objects)+maxPieces
}

// halve cuts piece i, which straddles at. Each float64 point of it is in exactly one half.
func (p *clipped) halve(o *object, i, axis int, at float64) (low, high geom.Box) {
	low, high = o.pieces[i], o.pieces[i]
	_, end := rect.Side(&low, axis)
	start, _ := rect.Side(&high, axis)
	*end = math.Nextafter(at, -inf)
	*start = at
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

func (p *clipped) Delete(id int, box geom.Box) bool {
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
	p.insertPending()
	return true
}

func (p *clipped) Search(ids []int, r spatialindex.Relation, query geom.Box) []int {
	ids, _ = p.Select(ids, r.Range(query))
	return ids
}

func (p *clipped) Select(ids []int, r spatialindex.Range) ([]int, int) {
	// An inverted probe asks for boxes that span an interval. No single piece need span it, but each
	// such box has a piece at any one point of it, so search at one end.
	window := r.Probe()
	window.MinX = min(window.MinX, window.MaxX)
	window.MinY = min(window.MinY, window.MaxY)
	start := len(ids)
	q := newQuery(ids, boxMeets)
	q.probe = window
	q.within(spatialindex.Intersects.Range(window), p.file.prune)
	ids, pages := q.run(p.file.store)

	slices.Sort(ids[start:])
	distinct := slices.Compact(ids[start:])
	found := slices.DeleteFunc(distinct, func(id int) bool { return !r.Holds(p.objects[id].box) })
	return ids[:start+len(found)], pages
}

func (p *clipped) Nearest(at geom.Point, visit func(id int, distance float64) bool) {
	seen := map[int]bool{}
	p.file.Nearest(at, func(id int, distance float64) bool {
		if seen[id] {
			return true
		}
		seen[id] = true
		return visit(id, distance)
	})
}

func (p *clipped) Usage() spatialindex.Usage {
	u := p.file.Usage()
	u.Objects = len(p.objects)
	return u
}
