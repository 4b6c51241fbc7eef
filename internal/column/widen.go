package column

// Rows of several layers or files go into one field, whose type must hold the values of all.

import (
	"bytes"
	"math"
	"strconv"
)

func (t Type) isNumber() bool  { return t == Int || t == Decimal || t.Storage() == InFloats }
func (t Type) isInstant() bool { return t == Timestamp || t == DateTime }

// Wider returns the field that holds the values of two. It has the name of the first, and is text if nothing else will do.
func Wider(a, b Field) Field {
	const mostDigits = 18
	if a.Unit != b.Unit {
		a.Unit, b.Unit = "", ""
	}
	wide := Field{Name: a.Name, Type: String}
	switch {
	case a == b:
		return a
	case a.Type == JSON || b.Type == JSON:
		wide.Type = JSON
	case a.Type.isInstant() && b.Type.isInstant():
		wide.Type = DateTime
	case !a.Type.isNumber() || !b.Type.isNumber():
	case a.Type.Storage() == InFloats || b.Type.Storage() == InFloats:
		wide.Type = Float
	case max(a.Scale, b.Scale) == 0:
		wide.Type = Int
	default:
		wide.Type, wide.Precision, wide.Scale = Decimal, mostDigits, max(a.Scale, b.Scale)
	}
	return wide
}

// Widen fills an empty column from one of a narrower type. It returns the first row that would change, or NoRow.
func (c *Column) Widen(from *Column) int {
	if field := c.Field; field.Type == from.Type && field.Scale == from.Scale {
		*c = *from
		c.Field = field
		return NoRow
	}
	c.Grow(from.Len())
	var cells Cells
	for row := range from.Len() {
		switch {
		case from.IsNull(row):
			c.AppendNull()
		case c.Type == Decimal:
			factor := int64(math.Pow10(int(c.Scale - from.Scale)))
			if limit := int64(math.Pow10(int(c.Precision))) / factor; from.Ints[row] <= -limit || from.Ints[row] >= limit {
				return row
			}
			c.Ints = append(c.Ints, from.Ints[row]*factor)
		default:
			v := cells.Value(from, row)
			if v.Kind == IsInt && c.Type == Float && !fitsFloat(v.Int) ||
				v.Kind == IsFloat && from.Type == Decimal && !hasDigits(v.Float, from.Ints[row]) {
				return row
			}
			c.AppendValue(v)
		}
	}
	return NoRow
}

func fitsFloat(n int64) bool { return float64(n) < 1<<63 && int64(float64(n)) == n }

// hasDigits reports whether the shortest text of a number has the same digits as an integer, but for zeros at the end.
func hasDigits(x float64, n int64) bool {
	var ofFloat, ofInt [32]byte
	digits, _, _ := bytes.Cut(strconv.AppendFloat(ofFloat[:0], x, 'e', -1, 64), []byte("e"))
	whole, fraction, _ := bytes.Cut(digits, []byte("."))
	rest, starts := bytes.CutPrefix(strconv.AppendInt(ofInt[:0], n, 10), whole)
	return starts && bytes.Equal(bytes.TrimRight(rest, "0"), fraction)
}
