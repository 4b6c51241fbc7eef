package raster

import (
	"iter"
	"math"
	"math/bits"

	"github.com/polyq/polyq/internal/geom"
)

// Raster approximates one shape. It is safe for concurrent use.
type Raster struct {
	grid
	nodes []node // the roots come first
}

// node is one block of the trie. A cell that is in neither mask is outside. Above the finest level, each
// border cell has a child node that divides it. The children lie together, in the order of their digits.
type node struct {
	border, inside uint64
	first          uint32 // the index of the first child
}

// child returns the node that divides the border cell of n with digit d.
func (r *Raster) child(n *node, d uint) *node { return &r.nodes[n.first+rank(n.border, d)] }

// Class is what a cell is to a shape.
type Class uint8

// The classes.
const (
	Outside Class = iota
	Inside        // wholly in the interior of a polygon
	Border
)

// At returns the class of the finest cell that holds p.
func (r *Raster) At(p geom.Point) Class {
	if !r.box.Covers(p.Box()) {
		return Outside
	}
	x, y := r.cell(p.X), r.cell(p.Y)
	n := &r.nodes[r.root(x, y)]
	for shift := r.height(); ; shift -= blockBits {
		d := digit(x>>(shift&63), y>>(shift&63))
		if n.border>>d&1 == 0 {
			return Class(n.inside >> d & 1) // Inside or Outside
		}
		if shift == 0 {
			return Border
		}
		n = r.child(n, d)
	}
}

// Cells yields the inside and border cells. Inside cells are as large as the trie allows.
func (r *Raster) Cells() iter.Seq2[geom.Box, Class] {
	return func(yield func(geom.Box, Class) bool) {
		for i := range roots {
			if !r.cells(&r.nodes[i], r.rootBlock(i), yield) {
				return
			}
		}
	}
}

// cells yields the cells of node n, which is the block at, and of all below it. It returns false if yield does.
func (r *Raster) cells(n *node, at block, yield func(geom.Box, Class) bool) bool {
	size := math.Ldexp(1, int(at.level))
	for cells := n.border | n.inside; cells != 0; cells &= cells - 1 {
		d := bits.TrailingZeros64(cells)
		cell := at.child(d)
		class := Border
		if n.inside>>d&1 != 0 {
			class = Inside
		}
		if class == Border && at.level > r.level {
			if !r.cells(r.child(n, uint(d)), cell, yield) {
				return false
			}
			continue
		}
		x, y := float64(cell.x)*size, float64(cell.y)*size
		if !yield(geom.Box{MinX: x, MinY: y, MaxX: x + size, MaxY: y + size}, class) {
			return false
		}
	}
	return true
}
