package raster

// ZValue interleaves the bits of a cell's column and row, the column's in the even places. The cells
// of any aligned square of side 2ᵏ have consecutive z-values.
func ZValue(column, row uint32) uint64 { return spread(column) | spread(row)<<1 }

func spread(v uint32) uint64 {
	z := uint64(v)
	z = (z | z<<16) & 0x0000ffff0000ffff
	z = (z | z<<8) & 0x00ff00ff00ff00ff
	z = (z | z<<4) & 0x0f0f0f0f0f0f0f0f
	z = (z | z<<2) & 0x3333333333333333
	return (z | z<<1) & 0x5555555555555555
}

// A block has 2³ cells a side.
const (
	blockBits = 3
	blockSide = 1 << blockBits
)

// digit returns the last six bits of a cell's z-value: its bit in the masks of its block.
func digit(x, y int64) uint { return uint(digits[y&7<<3|x&7]) & 63 }

var (
	digits                [64]uint8
	columnOf, rowOf       [64]int64
	columnsFrom, rowsFrom [blockSide + 1]uint64 // the cells from a column or row on
)

func init() {
	for i := range digits {
		x, y := i%blockSide, i/blockSide
		d := ZValue(uint32(x), uint32(y))
		digits[i], columnOf[d], rowOf[d] = uint8(d), int64(x), int64(y)
		for from := range x + 1 {
			columnsFrom[from] |= 1 << d
		}
		for from := range y + 1 {
			rowsFrom[from] |= 1 << d
		}
	}
}
