package raster

import (
	"iter"
	"math"
	"math/bits"

	"github.com/polyq/polyq/geom"
)

// Raster approximates one shape. It is safe for concurrent use.
type Raster struct {
	// Index files store these fields as they are.
	grid
	nodes []node // the roots come first
}

type node struct {
	border, inside uint64
	first          uint32 // the child of the first border cell
	chain          chain
}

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
			return Class(n.inside >> d & 1)
		}
		if shift == 0 {
			return Border
		}
		n = &r.nodes[n.first+rank(n.border, d)]
	}
}

// Cells yields the inside and border cells. Inside cells are as large as the trie allows.
func (r *Raster) Cells() iter.Seq2[geom.Box, Class] {
	return func(yield func(geom.Box, Class) bool) {
		r.blocks(func(at block, n node) bool {
			size := math.Ldexp(1, int(at.level))
			for cells := n.border | n.inside; cells != 0; cells &= cells - 1 {
				d := bits.TrailingZeros64(cells)
				x, y := float64(at.child(d).x)*size, float64(at.child(d).y)*size
				if !yield(geom.Box{MinX: x, MinY: y, MaxX: x + size, MaxY: y + size}, Border-Class(n.inside>>d&1)) {
					return false
				}
			}
			return true
		})
	}
}

// blocks calls visit with each block that has inside cells or undivided border cells, until it returns false.
func (r *Raster) blocks(visit func(at block, n node) bool) {
	var below func(n *node, at block) bool
	below = func(n *node, at block) bool {
		if at.level == r.level {
			return n.border|n.inside == 0 || visit(at, *n)
		}
		for i, cells := n.first, n.border; cells != 0; i, cells = i+1, cells&(cells-1) {
			if !below(&r.nodes[i], at.child(bits.TrailingZeros64(cells))) {
				return false
			}
		}
		return n.inside == 0 || visit(at, node{inside: n.inside})
	}
	for i := range roots {
		if !below(&r.nodes[i], r.rootBlock(i)) {
			return
		}
	}
}
