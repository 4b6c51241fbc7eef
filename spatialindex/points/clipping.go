package points

import (
	"math"
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
)

// Clipping cuts each box along the borders of the pages, so that a point query reads one data page.
// The price is room, and time for windows, insertions and deletions.
//
// Every kind of clipping stops at 64 pieces for one box and at 8 a box on average. Past that,
// pieces overlap the borders.
func Clipping(m Method) spatialindex.Paged {
	p := &pieces{objects: map[int]object{}}
	p.file = overlapping(m, p.evict)
	p.cut = func(piece geom.Box) (int, float64, bool) { return border(p.file.store, piece) }
	return p
}

// ControlledClipping halves each box until no piece is wider or taller than side, and lets the
// pieces overlap the borders of pages. The side of a typical query window is a good choice. If side
// is not positive, no box is cut.
func ControlledClipping(m Method, side float64) spatialindex.Paged {
	return controlled(overlapping(m, nil), side)
}

// Hybrid joins three techniques, as the thesis proposes for PLOP hashing. It cuts boxes as
// ControlledClipping does, files them as Centre does with Asymmetric, and searches by the covers too.
// So it is Overlapping while boxes are small beside the cells, and sorts them by size once they are not.
func Hybrid(m Method, side float64) spatialindex.Paged {
	return controlled(&whole{store: m(Layout{Dims: 4}), prune: byCone, byCover: true}, side)
}

func controlled(file *whole, side float64) spatialindex.Paged {
	if !(side > 0) {
		return file
	}
	return &pieces{file: file, objects: map[int]object{}, cut: func(b geom.Box) (axis int, at float64, ok bool) {
		width, height, at := b.MaxX-b.MinX, b.MaxY-b.MinY, b.Centre().X
		if height > width {
			axis, at = 1, b.Centre().Y
		}
		return axis, at, max(width, height) > side && straddles(b, axis, at)
	}}
}

// border returns a border that a box reaches over, of the cell of its centre, if there is one.
func border(s Store, b geom.Box) (axis int, at float64, ok bool) {
	low, high := s.Cell(Key{b.Centre().X, b.Centre().Y})
	for axis := range 2 {
		for _, at := range [...]float64{low[axis], math.Nextafter(high[axis], inf)} {
			if straddles(b, axis, at) {
				return axis, at, true
			}
		}
	}
	return 0, 0, false
}

// evict takes back a piece that a new border runs through, and leaves its halves waiting.
func (p *pieces) evict(r Record, axis int, at float64) bool {
	if !straddles(r.Box, axis, at) {
		return false
	}
	o, listed := p.objects[r.ID]
	if !listed || !p.mayCut(o) {
		return false
	}
	low, high := p.halve(&o, slices.Index(o.pieces, r.Box), axis, at)
	p.objects[r.ID] = o
	p.waiting = append(p.waiting, Record{low, r.ID}, Record{high, r.ID})
	return true
}
