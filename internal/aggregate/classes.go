package aggregate

// This file tells values apart: it numbers the classes of rows, and counts the distinct values of a cell.

import (
	"encoding/binary"
	"strings"
	"unsafe"

	"github.com/polyq/polyq/internal/calendar"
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
				c.values[k].AppendStored(from.Stored(row))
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
			taken[k].AppendStored(c.values[k].Stored(class))
		}
	}
	return taken
}

// AppendKey appends bytes that are the same just for the equal values of a field, and that begin no other value's.
func AppendKey(key []byte, c *column.Column, row int) []byte {
	v := c.Stored(row)
	if c.Type == column.JSON {
		v = c.Value(row)
	}
	if isText(c.Type) && v.Kind == column.IsText && calendar.LooksLikeTimestamp(v.Text) {
		var buffer [64]byte
		canonical := calendar.AppendCanonical(buffer[:0], v.Text)
		v.Text = unsafe.String(unsafe.SliceData(canonical), len(canonical))
	}
	if v.Float == 0 {
		v.Float = 0 // of either sign
	}
	return v.AppendTagged(key)
}

// isText reports whether a type's values are text, which may spell one timestamp in several ways.
func isText(t column.Type) bool {
	return t == column.String || t == column.DateTime || t == column.JSON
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
			r.note(in.cells[i], unsafe.String(unsafe.SliceData(r.key), len(r.key)))
		}
	}
}

// note copies the key if it is new to the cell.
func (r *distinct) note(cell int, key string) {
	if _, ok := r.seen[member{cell, key}]; !ok {
		key = strings.Clone(key)
		r.seen[member{cell, key}] = struct{}{}
		r.states[cell] = append(r.states[cell], key)
	}
}

func (r *distinct) finish(cell int) (column.Value, bool) {
	return column.IntValue(int64(len(r.states[cell]))), true
}

func (r *distinct) encode(cell int, b []byte) []byte {
	b = binary.AppendVarint(b, int64(len(r.states[cell])))
	for _, key := range r.states[cell] {
		b = column.TextValue(key).AppendTagged(b)
	}
	return b
}

func (r *distinct) merge(cell int, d *decoder) {
	for range d.count() {
		r.note(cell, d.value().Text)
	}
}
