package column

import "slices"

// A Column is the values of one field. Of its three arrays, only the one that its type names is in use. That has an
// element for every row, which for a null is zero or empty. A column with just its field has no rows.
type Column struct {
	Field
	Ints   []int64
	Floats []float64 // never NaN, which is null
	Text   Texts
	Nulls  []bool // by row; it may be shorter than the column, and then no later row is null
}

// Storage names one of a column's arrays.
type Storage uint8

// The arrays.
const (
	InInts Storage = iota
	InFloats
	InText
)

// Storage returns the array that holds the values of the type.
func (t Type) Storage() Storage {
	switch t {
	case Int, Bool, Date, Decimal, Timestamp:
		return InInts
	case Float, Float32:
		return InFloats
	}
	return InText
}

// Nulls returns a column of so many nulls.
func Nulls(field Field, rows int) Column {
	c := Column{Field: field}
	return c.Take(slices.Repeat([]int{NoRow}, rows))
}

// Len returns the number of rows.
func (c *Column) Len() int { return len(c.Ints) + len(c.Floats) + len(c.Text.Views) }

// IsNull reports whether a row has no value.
func (c *Column) IsNull(row int) bool { return row < len(c.Nulls) && c.Nulls[row] }

// AppendNull adds a row without a value. To add one with a value, append to the column's array.
func (c *Column) AppendNull() { c.AppendStored(Value{}) }

// Stored returns the element of a row as it is in the column's array, or null for NoRow. Unlike a plain value, it loses
// nothing, and sorts as the type does.
func (c *Column) Stored(row int) Value {
	switch {
	case row == NoRow || c.IsNull(row):
		return Value{}
	case len(c.Ints) > 0:
		return IntValue(c.Ints[row])
	case len(c.Floats) > 0:
		return Value{Kind: IsFloat, Float: c.Floats[row]}
	}
	return TextValue(c.Text.At(row))
}

// AppendStored adds a row with a copy of what [Column.Stored] gave for a column of the same type.
func (c *Column) AppendStored(v Value) {
	if v.Kind == IsNull {
		c.Nulls = append(c.Nulls, make([]bool, c.Len()-len(c.Nulls))...)
		c.Nulls = append(c.Nulls, true)
	}
	switch c.Type.Storage() {
	case InInts:
		c.Ints = append(c.Ints, v.Int)
	case InFloats:
		c.Floats = append(c.Floats, v.Float)
	default:
		c.Text.Append(v.Text)
	}
}

// Take returns the given rows, in that order. They may repeat, and may be NoRow.
func (c *Column) Take(rows []int) Column {
	taken := Column{Field: c.Field}
	switch c.Type.Storage() {
	case InInts:
		taken.Ints = take(c.Ints, rows)
	case InFloats:
		taken.Floats = take(c.Floats, rows)
	default:
		taken.Text = Texts{take(c.Text.Views, rows), c.Text.shared()}
	}
	if len(c.Nulls) > 0 || slices.Contains(rows, NoRow) {
		taken.Nulls = make([]bool, len(rows))
		for i, row := range rows {
			taken.Nulls[i] = row == NoRow || c.IsNull(row)
		}
	}
	return taken
}

// Slice returns the rows from first up to end, and copies nothing.
func (c *Column) Slice(first, end int) Column {
	return Column{
		Field:  c.Field,
		Ints:   within(c.Ints, first, end),
		Floats: within(c.Floats, first, end),
		Text:   Texts{within(c.Text.Views, first, end), c.Text.shared()},
		Nulls:  within(c.Nulls, first, end),
	}
}

// within returns as much of values[first:end] as there is.
func within[T any](values []T, first, end int) []T {
	return slices.Clip(values[min(first, len(values)):min(end, len(values))])
}

// Grow makes room for more rows.
func (c *Column) Grow(rows int) {
	switch c.Type.Storage() {
	case InInts:
		c.Ints = slices.Grow(c.Ints, rows)
	case InFloats:
		c.Floats = slices.Grow(c.Floats, rows)
	default:
		c.Text.Views = slices.Grow(c.Text.Views, rows)
	}
}

// Extend appends the rows of another column of the same type.
func (c *Column) Extend(more *Column) {
	if len(more.Nulls) > 0 {
		c.Nulls = append(c.Nulls, make([]bool, c.Len()-len(c.Nulls))...)
		c.Nulls = append(c.Nulls, more.Nulls...)
	}
	c.Ints = append(c.Ints, more.Ints...)
	c.Floats = append(c.Floats, more.Floats...)
	c.Text.extend(&more.Text)
}

// Size returns the decoded bytes of the column. Text that several rows share counts for each.
func (c *Column) Size() int { return 8*(len(c.Ints)+len(c.Floats)) + c.Text.size() + len(c.Nulls) }
