package deflate64

import (
	"bufio"
	"errors"
	"io"
	"math/bits"
)

// A bitReader reads bits from the lowest of each byte up. It keeps its first error, and what it returns
// after that is in range but means nothing.
type bitReader struct {
	source *bufio.Reader
	bits   uint64 // read ahead; the next is the lowest
	count  uint   // of those
	err    error
}

func (r *bitReader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// peek returns the next n bits, for n up to 16. Those past the end of the data are zero.
func (r *bitReader) peek(n uint) int {
	if r.count < n {
		r.fill()
	}
	return int(r.bits & (1<<n - 1))
}

func (r *bitReader) fill() {
	for r.count <= 64-8 {
		b, err := r.source.ReadByte()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				r.fail(err)
			}
			return
		}
		r.bits |= uint64(b) << r.count
		r.count += 8
	}
}

// skip passes over n bits that have been peeked at.
func (r *bitReader) skip(n uint) {
	if n > r.count {
		r.fail(io.ErrUnexpectedEOF)
		return
	}
	r.bits >>= n
	r.count -= n
}

func (r *bitReader) take(n uint) int {
	value := r.peek(n)
	r.skip(n)
	return value
}

const (
	maxCodeLength = 15
	tableBits     = 10
)

// A huffman is a canonical Huffman code: the codes of one length are consecutive numbers, in the order of
// their symbols, and follow on from the shorter ones. A code is stored with its highest bit first.
type huffman struct {
	table   [1 << tableBits]tableEntry // by the next bits of input
	first   [maxCodeLength + 1]int     // for each length, its lowest code
	symbols [maxCodeLength + 1][]uint16
}

// A tableEntry has length 0 if no code of up to tableBits starts with its bits.
type tableEntry struct{ symbol, length uint16 }

// build makes the code in which each symbol has the given length, or none for 0. It returns false if
// there are too many short ones for that.
func (h *huffman) build(lengths []uint8) bool {
	clear(h.table[:])
	for length := range h.symbols {
		h.symbols[length] = h.symbols[length][:0]
	}
	for symbol, length := range lengths {
		h.symbols[length] = append(h.symbols[length], uint16(symbol))
	}
	code := 0
	for length := 1; length <= maxCodeLength; length++ {
		code <<= 1
		h.first[length] = code
		if code+len(h.symbols[length]) > 1<<length {
			return false
		}
		for _, symbol := range h.symbols[length] {
			for i := reverse(code, length); length <= tableBits && i < len(h.table); i += 1 << length {
				h.table[i] = tableEntry{symbol, uint16(length)}
			}
			code++
		}
	}
	return true
}

// reverse returns the lowest n bits of value in the opposite order.
func reverse(value, n int) int { return int(bits.Reverse16(uint16(value)) >> (16 - n)) }

func (h *huffman) decode(r *bitReader) (symbol int) {
	next := r.peek(maxCodeLength)
	if entry := h.table[next&(1<<tableBits-1)]; entry.length > 0 {
		r.skip(uint(entry.length))
		return int(entry.symbol)
	}
	for length := tableBits + 1; length <= maxCodeLength; length++ {
		if i := reverse(next, length) - h.first[length]; 0 <= i && i < len(h.symbols[length]) {
			r.skip(uint(length))
			return int(h.symbols[length][i])
		}
	}
	r.fail(ErrCorrupt)
	return 0
}
