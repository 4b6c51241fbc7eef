package raster

import (
	"math"

	"github.com/polyq/polyq/geom"
)

// visit is some consecutive edges that pass through a block.
type visit struct {
	first, last int32
	earlier     int32 // the visit to the same block before this one, or 0
}

// walk marks exactly the cells that hold a point of the path, whose edges are numbered from first.
func (b *builder) walk(path []geom.Point, first int32) {
	x, y := b.cell(path[0].X), b.cell(path[0].Y)
	b.start = first
	b.enter(x, y, first)
	b.here.border |= 1 << digit(x, y)
	for i, q := range path[1:] {
		if toX, toY := b.cell(q.X), b.cell(q.Y); (x^toX)|(y^toY) != 0 {
			b.cross(geom.Segment{A: path[i], B: q}, first+int32(i), x, y, toX, toY)
			x, y = toX, toY
		}
	}
	b.visits[b.here.latest].last = first + int32(len(path)-2)
}

// cross follows an edge from the cell of its start to that of its end. Which way each step goes cannot
// be predicted, so masks choose it, not branches.
func (b *builder) cross(edge geom.Segment, number int32, x, y, toX, toY int64) {
	across, up := edge.B.X-edge.A.X, edge.B.Y-edge.A.Y
	west, south := int64(math.Float64bits(across))>>63, int64(math.Float64bits(up))>>63
	dx, dy := west|1, south|1
	// The lead is negative while the edge reaches the cell's next row before its next column. It is a
	// determinant in fixed point, which starts less than 2 from the truth, and strays by less than 2 a step.
	width, height := math.Abs(across)*b.scale, math.Abs(up)*b.scale
	toColumn, toRow := math.Abs(float64(x+1+west)*b.size-edge.A.X)*b.scale, math.Abs(float64(y+1+south)*b.size-edge.A.Y)*b.scale
	unit := 0x1p46 / (1 + width + height)
	lead, perColumn, perRow := int64((width*toRow-height*toColumn)*unit), int64(height*unit), int64(width*unit)
	doubt := 2 * ((toX-x)*dx + (toY-y)*dy + 1)

	for here, cell := b.here, uint64(1)<<digit(x, y); (x^toX)|(y^toY) != 0; {
		column, row := ^(lead >> 63), lead>>63
		if uint64(lead+doubt) <= uint64(2*doubt) {
			column, row = b.exactStep(edge, x, y, min(max(toX-x, -1), 1), min(max(toY-y, -1), 1))
		}
		here.crossed ^= cell & uint64(row&south)
		nextX, nextY := x+dx&column, y+dy&row
		if ((x^nextX)|(y^nextY))>>blockBits != 0 {
			b.visits[here.latest].last = number
			here = b.enter(nextX, nextY, number)
		}
		x, y, lead = nextX, nextY, lead+perRow&row-perColumn&column
		cell = 1 << digit(x, y)
		here.border |= cell
		here.crossed ^= cell & uint64(row&^south)
	}
}

// exactStep returns masks that say whether an edge leaves a cell for the next column, the next row, or
// both. Dx and dy are the signs of the way that it has yet to go.
func (b *builder) exactStep(edge geom.Segment, x, y, dx, dy int64) (column, row int64) {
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
	return -(dx & 1), -(dy & 1)
}

// enter moves the walk, on an edge, into the block of a cell.
func (b *builder) enter(x, y int64, edge int32) *marks {
	at := block{x >> blockBits, y >> blockBits, b.level}
	n := b.draft.reach(&b.grid, at)
	for len(b.marks) < len(b.draft.nodes) {
		b.marks = append(b.marks, marks{})
	}
	m := &b.marks[n]
	// A short way out and back in does not start another visit.
	if v := &b.visits[m.latest]; m.latest == 0 || v.first < b.start || edge-v.last > 2 {
		b.visits = append(b.visits, visit{edge, edge, m.latest})
		m.block, m.latest = at, int32(len(b.visits)-1)
	}
	b.here = m
	return m
}
