package raster

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/polyq/polyq/geom"
)

// New returns the raster of a shape. Its finest cells are about as large as the shape's edges. It
// returns nil for a shape that is empty, or has coordinates beyond about 10³⁰⁰.
func New(shape *geom.Shape) *Raster {
	b := builders.Get().(*builder)
	defer builders.Put(b)
	if !b.build(shape, cellLevel(shape, shapeCell(len(shape.Vertices()))*meanEdge(shape), minLevel)) {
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

// builder walks the boundary from cell to cell, and then classifies the gaps by parity.
type builder struct {
	Raster
	draft  draft
	marks  []marks // by draft node
	visits []visit
	parity [][]uint64

	here  *marks // where the walk is
	start int32  // the first edge of its path
}

// marks are what the walk has found in a block.
type marks struct {
	block
	border  uint64
	crossed uint64 // the cells whose lower side the boundary crosses an odd number of times
	inside  uint64
	latest  int32 // of the visits, or 0
}

// travel returns how far the paths run along the axes, and so how many cells of side 1 they pass through.
func travel(shape *geom.Shape) float64 {
	var across, up float64
	for i := range shape.NumPaths() {
		first, end := shape.Path(i)
		p := shape.Vertices()[first]
		for _, q := range shape.Vertices()[first+1 : end] {
			across, up, p = across+math.Abs(q.X-p.X), up+math.Abs(q.Y-p.Y), q
		}
	}
	return across + up
}

func meanEdge(shape *geom.Shape) float64 { return travel(shape) / float64(len(shape.Vertices())) }

// cellLevel returns a level for the cells of a shape, of at least the size, that make blocks with those of the floor level.
func cellLevel(shape *geom.Shape, size float64, floor int64) int64 {
	box := shape.Box()
	// Far-flung parts get larger cells, so that the rows of the grid stay in proportion to the vertices.
	size = max(size, max(box.MaxX-box.MinX, box.MaxY-box.MinY)/(rowsPerVertex*float64(len(shape.Vertices()))))
	return roundUp(max(levelOf(size), finestLevel(box), floor), floor)
}

const rowsPerVertex = 32

// build makes the raster of a shape, which is valid until the next call, and reports whether there is one.
func (b *builder) build(shape *geom.Shape, level int64) bool {
	if shape.NumPaths() == 0 || level > maxLevel {
		return false
	}
	b.grid, b.marks, b.visits = newGrid(shape.Box(), level), b.marks[:0], append(b.visits[:0], visit{})
	b.draft.reset()
	for first, path := range shape.Paths() {
		b.walk(path, int32(first))
	}
	b.finish(shape.Dimension() == geom.Areas)
	return true
}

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
		if b.draft.nodes[i].children|b.marks[i].border != 0 {
			b.emit(uint32(i), uint32(i), b.rootBlock(i), fill)
		}
	}
}

// emit copies a draft node into place, and returns whether its lower side is crossed an odd number of
// times. Z-order meets the blocks of any one row from left to right, so parity can carry from each to
// the next the rows that are then inside.
func (b *builder) emit(from, to uint32, at block, fill bool) (odd uint64) {
	m, first := &b.marks[from], uint32(len(b.nodes))
	if children := b.draft.nodes[from].children; children != 0 {
		m.block, m.border = at, children
		b.nodes = append(b.nodes, make([]node, bits.OnesCount64(children))...)
		for i := first; children != 0; i, children = i+1, children&(children-1) {
			d := bits.TrailingZeros64(children)
			m.crossed |= b.emit(b.draft.child(from, d), i, at.child(d), fill) << d
		}
	}
	var inside uint64
	if fill {
		up := at.level - b.level
		carried := &b.parity[up/blockBits][at.y-b.cell(b.box.MinY)>>(up+blockBits)]
		inside = *carried
		for crossed := m.crossed; crossed != 0; crossed &= crossed - 1 {
			d := bits.TrailingZeros64(crossed)
			row := rowsFrom[rowOf[d]] &^ rowsFrom[rowOf[d]+1]
			inside ^= row & columnsFrom[columnOf[d]]
			*carried ^= row
		}
	}
	m.inside = inside &^ m.border
	b.nodes[to] = node{border: m.border, inside: m.inside, first: first}
	return uint64(bits.OnesCount64(m.crossed&^rowsFrom[1]) & 1)
}
