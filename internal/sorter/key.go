package sorter

// The key of a row is a part for each value that it is sorted by. No part begins another, so the bytes of whole keys sort as
// the rows do. A part is one byte that puts nulls last, and then the value, with its bits inverted if it descends.

import (
	"bytes"
	"encoding/binary"
	"math"
	"strconv"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
)

// A Key is a column to sort by. The order is that of the plain values, so it does not depend on the type that a format has
// for them. Text goes by its bytes, but timestamps by their times. An infinite number is null, as in any expression. Where
// a field has several types, false and true come first, and then numbers, text, and nested values.
type Key struct {
	*column.Column
	Descending bool
}

// The first byte of a part.
const (
	hasValue byte = iota
	isNull
)

// afterAll is greater than the prefix of any key.
const afterAll = math.MaxUint64

// prefixOf returns the first eight bytes of a key, which decide most comparisons.
func prefixOf(key []byte) uint64 {
	if len(key) >= 8 {
		return binary.BigEndian.Uint64(key)
	}
	var padded [8]byte
	copy(padded[:], key)
	return binary.BigEndian.Uint64(padded[:])
}

// append appends the part for a row.
func (k *Key) append(to []byte, row int) []byte {
	if k.IsNull(row) || len(k.Floats) > 0 && math.IsInf(k.Floats[row], 0) {
		return append(to, isNull)
	}
	to = append(to, hasValue)
	var flip uint64
	if k.Descending {
		flip = math.MaxUint64
	}
	switch {
	case len(k.Ints) > 0:
		return binary.BigEndian.AppendUint64(to, orderOfInt(k.Ints[row])^flip)
	case len(k.Floats) > 0:
		return binary.BigEndian.AppendUint64(to, orderOfFloat(k.Floats[row])^flip)
	}
	start := len(to)
	if k.Type == column.JSON {
		to = appendMixed(to, k.Value(row))
	} else {
		to = appendText(to, k.Text.At(row))
	}
	for i := start; i < len(to); i++ {
		to[i] ^= byte(flip)
	}
	return to
}

const signBit = 1 << 63

func orderOfInt(n int64) uint64 { return uint64(n) ^ signBit }

func orderOfFloat(x float64) uint64 {
	if x < 0 {
		return ^math.Float64bits(x)
	}
	return math.Float64bits(x) | signBit // which is the same for both zeros
}

// appendText ends text with two zeros. A zero within it is followed by a one.
func appendText(to []byte, text string) []byte {
	start := len(to)
	to = calendar.AppendCanonical(to, text)
	if bytes.IndexByte(to[start:], 0) >= 0 {
		to = append(to[:start], bytes.ReplaceAll(to[start:], []byte{0}, []byte{0, 1})...)
	}
	return append(to, 0, 0)
}

// appendMixed appends a value of a field that has several types.
func appendMixed(to []byte, v column.Value) []byte {
	switch v.Kind {
	case column.IsInt:
		const roundedAway = 1<<11 - 1 // a double holds all the other bits of an int64
		if nearest := float64(v.Int); math.Abs(nearest) < 1<<53 {
			return appendNumber(to, nearest, 0)
		}
		below := float64(v.Int &^ roundedAway)
		return appendNumber(to, below, uint16(v.Int&roundedAway))
	case column.IsFloat:
		if size := math.Abs(v.Float); 1<<53 <= size && size < 1<<63 {
			return appendMixed(to, column.IntValue(int64(v.Float)))
		}
		return appendNumber(to, v.Float, 0)
	case column.IsJSON:
		if x, err := strconv.ParseFloat(v.Text, 64); err == nil { // a number of many digits
			return appendMixed(to, column.FloatValue(x))
		}
	}
	return appendText(append(to, byte(v.Kind)), v.Text)
}

// appendNumber appends the sum of a double and a small whole number.
func appendNumber(to []byte, x float64, more uint16) []byte {
	to = binary.BigEndian.AppendUint64(append(to, byte(column.IsInt)), orderOfFloat(x))
	return binary.BigEndian.AppendUint16(to, more)
}
