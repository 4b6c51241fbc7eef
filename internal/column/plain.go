package column

// This file converts between a column's own type and plain values, which are all that text formats, conditions and the
// public API know. A date or a timestamp is then text in the form of ISO 8601, and bytes are hexadecimal.

import (
	"encoding/hex"
	"math"
	"strconv"
	"strings"
	"time"
	"unsafe"
)

const secondsPerDay = 24 * 60 * 60

// Value returns the plain value of a row. It allocates only where a date, a timestamp or bytes become text.
func (c *Column) Value(row int) Value {
	if c.IsNull(row) {
		return Value{}
	}
	switch c.Type {
	case String, DateTime:
		return TextValue(c.Text.At(row))
	case Int:
		return IntValue(c.Ints[row])
	case Float:
		return FloatValue(c.Floats[row])
	case Float32:
		return FloatValue(Widen(float32(c.Floats[row])))
	case Bool:
		return BoolValue(c.Ints[row] != 0)
	case JSON:
		v, _ := ReadTagged(c.Text.Bytes(row)) // AppendValue has encoded it
		return v
	case Decimal:
		if c.Scale == 0 {
			return IntValue(c.Ints[row])
		}
		return FloatValue(decimalFloat(c.Ints[row], c.Scale))
	}
	return TextValue(string(c.AppendText(nil, row)))
}

// Cells gives the plain values of columns without allocating for each. The zero value is ready for use.
type Cells struct{ scratch []byte }

// Value is [Column.Value], but the value's text is good only until the next call.
func (cells *Cells) Value(c *Column, row int) Value {
	becomesText := c.Type == Date || c.Type == Timestamp || c.Type == Bytes || c.Type == Geometry
	if !becomesText || c.IsNull(row) {
		return c.Value(row)
	}
	cells.scratch = c.AppendText(cells.scratch[:0], row)
	return TextValue(unsafe.String(unsafe.SliceData(cells.scratch), len(cells.scratch)))
}

// AppendText appends the text of a row's plain value, as [Value.AppendText] does, and allocates nothing.
func (c *Column) AppendText(b []byte, row int) []byte {
	if c.IsNull(row) {
		return b
	}
	switch c.Type {
	case String, DateTime:
		return append(b, c.Text.Bytes(row)...)
	case Int:
		return strconv.AppendInt(b, c.Ints[row], 10)
	case Float:
		return AppendReal(b, c.Floats[row])
	case Bool:
		return strconv.AppendBool(b, c.Ints[row] != 0)
	case Date:
		b = time.Unix(c.Finite(row)*secondsPerDay, 0).UTC().AppendFormat(b, time.RFC3339) // the one layout that is quick
		return b[:len(b)-len("T00:00:00Z")]
	case Timestamp:
		ticks, perSecond := c.Finite(row), int64(math.Pow10(int(c.Scale)))
		instant := time.Unix(ticks/perSecond, ticks%perSecond*(1e9/perSecond))
		b = instant.UTC().AppendFormat(b, time.RFC3339Nano)
		if !c.UTC {
			b = b[:len(b)-len("Z")]
		}
		return b
	case Bytes, Geometry:
		const digits = "0123456789ABCDEF"
		for _, x := range c.Text.Bytes(row) {
			b = append(b, digits[x>>4], digits[x&15])
		}
		return b
	}
	return c.Value(row).AppendText(b)
}

// Widen returns the plain value of a float32: the double of its shortest text, so 0.3 and not 0.30000001192092896. A
// job then gives the same answers on a copy in a text format.
func Widen(x float32) float64 {
	if whole := float64(x); whole == math.Trunc(whole) && math.Abs(whole) <= 1<<24 {
		return whole
	}
	var buffer [32]byte
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], float64(x), 'e', -1, 32)), 64) // it is in range
	if float32(wide) != x {                                                                             // rounding twice has led to a neighbour
		return float64(x)
	}
	return wide
}

// DecimalValue returns the plain value of a decimal whose scale is above 0, with its exact digits beside it.
func DecimalValue(unscaled int64, scale uint8) Value {
	return Value{Kind: IsFloat, Float: decimalFloat(unscaled, scale), Int: unscaled, Scale: scale}
}

// decimalFloat returns the double that is nearest to a decimal.
func decimalFloat(unscaled int64, scale uint8) float64 {
	if -1<<53 <= unscaled && unscaled <= 1<<53 { // both operands are exact, so the quotient is rounded once
		return float64(unscaled) / math.Pow10(int(scale))
	}
	text := strconv.AppendInt(make([]byte, 0, 32), unscaled, 10)
	text = strconv.AppendInt(append(text, 'e'), -int64(scale), 10)
	x, _ := strconv.ParseFloat(string(text), 64) // it is in range
	return x
}

// AppendValue adds a row with a plain value. It returns false, and adds nothing, if the column's type cannot hold the
// value. A String holds the text of any. A Float32 takes the nearest that it has. A Decimal or
// a Timestamp takes only null, since a plain value may round those.
func (c *Column) AppendValue(v Value) bool {
	switch {
	case v.Kind == IsNull:
		c.AppendNull()
	case c.Type == JSON:
		c.Text.Build(v.AppendTagged)
	case c.Type == String, c.Type == DateTime:
		c.Text.Build(v.AppendText)
	case c.Type == Bytes, c.Type == Geometry:
		if v.Kind != IsText || len(v.Text)%2 != 0 || strings.TrimLeft(v.Text, "0123456789ABCDEFabcdef") != "" {
			return false
		}
		c.Text.Build(func(b []byte) []byte {
			b, _ = hex.AppendDecode(b, []byte(v.Text)) // it is all digits
			return b
		})
	case c.Type == Float32 && v.Kind == IsFloat:
		c.Floats = append(c.Floats, float64(float32(v.Float)))
	case c.Type.Storage() == InFloats && v.Kind == IsInt:
		c.Floats = append(c.Floats, float64(v.Int))
	case c.Type.Storage() == InFloats && v.Kind == IsFloat:
		c.Floats = append(c.Floats, v.Float)
	default:
		n, ok := c.intOf(v)
		if !ok {
			return false
		}
		c.Ints = append(c.Ints, n)
	}
	return true
}

// intOf returns what stands for a value in a column whose type is stored in Ints.
func (f *Field) intOf(v Value) (int64, bool) {
	switch f.Type {
	case Int:
		return v.Int, v.Kind == IsInt
	case Bool:
		return int64(v.Kind - IsFalse), v.Kind == IsFalse || v.Kind == IsTrue
	case Date:
		return ParseDate(v.Text)
	}
	return 0, false
}

// ParseDate returns what a Date holds for text such as 2019-03-04.
func ParseDate(s string) (days int64, ok bool) {
	t, err := time.Parse(time.DateOnly, s)
	return t.Unix() / secondsPerDay, err == nil
}
