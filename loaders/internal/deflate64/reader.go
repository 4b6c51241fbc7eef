// Package deflate64 decompresses Deflate64, in which Windows zips large files.
//
// It is DEFLATE (RFC 1951) with three changes: the window is 64 KiB, the distance codes 30 and 31 are in
// use, and the length code 285 stands for 3 plus 16 extra bits, and not for 258.
//
// A stream is a series of blocks. A block is either stored bytes, or symbols in two Huffman codes: one for
// literal bytes, the lengths of matches and the end of the block, and one for the distances of matches.
// A match repeats earlier output.
package deflate64

import (
	"bufio"
	"errors"
	"io"
	"slices"
)

// ZipMethod is the number of Deflate64 among the compression methods of a zip archive.
const ZipMethod = 9

// ErrCorrupt is the error of data that breaks the format. Data that ends early gives io.ErrUnexpectedEOF.
var ErrCorrupt = errors.New("invalid Deflate64 data")

const (
	windowSize = 64 << 10
	stepSize   = 4 * windowSize // output is decoded this much at a time

	endOfBlock      = 256
	firstLength     = 257
	longLength      = 285
	literalSymbols  = 288 // the last two are never valid
	distanceSymbols = 32
)

// The types of block.
const (
	storedBlock = iota
	fixedBlock
	dynamicBlock
)

type reader struct {
	in                  bitReader
	literals, distances huffman
	inBlock             bool // among the symbols of one
	lastBlock           bool

	out       []byte // the window, and then bytes not yet delivered
	delivered int    // of out
}

// NewReader returns a reader of the decompressed data. Closing it does not close r.
func NewReader(r io.Reader) io.ReadCloser {
	return io.NopCloser(&reader{in: bitReader{source: bufio.NewReader(r)}})
}

func (r *reader) Read(b []byte) (int, error) {
	if r.delivered == len(r.out) {
		r.step()
	}
	switch {
	case r.in.err != nil:
		return 0, r.in.err
	case r.delivered == len(r.out):
		return 0, io.EOF
	}
	n := copy(b, r.out[r.delivered:])
	r.delivered += n
	return n, nil
}

// step drops all output but the window, and decodes more.
func (r *reader) step() {
	r.out = slices.Delete(r.out, 0, max(len(r.out)-windowSize, 0))
	r.delivered = len(r.out)
	for len(r.out) < stepSize && r.in.err == nil {
		switch {
		case r.inBlock:
			r.readSymbol()
		case r.lastBlock:
			return
		default:
			r.startBlock()
		}
	}
}

func (r *reader) startBlock() {
	r.lastBlock = r.in.take(1) == 1
	switch r.in.take(2) {
	case storedBlock:
		r.readStored()
	case fixedBlock:
		r.useCodes(fixedLengths[:literalSymbols], fixedLengths[literalSymbols:])
	case dynamicBlock:
		r.readCodes()
	default:
		r.in.fail(ErrCorrupt)
	}
}

func (r *reader) readStored() {
	r.in.take(r.in.count % 8) // to the start of a byte
	length := r.in.take(16)
	if complement := r.in.take(16); length^complement != 0xffff {
		r.in.fail(ErrCorrupt)
	}
	for ; length > 0 && r.in.err == nil; length-- {
		r.out = append(r.out, byte(r.in.take(8)))
	}
}

// fixedLengths has the code lengths of a fixed block: of the literal code, and then of the distance code.
var fixedLengths = slices.Concat(
	slices.Repeat([]uint8{8}, 144),
	slices.Repeat([]uint8{9}, 112),
	slices.Repeat([]uint8{7}, 24),
	slices.Repeat([]uint8{8}, 8),
	slices.Repeat([]uint8{5}, distanceSymbols),
)

func (r *reader) useCodes(literalLengths, distanceLengths []uint8) {
	r.inBlock = true
	if !r.literals.build(literalLengths) || !r.distances.build(distanceLengths) {
		r.in.fail(ErrCorrupt)
	}
}

// lengthCodeOrder is the order in which a dynamic block lists the lengths of its code for code lengths.
var lengthCodeOrder = [...]int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

// readCodes reads the two codes of a dynamic block. They are given by their lengths, in a third code.
func (r *reader) readCodes() {
	const repeatLast, fewZeros, manyZeros = 16, 17, 18
	literals := firstLength + r.in.take(5)
	total := literals + 1 + r.in.take(5)
	listed := 4 + r.in.take(4)
	var codeLengths [len(lengthCodeOrder)]uint8
	for _, symbol := range lengthCodeOrder[:listed] {
		codeLengths[symbol] = uint8(r.in.take(3))
	}
	var code huffman
	if !code.build(codeLengths[:]) {
		r.in.fail(ErrCorrupt)
	}
	lengths := make([]uint8, 0, total)
	for len(lengths) < total && r.in.err == nil {
		var length uint8
		var times int
		switch symbol := code.decode(&r.in); {
		case symbol == manyZeros:
			times = 11 + r.in.take(7)
		case symbol == fewZeros:
			times = 3 + r.in.take(3)
		case symbol != repeatLast:
			length = uint8(symbol)
			times = 1
		case len(lengths) == 0:
			r.in.fail(ErrCorrupt)
		default:
			length = lengths[len(lengths)-1]
			times = 3 + r.in.take(2)
		}
		for range times {
			lengths = append(lengths, length)
		}
	}
	if len(lengths) != total {
		r.in.fail(ErrCorrupt)
		return
	}
	r.useCodes(lengths[:literals], lengths[literals:])
}

func (r *reader) readSymbol() {
	switch symbol := r.literals.decode(&r.in); {
	case symbol < endOfBlock:
		r.out = append(r.out, byte(symbol))
	case symbol == endOfBlock:
		r.inBlock = false
	case symbol < longLength:
		r.readMatch(3 + r.readRanged(symbol-firstLength, 4))
	case symbol == longLength:
		r.readMatch(3 + r.in.take(16))
	default:
		r.in.fail(ErrCorrupt)
	}
}

// readRanged returns the number, from 0, that a length or distance code and its extra bits stand for.
// Codes come in groups. Those of the first two groups have no extra bits, and each later group has one more.
func (r *reader) readRanged(code, groupSize int) int {
	extraBits := code/groupSize - 1
	if extraBits <= 0 {
		return code
	}
	return (groupSize+code%groupSize)<<extraBits + r.in.take(uint(extraBits))
}

func (r *reader) readMatch(length int) {
	distance := 1 + r.readRanged(r.distances.decode(&r.in), 2)
	start := len(r.out) - distance
	if start < 0 {
		r.in.fail(ErrCorrupt)
		return
	}
	// A match may run on into its own output, so what can be copied doubles each time.
	for length > 0 {
		n := min(length, len(r.out)-start)
		r.out = append(r.out, r.out[start:start+n]...)
		length -= n
	}
}
