package plan

// A join by key looks rows up by bytes that are the same just for keys that match.

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"
	"unsafe"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
)

// A keyKind is how the values of two fields are compared.
type keyKind uint8

const (
	asText    keyKind = iota // byte for byte
	asNumber                 // exactly, and text as the number that it spells
	asInstant                // however they are spelled
	asTruth
	asDay
	asValue // each by its own type, in a field of several: as numbers, unless both are text
)

func keyKindOf(t column.Type) keyKind {
	switch t {
	case column.Int, column.Float, column.Float32, column.Decimal:
		return asNumber
	case column.Timestamp, column.DateTime:
		return asInstant
	case column.Bool:
		return asTruth
	case column.Date:
		return asDay
	case column.JSON:
		return asValue
	}
	return asText
}

// sharedKeyKind returns how two types are compared. It reports false if no value of one can match one of the other.
func sharedKeyKind(a, b column.Type) (keyKind, bool) {
	low, high := min(keyKindOf(a), keyKindOf(b)), max(keyKindOf(a), keyKindOf(b))
	switch {
	case low == high, low == asText:
		return high, true
	case high == asValue:
		return low, true
	}
	return asText, false
}

// A keyWriter makes the keys of rows. It is for one goroutine.
type keyWriter struct {
	kinds  []keyKind
	fields []int // one for each kind
	key    []byte
	cells  column.Cells
}

// of returns the key of a row, which is good until the next call. It reports false if the row can match none.
func (w *keyWriter) of(b *column.Batch, row int) (key []byte, ok bool) {
	w.key = w.key[:0]
	for i, kind := range w.kinds {
		start := len(w.key)
		if w.key, ok = w.appendValue(w.key, kind, b.Column(w.fields[i]), row); !ok {
			return nil, false
		}
		if len(w.kinds) > 1 { // so that the parts cannot run together
			w.key = binary.LittleEndian.AppendUint32(w.key, uint32(len(w.key)-start))
		}
	}
	return w.key, true
}

func (w *keyWriter) appendValue(key []byte, kind keyKind, c *column.Column, row int) ([]byte, bool) {
	if c.IsNull(row) {
		return key, false
	}
	switch kind {
	case asNumber, asValue:
		if number, ok := appendNumber(key, c, row); ok || kind == asNumber {
			return number, ok
		}
		return c.AppendText(append(key, textTag), row), true
	case asInstant:
		return calendar.AppendCanonical(key, w.cells.Value(c, row).Text), true
	}
	return c.AppendText(key, row), true
}

// The first byte of a key that may be a number.
const (
	wholeTag  = iota // then an int64
	digitsTag        // then a sign, the digits without zeros at either end, and a power of ten
	textTag
)

// appendNumber appends the one spelling of the number in a cell. It reports false if there is none. A real number that is
// no int64 stands for its shortest text, so 0.1 is "0.1".
func appendNumber(key []byte, c *column.Column, row int) ([]byte, bool) {
	var buffer [40]byte
	var spelled []byte
	switch v := c.Value(row); {
	case c.Type == column.Decimal:
		spelled = strconv.AppendInt(buffer[:0], c.Ints[row], 10)
		spelled = strconv.AppendInt(append(spelled, 'e'), -int64(c.Scale), 10)
	case v.Kind == column.IsInt:
		return appendWhole(key, v.Int), true
	case v.Kind != column.IsFloat:
		return appendSpelled(key, strings.TrimSpace(v.Text))
	case v.Float == math.Trunc(v.Float) && -1<<63 <= v.Float && v.Float < 1<<63:
		return appendWhole(key, int64(v.Float)), true
	case math.IsInf(v.Float, 0):
		return strconv.AppendFloat(append(key, digitsTag), v.Float, 'e', -1, 64), true
	default:
		spelled = strconv.AppendFloat(buffer[:0], v.Float, 'e', -1, 64)
	}
	return appendSpelled(key, unsafe.String(&spelled[0], len(spelled)))
}

func appendWhole(key []byte, n int64) []byte {
	return binary.LittleEndian.AppendUint64(append(key, wholeTag), uint64(n))
}

// appendSpelled is appendNumber for text such as "-012.50" or "1e3".
func appendSpelled(key []byte, text string) ([]byte, bool) {
	sign := byte('+')
	if text != "" && (text[0] == '+' || text[0] == '-') {
		sign, text = text[0], text[1:]
	}
	power := 0
	if e := strings.IndexAny(text, "eE"); e >= 0 {
		exponent, err := strconv.ParseInt(text[e+1:], 10, 16)
		if err != nil {
			return key, false
		}
		text, power = text[:e], int(exponent)
	}
	whole, fraction, _ := strings.Cut(text, ".")
	if len(whole)+len(fraction) == 0 || !allDigits(whole) || !allDigits(fraction) {
		return key, false
	}

	fraction = strings.TrimRight(fraction, "0")
	power -= len(fraction)
	if fraction == "" {
		trimmed := strings.TrimRight(whole, "0")
		power += len(whole) - len(trimmed)
		whole = trimmed
	}
	if whole = strings.TrimLeft(whole, "0"); whole == "" {
		fraction = strings.TrimLeft(fraction, "0")
	}
	digits := len(whole) + len(fraction)
	if digits == 0 {
		return appendWhole(key, 0), true
	}

	start := len(key)
	key = append(append(append(key, digitsTag, sign), whole...), fraction...)
	const mostDigits = len("9223372036854775807")
	if power >= 0 && digits+power <= mostDigits {
		padded := append(key, "000000000000000000"[:power]...)[start+1:]
		if n, err := strconv.ParseInt(unsafe.String(&padded[0], len(padded)), 10, 64); err == nil {
			return appendWhole(key[:start], n), true
		}
	}
	return strconv.AppendInt(append(key, 'e'), int64(power), 10), true
}

func allDigits(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}
