package points

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// Clipping cuts each box along the borders of the cells, so that a point query reads one data page.
// It costs more memory, and more time for window queries, insertions and deletions.
//
// Every kind of clipping stops at 64 pieces for one box and at 8 a box on average. Past that,
// pieces overlap the borders.
func Clipping(m Method) spatialindex.Paged {
	p := &clipped{objects: map[int]object{}}
	p.file = overlapping(m, p.evict)
	p.cut = func(piece geom.Box) (int, float64, bool) { return crossedBorder(p.file.store, piece) }
	return p
}

// ControlledClipping halves each box until no piece is wider or taller than side, and lets the
// pieces overlap the borders of pages. The side of a typical query window is a good choice. If side
// is not positive, no box is cut.
func ControlledClipping(m Method, side float64) spatialindex.Paged {
	return controlled(overlapping(m, nil), side)
}

// Hybrid joins three techniques, as the thesis proposes for PLOP hashing. It cuts boxes as
// ControlledClipping does, stores them as Centre does with Asymmetric, and also searches by the bounding
// boxes of pages. So it acts as Overlapping while boxes are small beside the cells, and groups them by
// size once they are not.
func Hybrid(m Method, side float64) spatialindex.Paged {
	return controlled(&unclipped{store: m(Layout{Dims: 4}), prune: byCone, byBounds: true}, side)
}

// controlled adds controlled clipping to an index, unless side is not positive.
func controlled(file *unclipped, side float64) spatialindex.Paged {
	if !(side > 0) {
		return file
	}
	halveLongerSide := func(b geom.Box) (axis int, at float64, ok bool) {
		width, height := b.MaxX-b.MinX, b.MaxY-b.MinY
		at = b.Centre().X
		if height > width {
			axis = 1
			at = b.Centre().Y
		}
		return axis, at, max(width, height) > side && straddles(b, axis, at)
	}
	return &clipped{file: file, objects: map[int]object{}, cut: halveLongerSide}
}

// crossedBorder finds the cell that holds the centre of b, and returns a border of it that b crosses,
// if there is one.
func crossedBorder(s Store, b geom.Box) (axis int, at float64, ok bool) {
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

// evict is the Layout.Evict of Clipping. It takes back a piece that a new border runs through, and
// queues its halves for insertion.
func (p *clipped) evict(r Record, axis int, at float64) bool {
	if !straddles(r.Box, axis, at) {
		return false
	}
	o, listed := p.objects[r.ID]
	if !listed || !p.mayCut(o) {
		return false
	}
	low, high := p.halve(&o, slices.Index(o.pieces, r.Box), axis, at)
	p.objects[r.ID] = o
	p.pending = append(p.pending, Record{low, r.ID}, Record{high, r.ID})
	return true
}
