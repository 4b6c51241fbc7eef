package raster

import "math/bits"

// ZValue interleaves the bits of a cell's column and row, the column's in the even places. The cells
// of any aligned square of side 2ᵏ have consecutive z-values.
func ZValue(column, row uint32) uint64 { return spread(column) | spread(row)<<1 }

// spread moves bit i of v to bit 2i. Each line halves the groups of bits, and moves the upper halves up.
func spread(v uint32) uint64 {
	z := uint64(v)
	z = (z | z<<16) & 0x0000ffff0000ffff
	z = (z | z<<8) & 0x00ff00ff00ff00ff
	z = (z | z<<4) & 0x0f0f0f0f0f0f0f0f
	z = (z | z<<2) & 0x3333333333333333
	return (z | z<<1) & 0x5555555555555555
}

// A block has 2³ cells a side. A set of its cells is a mask of 64 bits, in which a cell's bit is the last six
// bits of its z-value, called its digit. The lower left of a block has these digits:
//
//	10 11 14 15
//	 8  9 12 13
//	 2  3  6  7
//	 0  1  4  5
const (
	blockBits = 3
	blockSide = 1 << blockBits
)

// digit returns the digit of the cell in column x and row y: ZValue(x mod 8, y mod 8). Here and elsewhere,
// "& 63" changes no value. It spares the compiler the check for a shift or an index of 64 or more.
func digit(x, y int64) uint { return uint(digits[(y&7)<<3|x&7]) & 63 }

// rank returns how many cells of a mask come before digit d.
func rank(mask uint64, d uint) uint32 { return uint32(bits.OnesCount64(mask & (1<<(d&63) - 1))) }

// columnRange returns the mask of a block's columns from first to last, which may lie beyond its sides.
// The range must not miss the block.
func columnRange(first, last int64) uint64 {
	return columnsFrom[max(first, 0)] &^ columnsFrom[min(last+1, blockSide)]
}

// rowRange is columnRange for rows.
func rowRange(first, last int64) uint64 {
	return rowsFrom[max(first, 0)] &^ rowsFrom[min(last+1, blockSide)]
}

var (
	digits                [64]uint8             // by 8*row + column
	columnOf, rowOf       [64]int64             // by digit
	columnsFrom, rowsFrom [blockSide + 1]uint64 // the mask of the cells from a column or row on
)

func init() {
	for i := range digits {
		x, y := i%blockSide, i/blockSide
		d := ZValue(uint32(x), uint32(y))
		digits[i] = uint8(d)
		columnOf[d], rowOf[d] = int64(x), int64(y)
		for from := range x + 1 {
			columnsFrom[from] |= 1 << d
		}
		for from := range y + 1 {
			rowsFrom[from] |= 1 << d
		}
	}
}
