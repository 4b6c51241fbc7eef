package aggregate

import (
	"cmp"
	"encoding/binary"
	"strings"

	"github.com/polyq/polyq/internal/column"
)

// A chooser keeps the first, the least or the greatest value of each cell, as its column stores it. Text goes by its
// bytes, and false comes before true. Of equal values, such as the two zeros, it keeps that of the earliest row.
type chooser[T cmp.Ordered] struct {
	perCell[choice[T]]
	storage[T]
	f Func
}

type choice[T cmp.Ordered] struct {
	value    T
	number   int // of its row
	made     bool
	borrowed bool // the value is still in the memory of its input
}

// A storage is the ways to handle the elements of one of a column's arrays.
type storage[T any] struct {
	at    func(c *column.Column, row int) T
	put   func(*column.Column, T)
	clone func(T) T // nil if an element is its own copy
	write func([]byte, T) []byte
	read  func(*decoder) T
}

var (
	ints = storage[int64]{
		at:    func(c *column.Column, row int) int64 { return c.Ints[row] },
		put:   func(c *column.Column, n int64) { c.Ints = append(c.Ints, n) },
		write: binary.AppendVarint,
		read:  (*decoder).int,
	}
	floats = storage[float64]{
		at:    func(c *column.Column, row int) float64 { return c.Floats[row] },
		put:   func(c *column.Column, x float64) { c.Floats = append(c.Floats, x) },
		write: appendFloat,
		read:  (*decoder).float,
	}
	texts = storage[string]{
		at:    func(c *column.Column, row int) string { return c.Text.At(row) },
		put:   func(c *column.Column, s string) { c.Text.Append(s) },
		clone: strings.Clone,
		write: appendText,
		read:  (*decoder).text,
	}
)

func newChooser(c Column) reducer {
	switch c.Output.Type.Storage() {
	case column.InInts:
		return &chooser[int64]{storage: ints, f: c.Func}
	case column.InFloats:
		return &chooser[float64]{storage: floats, f: c.Func}
	}
	return &chooser[string]{storage: texts, f: c.Func}
}

// offer makes a value the choice of its cell, if it goes before the one that is.
func (r *chooser[T]) offer(cell int, value T, number int, borrowed bool) {
	c := &r.states[cell]
	better := number < c.number
	if r.f != First && value != c.value {
		better = (value < c.value) == (r.f == Min)
	}
	if better || !c.made {
		*c = choice[T]{value, number, true, borrowed}
	}
}

func (r *chooser[T]) add(in *input) {
	for i, row := range in.rows {
		if !in.IsNull(row) {
			r.offer(in.cells[i], r.at(in.Column, row), in.numbers[i], r.clone != nil)
		}
	}
	if r.clone == nil {
		return
	}
	for _, cell := range in.cells { // only a cell's last choice is copied
		if c := &r.states[cell]; c.borrowed {
			c.value, c.borrowed = r.clone(c.value), false
		}
	}
}

func (r *chooser[T]) finish(cell int, out *column.Column) bool {
	if c := stateOf(r.states, cell); c.made {
		r.put(out, c.value)
	} else {
		out.AppendNull()
	}
	return true
}

func (r *chooser[T]) encode(cell int, b []byte) []byte {
	c := r.states[cell]
	if !c.made {
		return binary.AppendVarint(b, column.NoRow)
	}
	return r.write(binary.AppendVarint(b, int64(c.number)), c.value)
}

func (r *chooser[T]) merge(cell int, d *decoder) {
	if number := int(d.int()); number != column.NoRow {
		r.offer(cell, r.read(d), number, false)
	}
}
