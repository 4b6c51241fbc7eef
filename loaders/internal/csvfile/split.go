package csvfile

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

const padding = " \t\x1a" // DOS ends a file with 0x1a

// split cuts the first record from b. It appends the cells, with their quotes, to cells, and returns
// the record's length with its line end, or 0 if b ends first.
//
// A quote opens a quoted cell only at the cell's start, so 5" pipe needs no escaping.
func split(cells [][]byte, b []byte, delimiter byte, atEOF bool) ([][]byte, int) {
	for i := 0; ; i++ {
		start := i
		for i < len(b) && b[i] == ' ' {
			i++
		}
		for i < len(b) && b[i] == '"' { // a doubled quote closes the cell and opens it again
			n := bytes.IndexByte(b[i+1:], '"')
			if n < 0 {
				return cells, 0
			}
			i += n + 2
		}
		i += cellEnd(b[i:], delimiter)
		cells = append(cells, b[start:i])
		switch {
		case i+1 >= len(b) && !atEOF:
			return cells, 0
		case i == len(b):
			return cells, i
		case bytes.HasPrefix(b[i:], []byte("\r\n")):
			return cells, i + 2
		case b[i] != delimiter:
			return cells, i + 1
		}
	}
}

// plainLine returns the length of the first record of b if that is plainly one line and not blank, and
// otherwise 0. Records are found on one goroutine, and this is several times as quick as split.
func plainLine(b []byte, delimiter byte) int {
	const longest = 1 << 10 // so that a file whose lines end in \r alone is not searched to its end each time
	if len(b) == 0 || b[0] <= '"' || b[0] > '~' || b[0] == delimiter {
		return 0
	}
	end := bytes.IndexByte(b[:min(len(b), longest)], '\n')
	if end < 0 || bytes.IndexByte(b[:end], '"') >= 0 || bytes.IndexByte(b[:end-1], '\r') >= 0 {
		return 0
	}
	return end + 1
}

// cellEnd returns the place of the first delimiter or line end in b, or its length. It looks at eight
// bytes at a time: subtracting 1 from each borrows first at the first that is 0.
func cellEnd(b []byte, delimiter byte) (i int) {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for ; i+8 <= len(b); i += 8 {
		word := binary.LittleEndian.Uint64(b[i:])
		d, n, r := word^ones*uint64(delimiter), word^ones*'\n', word^ones*'\r'
		if zeros := ((d-ones)&^d | (n-ones)&^n | (r-ones)&^r) & highs; zeros != 0 {
			return i + bits.TrailingZeros64(zeros)/8
		}
	}
	for i < len(b) && b[i] != delimiter && b[i] != '\n' && b[i] != '\r' {
		i++
	}
	return i
}

// unquote returns what a cell says. Spaces count only inside quotes.
func unquote(cell []byte) []byte {
	if n := len(cell); n > 0 && (cell[0] <= ' ' || cell[n-1] <= ' ') {
		cell = bytes.Trim(cell, padding)
	}
	if len(cell) < 2 || cell[0] != '"' || cell[len(cell)-1] != '"' {
		return cell
	}
	if cell = cell[1 : len(cell)-1]; bytes.IndexByte(cell, '"') >= 0 {
		return bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	}
	return cell
}

// runaway reports whether a cell spans lines without being properly quoted. It has then swallowed the
// rows between a stray quote and the next quote in the file.
func runaway(cell []byte) bool {
	for len(cell) > 0 && cell[0] == ' ' {
		cell = cell[1:]
	}
	if len(cell) == 0 || cell[0] != '"' || bytes.IndexByte(cell, '\n') < 0 && bytes.IndexByte(cell, '\r') < 0 {
		return false
	}
	inner, closed := bytes.CutSuffix(bytes.TrimRight(cell[1:], padding), []byte(`"`))
	return !closed || bytes.Count(inner, []byte(`"`)) != 2*bytes.Count(inner, []byte(`""`))
}

func blank(cells [][]byte) bool {
	for _, cell := range cells {
		if len(bytes.TrimSpace(unquote(cell))) > 0 {
			return false
		}
	}
	return true
}
