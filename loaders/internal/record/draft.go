package record

import "github.com/polyq/polyq/internal/column"

// A Draft is the values that one batch has of a column whose type is still open.
//
// The values have the type of the first, until one of another type makes them all JSON. So a column that keeps to one
// type needs no converting later. Nulls take no room, since features may each have a few of thousands of properties.
type Draft struct {
	Column
	Values column.Column

	rows      []int32 // in the batch, of each value; nil while value i is that of row i
	batchRows int
	room      int // how many values there is room for
}

// NewDraft returns a draft for a batch of so many rows.
func NewDraft(c Column, rows int) Draft { return Draft{Column: c, batchRows: rows} }

// Has reports whether the latest row of the batch has been given a value.
func (d *Draft) Has(row int) bool {
	last := d.Values.Len() - 1
	if d.rows == nil {
		return last == row && !d.Values.IsNull(last)
	}
	return int(d.rows[last]) == row && !d.Values.IsNull(last)
}

// Set gives the latest row of the batch a value, in place of any that it has. It copies text.
func (d *Draft) Set(row int, v column.Value) {
	count := d.Values.Len()
	switch t := typeOfKind[v.Kind]; {
	case v.Kind == column.IsNull && !d.Has(row):
		return
	case count == 0:
		d.Values.Type = t
	case t != d.Values.Type && d.Values.Type != column.JSON:
		d.mix()
	}
	if count == d.room {
		d.grow()
	}
	if d.rows != nil || row != count {
		d.list(row)
	}
	switch d.Values.Type {
	case column.String:
		d.Values.Text.Append(v.Text)
	case column.Int:
		d.Values.Ints = append(d.Values.Ints, v.Int)
	default:
		d.Values.AppendValue(v)
	}
}

var typeOfKind = [...]column.Type{
	column.IsNull: column.JSON, column.IsFalse: column.Bool, column.IsTrue: column.Bool, column.IsInt: column.Int,
	column.IsFloat: column.Float, column.IsText: column.String, column.IsJSON: column.JSON,
}

// mix makes the values JSON, which can be of any type.
func (d *Draft) mix() {
	mixed := column.Column{Field: column.Field{Type: column.JSON}}
	for i := range d.Values.Len() {
		mixed.AppendValue(d.Values.Value(i))
	}
	d.Values = mixed
}

// grow makes room for more values like those so far. It reaches a batch's size in four steps, where append takes twenty.
func (d *Draft) grow() {
	const factor, least = 7, 8
	more := max(min(max(factor*d.room, least), d.batchRows-d.room), 1)
	d.Values.Grow(more)
	if views := d.Values.Text.Views; len(views) > 0 {
		bytes := int(views[len(views)-1].End)
		d.Values.Text.Grow(more, min(bytes*more/len(views), BatchBytes))
	}
	d.room += more
}

// list notes the row of the value that is about to be added.
func (d *Draft) list(row int) {
	for i := len(d.rows); i < d.Values.Len(); i++ {
		d.rows = append(d.rows, int32(i))
	}
	d.rows = append(d.rows, int32(row))
}

// Spread returns a column with a value or a null for each row of the batch, given the draft's values in any type.
func (d *Draft) Spread(values column.Column) column.Column {
	if d.rows == nil && values.Len() == d.batchRows {
		return values
	}
	places := make([]int, d.batchRows)
	for row := range places {
		places[row] = column.NoRow
	}
	for i := range values.Len() {
		if d.rows == nil {
			places[i] = i
		} else {
			places[d.rows[i]] = i
		}
	}
	return values.Take(places)
}
