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
	r := b.build(shape, shapeCell(len(shape.Vertices())), minLevel)
	if r == nil {
		return nil
	}
	kept := *r
	kept.nodes = slices.Clone(r.nodes)
	return &kept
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
	parity [][]uint64

	at          block // where the walk is
	here        *marks
	start, edge int32 // the first edge of the path, and the present one
}

// marks are the cells of a block that the boundary passes through, and those whose lower side it
// crosses an odd number of times.
type marks struct {
	border, crossed uint64
	first, last     int32 // the edges that pass through the block lie between these
}

// travel returns how far the paths run along the axes, and so how many cells of side 1 they pass through.
func travel(shape *geom.Shape) (length float64) {
	for _, path := range shape.Paths() {
		for i, q := range path[1:] {
			length += math.Abs(q.X-path[i].X) + math.Abs(q.Y-path[i].Y)
		}
	}
	return length
}

// build returns a raster whose cells make blocks with those of the floor level. It is valid until the next call.
func (b *builder) build(shape *geom.Shape, fraction float64, floor int64) *Raster {
	box := shape.Box()
	if box.Empty() {
		return nil
	}
	// Far-flung parts get larger cells, so that the rows of the grid stay in proportion to the vertices.
	size := max(travel(shape)*fraction, max(box.MaxX-box.MinX, box.MaxY-box.MinY)/32) / float64(len(shape.Vertices()))
	level := roundUp(max(levelOf(size), finestLevel(box), floor), floor)
	if level > maxLevel {
		return nil
	}
	b.grid, b.marks = newGrid(box, level), b.marks[:0]
	b.draft.reset()
	for first, path := range shape.Paths() {
		b.walk(path, int32(first))
	}
	b.finish(shape.Dimension() == geom.Areas)
	return &b.Raster
}

// walk marks exactly the cells that hold a point of the path.
func (b *builder) walk(path []geom.Point, first int32) {
	x, y := b.cell(path[0].X), b.cell(path[0].Y)
	b.here, b.start, b.edge = nil, first, first
	b.mark(x, y, 0)
	for i, q := range path[1:] {
		if toX, toY := b.cell(q.X), b.cell(q.Y); (x^toX)|(y^toY) != 0 {
			b.edge = first + int32(i)
			b.cross(geom.Segment{A: path[i], B: q}, x, y, toX, toY)
			x, y = toX, toY
		}
	}
	b.here.last = max(b.here.last, first+int32(len(path)-2))
}

// cross follows an edge from the cell of its start to that of its end.
func (b *builder) cross(edge geom.Segment, x, y, toX, toY int64) {
	for x != toX || y != toY {
		dx, dy := min(max(toX-x, -1), 1), min(max(toY-y, -1), 1)
		if dx*dy != 0 {
			corner := geom.Point{X: float64(x+max(dx, 0)) * b.size, Y: float64(y+max(dy, 0)) * b.size}
			// A corner belongs to the cell above it and to its right.
			switch ahead := int64(geom.Orient(edge.A, edge.B, corner)) * dx * dy; {
			case ahead > 0, ahead == 0 && dx > dy:
				dy = 0
			case ahead < 0, dx < dy:
				dx = 0
			}
		}
		b.here.crossed ^= uint64(max(-dy, 0)) << digit(x, y)
		x, y = x+dx, y+dy
		b.mark(x, y, uint64(max(dy, 0)))
	}
}

func (b *builder) mark(x, y int64, crossed uint64) {
	if b.here == nil || x>>blockBits != b.at.x || y>>blockBits != b.at.y {
		b.enter(block{x >> blockBits, y >> blockBits, b.level})
	}
	d := digit(x, y)
	b.here.border |= 1 << d
	b.here.crossed ^= crossed << d
}

func (b *builder) enter(at block) {
	if b.here != nil {
		b.here.last = max(b.here.last, b.edge)
	}
	n := b.draft.reach(&b.grid, at)
	for len(b.marks) < len(b.draft.nodes) {
		b.marks = append(b.marks, marks{})
	}
	b.at, b.here = at, &b.marks[n]
	if b.here.border == 0 {
		b.here.first = b.edge
	} else if b.here.first < b.start {
		b.here.last = math.MaxInt32 // edges of two paths make no chain
	}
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
	m, first := b.marks[from], uint32(len(b.nodes))
	if children := b.draft.nodes[from].children; children != 0 {
		m.border = children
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
	b.nodes[to] = node{m.border, inside &^ m.border, first, 0}
	if fill && at.level == b.level {
		b.nodes[to].chain = newChain(m.first, m.last)
	}
	return uint64(bits.OnesCount64(m.crossed&^rowsFrom[1]) & 1)
}
