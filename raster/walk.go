package raster

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// The walk finds exactly the cells that an edge passes through. It is a grid traversal like Bresenham's line:
// from each cell it steps to the next column or the next row, whichever the edge reaches first. That depends on
// which side of the edge the cell's corner ahead lies, and so on the sign of a determinant, which changes by
// a constant with each step. The determinant is kept in fixed point with a bound on its error. Where that leaves
// the sign in doubt, geom.Orient decides.
//
// Which way a step goes cannot be predicted, so masks choose it, not branches. A mask here is an int64 that is
// -1 for true and 0 for false: "v & mask" is v or 0.

// walk marks exactly the cells that hold a point of the path.
func (b *builder) walk(path []geom.Point) {
	x, y := b.cell(path[0].X), b.cell(path[0].Y)
	b.enter(x, y)
	b.here.border |= 1 << digit(x, y)
	for i, q := range path[1:] {
		toX, toY := b.cell(q.X), b.cell(q.Y)
		if cellsDiffer(x, y, toX, toY) {
			b.walkEdge(geom.Segment{A: path[i], B: q}, x, y, toX, toY)
			x, y = toX, toY
		}
	}
}

// walkEdge follows an edge from cell (x, y), which holds its start, to cell (toX, toY).
func (b *builder) walkEdge(edge geom.Segment, x, y, toX, toY int64) {
	across, up := edge.B.X-edge.A.X, edge.B.Y-edge.A.Y
	west, south := signMask(across), signMask(up)
	dx, dy := west|1, south|1 // -1 or 1

	// In cells: the edge's extent, and how far its start is from the next column and the next row.
	width, height := math.Abs(across)*b.scale, math.Abs(up)*b.scale
	toColumn := math.Abs(float64(x+1+west)*b.size-edge.A.X) * b.scale
	toRow := math.Abs(float64(y+1+south)*b.size-edge.A.Y) * b.scale

	// The determinant is negative if the edge reaches the next row before the next column. In fixed point it
	// starts less than 2 from the truth, and strays by less than 2 a step.
	unit := 0x1p46 / (1 + width + height)
	det := int64((width*toRow - height*toColumn) * unit)
	perColumn, perRow := int64(height*unit), int64(width*unit)
	steps := (toX-x)*dx + (toY-y)*dy
	maxError := 2 * (steps + 1)

	here := b.here
	cell := uint64(1) << digit(x, y)
	for cellsDiffer(x, y, toX, toY) {
		row := det >> 63 // the masks for a step to the next row, and to the next column
		column := ^row
		if absAtMost(det, maxError) {
			column, row = b.exactStep(edge, x, y, sign(toX-x), sign(toY-y))
		}
		here.crossed ^= cell & uint64(row&south) // a step down crosses the lower side of the cell that it leaves
		nextX, nextY := x+(dx&column), y+(dy&row)
		if blocksDiffer(x, y, nextX, nextY) {
			here = b.enter(nextX, nextY)
		}
		x, y = nextX, nextY
		det = det + (perRow & row) - (perColumn & column)
		cell = 1 << digit(x, y)
		here.border |= cell
		here.crossed ^= cell & uint64(row&^south) // a step up crosses that of the cell that it enters
	}
}

// exactStep returns masks that say whether an edge leaves cell (x, y) for the next column, the next row, or
// both. Dx and dy are the signs of the way that it has yet to go.
func (b *builder) exactStep(edge geom.Segment, x, y, dx, dy int64) (column, row int64) {
	if dx*dy != 0 {
		corner := geom.Point{X: float64(x+max(dx, 0)) * b.size, Y: float64(y+max(dy, 0)) * b.size}
		// Side is positive if the edge reaches the next column first, and 0 if it runs through the corner.
		// The corner belongs to the cell above it and to its right, so an edge through it that runs down and
		// right, or up and left, passes through that cell. Any other steps both ways at once.
		side := int64(geom.Orient(edge.A, edge.B, corner)) * dx * dy
		switch {
		case side > 0, side == 0 && dx > dy:
			dy = 0
		case side < 0, dx < dy:
			dx = 0
		}
	}
	return -(dx & 1), -(dy & 1)
}

// enter moves the walk into the block of cell (x, y), and returns its marks.
func (b *builder) enter(x, y int64) *marks {
	at := block{x >> blockBits, y >> blockBits, b.level}
	n := b.trie.findOrAdd(&b.grid, at)
	for len(b.marks) < len(b.trie.nodes) {
		b.marks = append(b.marks, marks{})
	}
	b.here = &b.marks[n]
	return b.here
}

// signMask returns -1 if math.Signbit(v), and otherwise 0.
func signMask(v float64) int64 { return int64(math.Float64bits(v)) >> 63 }

// sign returns -1, 0 or 1.
func sign(v int64) int64 { return min(max(v, -1), 1) }

// absAtMost is -limit <= v && v <= limit, in one comparison.
func absAtMost(v, limit int64) bool { return uint64(v+limit) <= uint64(2*limit) }

// cellsDiffer is x0 != x1 || y0 != y1, in one comparison.
func cellsDiffer(x0, y0, x1, y1 int64) bool { return (x0^x1)|(y0^y1) != 0 }

// blocksDiffer is cellsDiffer for the blocks that hold the two cells.
func blocksDiffer(x0, y0, x1, y1 int64) bool { return ((x0^x1)|(y0^y1))>>blockBits != 0 }
