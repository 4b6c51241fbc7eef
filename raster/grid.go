package raster

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// Cells of level n have side 2^n, and are numbered by column and row from the origin. A block is 8 by 8
// cells, and is itself one cell of level n+3. So a column or row number becomes that of a coarser level by
// a right shift, which rounds down for negative numbers too. A variable named shift is such a difference of
// levels, counted from a grid's finest cells.

// grid is the part of the plane that a trie covers: 2 by 2 root blocks, since a box that straddles an
// axis fits in no single block.
type grid struct {
	box         geom.Box
	size, scale float64 // of the finest cells, and its inverse
	level, top  int64   // the finest cells have side 2^level, those of the roots 2^top
	rootX       int64   // the lower left root, counted in blocks of its size
	rootY       int64
}

const (
	roots = 4
	// Within these levels cell corners are doubles, and Orient works on them without overflow.
	minLevel, maxLevel = -960, 960
)

// finestLevel returns the finest level allowed for a box. Its columns and rows then have numbers below 2⁴⁸,
// which are exact as doubles.
func finestLevel(box geom.Box) int64 {
	furthest := geom.Magnitude(box)
	return max(levelOf(furthest)-48, minLevel)
}

// levelOf returns the level of the smallest cells that are larger than size.
func levelOf(size float64) int64 {
	_, exponent := math.Frexp(min(max(size, 0x1p-1000), math.MaxFloat64))
	return int64(exponent)
}

// roundUp returns the least level, from the given one up, that differs from other by a multiple of blockBits.
// Only then do the blocks of the two levels nest.
func roundUp(level, other int64) int64 { return level + ((other-level)%blockBits+blockBits)%blockBits }

// newGrid returns the grid over a box with finest cells of the given level, and the smallest roots that cover it.
func newGrid(box geom.Box, level int64) grid {
	g := grid{box: box, size: math.Ldexp(1, int(level)), scale: math.Ldexp(1, -int(level)), level: level}
	x0, y0 := g.cell(box.MinX), g.cell(box.MinY)
	x1, y1 := g.cell(box.MaxX), g.cell(box.MaxY)
	shift := int64(blockBits)
	for (x1>>shift)-(x0>>shift) > 1 || (y1>>shift)-(y0>>shift) > 1 {
		shift += blockBits
	}
	g.top = level + shift - blockBits
	g.rootX, g.rootY = x0>>shift, y0>>shift
	return g
}

// cell returns the column or row of the finest cell that holds a coordinate of the box.
func (g *grid) cell(v float64) int64 {
	i := int64(math.Floor(v * g.scale))
	if i == 0 && v < 0 {
		return -1 // the scaling has underflowed
	}
	return i
}

// height is the shift from the finest cells to those of the roots.
func (g *grid) height() uint { return uint(g.top-g.level) & 63 }

// root returns the index of the root that holds one of the finest cells.
func (g *grid) root(x, y int64) uint32 {
	shift := (g.height() + blockBits) & 63
	return uint32(x>>shift - g.rootX + 2*(y>>shift-g.rootY))
}

// block names 8 by 8 cells of side 2^level. X and y count such blocks from the origin.
type block struct{ x, y, level int64 }

// rootBlock returns root i. The roots are numbered lower left, lower right, upper left, upper right.
func (g *grid) rootBlock(i int) block {
	return block{g.rootX + int64(i&1), g.rootY + int64(i>>1), g.top}
}

// rootOf is the inverse of rootBlock.
func (g *grid) rootOf(b block) uint32 { return uint32(b.x - g.rootX + 2*(b.y-g.rootY)) }

func (b block) parent() block { return block{b.x >> blockBits, b.y >> blockBits, b.level + blockBits} }

// child returns the block that divides the cell with digit d.
func (b block) child(d int) block {
	return block{b.x<<blockBits | columnOf[d], b.y<<blockBits | rowOf[d], b.level - blockBits}
}
