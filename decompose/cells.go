package decompose

import "github.com/polyq/polyq/internal/geom"

// cells holds the boxes of the eight pieces of a run in 32 bytes, so that a search need not load their vertices.
// The run's box, its frame, is divided into 128 columns and rows. Byte i of each word is the column or row of one
// side of piece i. A window is put on the same grid by the same function, which never decreases, so a window that
// meets a box meets its cells too, however the arithmetic rounds.
type cells struct{ minX, minY, maxX, maxY uint64 }

const (
	lastCell = 127
	eachByte = 0x0101010101010101
	topBits  = 0x80 * eachByte
)

func newCells(frame geom.Box, boxes []geom.Box) cells {
	// A byte without a piece starts beyond the last column, and so meets nothing.
	c := cells{minX: topBits << (8 * len(boxes))}
	for i, box := range boxes {
		one := cellsOf(frame, box)
		c.minX |= one.minX << (8 * i)
		c.minY |= one.minY << (8 * i)
		c.maxX |= one.maxX << (8 * i)
		c.maxY |= one.maxY << (8 * i)
	}
	return c
}

// cellsOf returns the cells of one box within the frame, in the lowest bytes.
func cellsOf(frame, box geom.Box) cells {
	perX := lastCell / (frame.MaxX - frame.MinX)
	perY := lastCell / (frame.MaxY - frame.MinY)
	return cells{
		minX: cell((box.MinX - frame.MinX) * perX),
		minY: cell((box.MinY - frame.MinY) * perY),
		maxX: cell((box.MaxX - frame.MinX) * perX),
		maxY: cell((box.MaxY - frame.MinY) * perY),
	}
}

// cell rounds a position down. A frame too small or too large for the arithmetic gives NaN, which counts as 0.
func cell(position float64) uint64 {
	if position < lastCell {
		return uint64(int(position))
	}
	if position >= lastCell {
		return lastCell
	}
	return 0
}

// meeting returns a word with the top bit of byte i set if piece i may meet a window within the frame.
func (c *cells) meeting(frame, window geom.Box) uint64 {
	w := cellsOf(frame, window)
	inColumns := notBelow(w.maxX*eachByte, c.minX) & notBelow(c.maxX, w.minX*eachByte)
	inRows := notBelow(w.maxY*eachByte, c.minY) & notBelow(c.maxY, w.minY*eachByte)
	return inColumns & inRows
}

// notBelow sets the top bit of each byte where a ≥ b, for bytes of a below 128 and of b up to 128. The subtraction
// borrows that bit just where a < b.
func notBelow(a, b uint64) uint64 { return ((a | topBits) - b) & topBits }
