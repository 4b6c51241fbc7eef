package aggregate

// This file tells values apart: it numbers the classes of rows, and counts the distinct values of a cell.

import (
	"encoding/binary"
	"unsafe"

	"github.com/polyq/polyq/internal/column"
)

// Classes numbers lists of values, from 0, in the order in which they first occur. Null is a value like any other.
type Classes struct {
	values  []column.Column // by field, with a row for each class
	numbers map[string]int  // by key
	key     []byte
}

// NewClasses returns the classes of no rows.
func NewClasses(fields []column.Field) *Classes {
	c := &Classes{values: make([]column.Column, len(fields)), numbers: map[string]int{}}
	for i, field := range fields {
		c.values[i].Field = field
	}
	return c
}

// Len returns the number of classes that have occurred.
func (c *Classes) Len() int { return len(c.numbers) }

// Of returns the class of each of some rows, given a column for each field. It copies the values of a new class.
func (c *Classes) Of(keys []*column.Column, rows []int) []int {
	classes := make([]int, len(rows))
	if len(keys) == 0 { // the first row stands for all
		rows = rows[:min(len(rows), 1)]
	}
	for i, row := range rows {
		c.key = c.key[:0]
		for _, from := range keys {
			c.key = AppendKey(c.key, from, row)
		}
		class, known := c.numbers[string(c.key)]
		if !known {
			class = len(c.numbers)
			c.numbers[string(c.key)] = class
			for k, from := range keys {
				c.values[k].AppendRow(from, row)
			}
		}
		classes[i] = class
	}
	return classes
}

// Take returns a copy of the values of some classes, as a column for each field. column.NoRow gives nulls.
func (c *Classes) Take(classes []int) []column.Column {
	taken := make([]column.Column, len(c.values))
	for k := range taken {
		taken[k].Field = c.values[k].Field
		taken[k].Grow(len(classes))
		for _, class := range classes {
			taken[k].AppendRow(&c.values[k], class)
		}
	}
	return taken
}

// AppendKey appends bytes that are the same just for the equal values of a field, and that begin no other value's.
func AppendKey(key []byte, c *column.Column, row int) []byte {
	switch {
	case c.IsNull(row):
		return column.Value{}.AppendTagged(key)
	case c.Type.Storage() == column.InInts:
		return column.IntValue(c.Ints[row]).AppendTagged(key)
	case c.Type.Storage() == column.InText && c.Type != column.JSON:
		return column.TextValue(c.Text.At(row)).AppendTagged(key)
	}
	v := c.Value(row)
	if v.Float == 0 {
		v.Float = 0 // of either sign
	}
	return v.AppendTagged(key)
}

// distinct keeps the keys of the values of each cell. All cells share one set, since most have few values.
type distinct struct {
	perCell[[]string]
	seen map[member]struct{}
	key  []byte
}

type member struct {
	cell int
	key  string
}

func (r *distinct) add(in *input) {
	for i, row := range in.rows {
		if !in.IsNull(row) {
			r.key = AppendKey(r.key[:0], in.Column, row)
			r.note(in.cells[i], r.key)
		}
	}
}

func (r *distinct) note(cell int, key []byte) {
	if _, ok := r.seen[member{cell, unsafe.String(unsafe.SliceData(key), len(key))}]; ok { // a look-up needs no copy
		return
	}
	m := member{cell, string(key)}
	r.seen[m] = struct{}{}
	r.states[cell] = append(r.states[cell], m.key)
}

func (r *distinct) finish(cell int, out *column.Column) bool {
	out.Ints = append(out.Ints, int64(len(stateOf(r.states, cell))))
	return true
}

func (r *distinct) encode(cell int, b []byte) []byte {
	b = binary.AppendVarint(b, int64(len(r.states[cell])))
	for _, key := range r.states[cell] {
		b = appendText(b, key)
	}
	return b
}

func (r *distinct) merge(cell int, d *decoder) {
	for range d.count() {
		r.note(cell, d.bytes())
	}
}
