package points

import (
	"math"
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// Clipping cuts each box along the borders of the pages, so that a point query reads one data page.
// The price is room, and time for windows, insertions and deletions.
//
// Every kind of clipping stops at 64 pieces for one box and at 8 a box on average. Past that,
// pieces overlap the borders.
func Clipping(m Method) spatialindex.Paged {
	p := &pieces{objects: map[int]object{}}
	p.file = overlapping(m, p.divide)
	p.cut = func(piece Record) (int, float64, bool) { return border(p.file.store, piece) }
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
	return controlled(&whole{store: m(Layout{Dims: 4}), key: centreAndExtent, prune: byCone, byCover: true}, side)
}

func controlled(file *whole, side float64) spatialindex.Paged {
	if !(side > 0) {
		return file
	}
	return &pieces{file: file, objects: map[int]object{}, cut: func(piece Record) (int, float64, bool) {
		b, axis := piece.Box, 0
		width, height := b.MaxX-b.MinX, b.MaxY-b.MinY
		if height > width {
			axis = 1
		}
		return axis, piece.Key[axis], max(width, height) > side && straddles(b, axis, piece.Key[axis])
	}}
}

// border returns a border of the cell of r that the box of r reaches over, if there is one.
func border(s Store, r Record) (axis int, at float64, ok bool) {
	low, high := s.Cell(r.Key)
	for axis := range 2 {
		for _, at := range [...]float64{low[axis], math.Nextafter(high[axis], inf)} {
			if straddles(r.Box, axis, at) {
				return axis, at, true
			}
		}
	}
	return 0, 0, false
}

// divide cuts the pieces that a new border runs through.
func (p *pieces) divide(page []Record, axis int, at float64) []Record {
	// The centre of a piece may lie outside the cell, but nothing between these two can.
	least, greatest := math.Nextafter(at, -inf), at
	for _, r := range page {
		least, greatest = min(least, r.Key[axis]), max(greatest, r.Key[axis])
	}
	half := func(r Record, box geom.Box) Record {
		low, high := rect.Side(&box, axis)
		r.Box, r.Key[axis] = box, min(max(middle(*low, *high), least), greatest)
		return r
	}
	for i := range len(page) {
		r := page[i]
		if !straddles(r.Box, axis, at) {
			continue
		}
		if o, listed := p.objects[r.ID]; listed && p.mayCut(o) {
			low, high := halves(r.Box, axis, at)
			page = append(page, half(r, high))
			page[i] = half(r, low)
			p.replace(&o, slices.Index(o.pieces, r), page[i], page[len(page)-1])
			p.objects[r.ID] = o
		}
	}
	return page
}
