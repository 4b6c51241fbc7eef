package aggregate

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"strings"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
)

// A chooser keeps the first, the least or the greatest value of each cell, as its column stores it. Text goes by its
// bytes, but timestamps by their times, and false comes before true. Of equal values, such as the two zeros, it keeps that of the earliest row.
type chooser[T cmp.Ordered] struct {
	perCell[choice[T]]
	f       Func
	at      func(c *column.Column, row int) T
	compare func(a, b T) int
	stored  func(T) column.Value
	copyOf  func(column.Value) T
}

type choice[T cmp.Ordered] struct {
	value    T
	number   int // of its row
	made     bool
	borrowed bool // the value may still be in the memory of its input
}

func newChooser(c Column) reducer {
	switch c.Output.Type.Storage() {
	case column.InInts:
		at := func(c *column.Column, row int) int64 { return c.Ints[row] }
		return &chooser[int64]{f: c.Func, at: at, compare: cmp.Compare[int64], stored: column.IntValue, copyOf: func(v column.Value) int64 { return v.Int }}
	case column.InFloats:
		at := func(c *column.Column, row int) float64 { return c.Floats[row] }
		return &chooser[float64]{f: c.Func, at: at, compare: cmp.Compare[float64], stored: column.FloatValue, copyOf: func(v column.Value) float64 { return v.Float }}
	}
	at := func(c *column.Column, row int) string { return c.Text.At(row) }
	copyOf := func(v column.Value) string { return strings.Clone(v.Text) }
	r := &chooser[string]{f: c.Func, at: at, compare: strings.Compare, stored: column.TextValue, copyOf: copyOf}
	if isText(c.Output.Type) {
		r.compare = compareText
	}
	return r
}

func compareText(s, t string) int {
	if !calendar.LooksLikeTimestamp(s) && !calendar.LooksLikeTimestamp(t) {
		return strings.Compare(s, t)
	}
	var first, second [64]byte
	return bytes.Compare(calendar.AppendCanonical(first[:0], s), calendar.AppendCanonical(second[:0], t))
}

// offer makes a value the choice of its cell, if it goes before the one that is.
func (r *chooser[T]) offer(cell int, value T, number int, borrowed bool) {
	c := &r.states[cell]
	better := number < c.number
	if r.f != First && value != c.value {
		if sign := r.compare(value, c.value); sign != 0 {
			better = (sign < 0) == (r.f == Min)
		}
	}
	if better || !c.made {
		*c = choice[T]{value, number, true, borrowed}
	}
}

func (r *chooser[T]) add(in *input) {
	for i, row := range in.rows {
		if !in.IsNull(row) {
			r.offer(in.cells[i], r.at(in.Column, row), in.numbers[i], true)
		}
	}
	for _, cell := range in.cells { // only a cell's last choice is copied
		if c := &r.states[cell]; c.borrowed {
			c.value, c.borrowed = r.copyOf(r.stored(c.value)), false
		}
	}
}

func (r *chooser[T]) finish(cell int) (column.Value, bool) {
	if c := r.states[cell]; c.made {
		return r.stored(c.value), true
	}
	return column.Value{}, true
}

func (r *chooser[T]) encode(cell int, b []byte) []byte {
	v, _ := r.finish(cell)
	return binary.AppendVarint(v.AppendTagged(b), int64(r.states[cell].number))
}

func (r *chooser[T]) merge(cell int, d *decoder) {
	if v, number := d.value(), d.int(); v.Kind != column.IsNull {
		r.offer(cell, r.copyOf(v), int(number), false)
	}
}
