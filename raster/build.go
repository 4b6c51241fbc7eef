package raster

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/polyq/polyq/internal/geom"
)

// A raster is built in two passes.
//
// The first walks the paths from cell to cell (walk.go). It marks each cell that they pass through as a border
// cell, and notes for each cell whether they cross its lower side an odd number of times.
//
// The second copies the trie into its compact form, and fills the interior by the even-odd rule, as a scanline
// fill does: a cell that is no border cell is inside if the lower sides of the cells to its left are crossed an
// odd number of times in all. That holds at every level, so a large inside cell is filled at once, and the
// time follows the length of the boundary, not the area.

// New returns the raster of a shape. Its finest cells are about as large as the shape's edges. It
// returns nil for a shape that is empty, has [geom.Shape.Members], or has coordinates beyond about 10³⁰⁰.
func New(shape *geom.Shape) *Raster { return withCells(shape, shapeCell(len(shape.Vertices()))) }

// ForPoints is [New] with finer cells, for a shape that is to be asked about many points. Few of those then fall in a
// border cell, even of a triangle.
func ForPoints(shape *geom.Shape) *Raster {
	const mostCells = 2048 // along the boundary of a shape with few edges
	return withCells(shape, min(float64(len(shape.Vertices()))/mostCells, 0.5))
}

// withCells returns the raster whose finest cells are at least a fraction of the mean edge.
func withCells(shape *geom.Shape, fraction float64) *Raster {
	if shape.Members() != nil {
		return nil
	}
	b := builders.Get().(*builder)
	defer builders.Put(b)
	if !b.build(shape, cellLevel(shape, fraction*meanEdge(shape))) {
		return nil
	}
	return &Raster{b.grid, slices.Clone(b.nodes)}
}

// shapeCell returns the least size of the finest cells as a fraction of the mean edge; they may be up to
// eight times that. A large shape is asked about boxes that span many of its edges, so coarse cells do,
// and cost little. A small one needs finer cells to have any inside it.
func shapeCell(vertices int) float64 {
	n := float64(vertices)
	return min(max(n/640, min(n/96, 0.35)), 2)
}

var builders = sync.Pool{New: func() any { return new(builder) }}

// builder holds the raster that is being built, and memory that one build leaves to the next.
type builder struct {
	Raster
	trie  mutableTrie
	marks []marks // by node of trie
	// parity is the state of the fill: a mask for each level, finest first, and each row of blocks. It has the
	// rows of cells that are inside at the right side of the last block that was filled in that row.
	parity [][]uint64

	here *marks // of the block that the walk is in
}

// marks are what the walk has found in a block.
type marks struct {
	border  uint64
	crossed uint64 // the cells whose lower side the boundary crosses an odd number of times
}

// travel returns the Manhattan length of the paths, which is about how many cells of side 1 they pass through.
func travel(shape *geom.Shape) float64 {
	var across, up float64
	for i := range shape.NumPaths() {
		first, end := shape.Path(i)
		p := shape.Vertices()[first]
		for _, q := range shape.Vertices()[first+1 : end] {
			across += math.Abs(q.X - p.X)
			up += math.Abs(q.Y - p.Y)
			p = q
		}
	}
	return across + up
}

func meanEdge(shape *geom.Shape) float64 { return travel(shape) / float64(len(shape.Vertices())) }

// cellLevel returns the level for the finest cells of a shape. They are larger than size, and their blocks nest
// with those of every other raster.
func cellLevel(shape *geom.Shape, size float64) int64 {
	box := shape.Box()
	// Parts that lie far apart get larger cells, so that the rows of the grid stay in proportion to the vertices.
	extent := max(box.MaxX-box.MinX, box.MaxY-box.MinY)
	size = max(size, extent/(rowsPerVertex*float64(len(shape.Vertices()))))
	return roundUp(max(levelOf(size), finestLevel(box)), minLevel)
}

const rowsPerVertex = 32

// build makes the raster of a shape, which is valid until the next call, and reports whether there is one.
func (b *builder) build(shape *geom.Shape, level int64) bool {
	if shape.NumPaths() == 0 || level > maxLevel {
		return false
	}
	b.grid = newGrid(shape.Box(), level)
	b.marks = b.marks[:0]
	b.trie.reset()
	for _, path := range shape.Paths() {
		b.walk(path)
	}
	b.finish(shape.Dimension() == geom.Areas)
	return true
}

// finish is the second pass. Only polygons have an interior to fill.
func (b *builder) finish(fill bool) {
	levels := int(b.height()/blockBits) + 1
	b.parity = slices.Grow(b.parity[:0], levels)[:levels]
	for i := range b.parity {
		shift := (i + 1) * blockBits
		rows := b.cell(b.box.MaxY)>>shift - b.cell(b.box.MinY)>>shift + 1
		b.parity[i] = append(b.parity[i][:0], make([]uint64, rows)...)
	}
	b.nodes = append(b.nodes[:0], make([]node, roots)...)
	for i := range roots {
		if b.trie.nodes[i].children != 0 || b.marks[i].border != 0 {
			b.emit(uint32(i), uint32(i), b.rootBlock(i), fill)
		}
	}
}

// emit copies b.trie.nodes[from], which is the block at, to b.nodes[to], and appends all that lies below it.
// It returns 1 if the block's lower side is crossed an odd number of times, and otherwise 0.
//
// It goes through the children in z-order, which meets the blocks of any one row from left to right. That
// is the order that the fill needs.
func (b *builder) emit(from, to uint32, at block, fill bool) (odd uint64) {
	m := &b.marks[from]
	first := uint32(len(b.nodes))
	if children := b.trie.nodes[from].children; children != 0 {
		m.border = children
		b.nodes = append(b.nodes, make([]node, bits.OnesCount64(children))...)
		for next := first; children != 0; children &= children - 1 {
			d := bits.TrailingZeros64(children)
			m.crossed |= b.emit(b.trie.child(from, d), next, at.child(d), fill) << d
			next++
		}
	}
	var inside uint64
	if fill {
		shift := at.level - b.level
		lowestRow := b.cell(b.box.MinY) >> (shift + blockBits)
		inside = fillBlock(m.crossed, &b.parity[shift/blockBits][at.y-lowestRow])
	}
	b.nodes[to] = node{border: m.border, inside: inside &^ m.border, first: first}
	crossedBelow := m.crossed &^ rowsFrom[1]
	return uint64(bits.OnesCount64(crossedBelow) & 1)
}

// fillBlock applies the even-odd rule to a block, and returns the cells that are inside unless they are border
// cells. Each crossed cell flips its row from there to the right. Parity has the rows that are inside at the
// block's left side, and is updated to those at its right.
func fillBlock(crossed uint64, parity *uint64) (inside uint64) {
	inside = *parity
	for ; crossed != 0; crossed &= crossed - 1 {
		d := bits.TrailingZeros64(crossed)
		row := rowsFrom[rowOf[d]] &^ rowsFrom[rowOf[d]+1]
		inside ^= row & columnsFrom[columnOf[d]]
		*parity ^= row
	}
	return inside
}
