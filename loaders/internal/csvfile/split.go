package csvfile

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// This file cuts text into records and cells, without copying it. The format is that of RFC 4180: a cell
// in double quotes may hold delimiters, line ends and doubled quotes. It is read more loosely in three ways:
//
//   - A line may end in \r\n, \n or \r.
//   - Spaces around a cell are ignored, unless they are within its quotes.
//   - A quote is special only at the start of a cell, so 5" pipe needs no escaping.

// padding is what is trimmed from around a cell. DOS ends a file with 0x1a, and fixed-width exports leave NULs.
const padding = " \t\x1a\x00"

// splitRecord appends the cells of the first record of b, with their quotes, to cells. It also returns
// the record's length with its line end, or 0 if b may not hold all of the record.
func splitRecord(cells [][]byte, b []byte, delimiter byte, atEOF bool) ([][]byte, int) {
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
			i += n + len(`""`)
		}
		i += cellEnd(b[i:], delimiter)
		cells = append(cells, b[start:i])
		switch {
		case i+1 >= len(b) && !atEOF: // the cell may go on, or a last \r may be half of \r\n
			return cells, 0
		case i == len(b):
			return cells, i
		case bytes.HasPrefix(b[i:], []byte("\r\n")):
			return cells, i + 2
		case b[i] != delimiter: // \n or \r alone
			return cells, i + 1
		}
	}
}

// simpleRecordLength is a fast path for splitRecord. It returns the length of the first record of b if
// that is a short line with no quotes that cannot be blank, and otherwise 0. Records are found on one
// goroutine, and this is several times as quick.
func simpleRecordLength(b []byte, delimiter byte) int {
	const longest = 1 << 10 // so that a file whose lines end in \r alone is not searched to its end each time
	if len(b) == 0 {
		return 0
	}
	visibleASCII := '"' < b[0] && b[0] <= '~' // below this range are white space, "!" and the quote
	if !visibleASCII || b[0] == delimiter {
		return 0
	}
	end := bytes.IndexByte(b[:min(len(b), longest)], '\n')
	if end < 0 {
		return 0
	}
	if bytes.IndexByte(b[:end], '"') >= 0 {
		return 0
	}
	if bytes.IndexByte(b[:end-1], '\r') >= 0 { // an earlier line ends in \r alone
		return 0
	}
	return end + 1
}

// cellEnd returns the index of the first delimiter or line end in b, or len(b). The first loop does what
// the second does, eight bytes at a time.
func cellEnd(b []byte, delimiter byte) int {
	i := 0
	for ; i+8 <= len(b); i += 8 {
		word := binary.LittleEndian.Uint64(b[i:])
		matches := matchByte(word, delimiter) | matchByte(word, '\n') | matchByte(word, '\r')
		if matches != 0 {
			return i + bits.TrailingZeros64(matches)/8
		}
	}
	for ; i < len(b); i++ {
		if b[i] == delimiter || b[i] == '\n' || b[i] == '\r' {
			break
		}
	}
	return i
}

// matchByte compares the eight bytes of word with c at once (SWAR). It returns 0 if none is c. Otherwise
// the lowest bit set in the result is the top bit of the lowest byte that is c; higher bits mean nothing.
//
// The exclusive or makes each matching byte zero. Subtracting 1 from every byte then turns on the top bit
// of a zero byte, and does not turn it on in any byte below the first of those.
func matchByte(word uint64, c byte) uint64 {
	const (
		lowBits = 0x0101010101010101
		topBits = 0x8080808080808080
	)
	diff := word ^ (lowBits * uint64(c))
	return (diff - lowBits) &^ diff & topBits
}

// unquote returns the value of a cell: without the padding and quotes around it, and with doubled quotes
// made single.
func unquote(cell []byte) []byte {
	mayBePadded := len(cell) > 0 && (cell[0] <= ' ' || cell[len(cell)-1] <= ' ')
	if mayBePadded {
		cell = bytes.Trim(cell, padding)
	}
	quoted := len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"'
	if !quoted {
		return cell
	}
	cell = cell[1 : len(cell)-1]
	if bytes.IndexByte(cell, '"') >= 0 {
		return bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	}
	return cell
}

// hasStrayQuote reports whether a cell spans lines without being properly quoted. It has then swallowed
// the rows between a stray quote and the next quote in the file.
func hasStrayQuote(cell []byte) bool {
	for len(cell) > 0 && cell[0] == ' ' {
		cell = cell[1:]
	}
	if len(cell) == 0 || cell[0] != '"' {
		return false
	}
	spansLines := bytes.IndexByte(cell, '\n') >= 0 || bytes.IndexByte(cell, '\r') >= 0
	if !spansLines {
		return false
	}
	inner := bytes.TrimRight(cell[1:], padding)
	inner, closed := bytes.CutSuffix(inner, []byte(`"`))
	allDoubled := bytes.Count(inner, []byte(`"`)) == 2*bytes.Count(inner, []byte(`""`))
	return !closed || !allDoubled
}

// allBlank reports whether the cells, once unquoted, hold nothing but white space.
func allBlank(cells [][]byte) bool {
	for _, cell := range cells {
		if len(bytes.TrimSpace(unquote(cell))) > 0 {
			return false
		}
	}
	return true
}
