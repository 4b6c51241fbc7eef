package processor

import (
	"math"
	"sync/atomic"

	"github.com/polyq/polyq/geom"
)

// footprint tells, without a lock, where none of a changing set of boxes lies. It is a square grid over a layer's
// extent, whose outermost cells run on without end, with a bit for each cell that some box meets. Only one
// goroutine at a time may change it.
type footprint struct {
	side           int
	origin         geom.Point
	scaleX, scaleY float64         // cells to a unit
	counts         []int32         // by cell, of the boxes that meet it
	marks          []atomic.Uint64 // a bit for each cell whose count is not 0
}

// maxFootprintSide bounds the time to add a box that covers the whole grid.
const maxFootprintSide = 256

// newFootprint returns an empty footprint, with cells several times smaller than the rows of the layer.
func newFootprint(layer summary) footprint {
	side := min(1+8*int(math.Sqrt(float64(layer.rows))), maxFootprintSide)
	return footprint{
		side:   side,
		origin: geom.Point{X: layer.box.MinX, Y: layer.box.MinY},
		scaleX: float64(side) / (layer.box.MaxX - layer.box.MinX),
		scaleY: float64(side) / (layer.box.MaxY - layer.box.MinY),
		counts: make([]int32, side*side),
		marks:  make([]atomic.Uint64, (side*side+63)/64),
	}
}

// cell returns the column and the line of the cell of p. Neither falls as a coordinate grows, whatever the
// rounding, so the cells of a box's corners enclose those of all its points.
func (f *footprint) cell(p geom.Point) (x, y int) {
	return f.clamp((p.X - f.origin.X) * f.scaleX), f.clamp((p.Y - f.origin.Y) * f.scaleY)
}

func (f *footprint) clamp(cells float64) int {
	switch {
	case cells >= float64(f.side):
		return f.side - 1
	case cells > 0:
		return int(cells)
	}
	return 0 // also for NaN, which an extent without width gives
}

// mayHold reports whether one of the boxes may hold p.
func (f *footprint) mayHold(p geom.Point) bool {
	x, y := f.cell(p)
	cell := uint(y*f.side + x)
	return f.marks[cell/64].Load()>>(cell%64)&1 != 0
}

// add adds a box if n is 1, and takes it out again if n is -1.
func (f *footprint) add(box geom.Box, n int32) {
	if box.Empty() {
		return
	}
	left, bottom := f.cell(geom.Point{X: box.MinX, Y: box.MinY})
	right, top := f.cell(geom.Point{X: box.MaxX, Y: box.MaxY})
	for y := bottom; y <= top; y++ {
		for cell := y*f.side + left; cell <= y*f.side+right; cell++ {
			f.counts[cell] += n
			switch f.counts[cell] {
			case n:
				f.marks[cell/64].Or(1 << (cell % 64))
			case 0:
				f.marks[cell/64].And(^uint64(1 << (cell % 64)))
			}
		}
	}
}
