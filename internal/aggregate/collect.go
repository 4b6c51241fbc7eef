package aggregate

// This file has the reducers that cannot forget a value: the median, the mode and the list.

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/polyq/polyq/internal/column"
)

// medians keeps the numbers of each cell.
type medians struct{ perCell[[]float64] }

func (r *medians) add(in *input) {
	for i, row := range in.rows {
		if !in.IsNull(row) {
			r.states[in.cells[i]] = append(r.states[in.cells[i]], in.number(row))
		}
	}
}

// finish gives the middle number, or the mean of the two in the middle.
func (r *medians) finish(cell int) (column.Value, bool) {
	numbers := r.states[cell]
	if len(numbers) == 0 {
		return column.Value{}, true
	}
	slices.Sort(numbers)
	low, high := numbers[(len(numbers)-1)/2], numbers[len(numbers)/2]
	middle := (low + high) / 2
	if math.IsInf(middle, 0) { // it may be that only the sum is too large
		middle = low/2 + high/2
	}
	if middle == 0 {
		middle = 0 // of either sign, since the two zeros sort in any order
	}
	return column.FloatValue(middle), true
}

func (r *medians) encode(cell int, b []byte) []byte {
	b = binary.AppendVarint(b, int64(len(r.states[cell])))
	for _, x := range r.states[cell] {
		b = appendFloat(b, x)
	}
	return b
}

func (r *medians) merge(cell int, d *decoder) {
	for range d.count() {
		r.states[cell] = append(r.states[cell], d.float())
	}
}

// modes counts each value of each cell. Values are told apart as classes are.
type modes struct {
	perCell[[]*frequency]
	seen map[member]*frequency
	key  []byte
}

// A frequency is a value with the count of its rows.
type frequency struct {
	key    string
	value  column.Value // as the first of those rows stores it
	number int          // of that row
	count  int
}

func (r *modes) add(in *input) {
	for i, row := range in.rows {
		if !in.IsNull(row) {
			r.key = AppendKey(r.key[:0], in.Column, row)
			r.note(in.cells[i], frequency{unsafe.String(unsafe.SliceData(r.key), len(r.key)), in.Stored(row), in.numbers[i], 1})
		}
	}
}

// note adds to the count of a value, and copies whatever text it keeps.
func (r *modes) note(cell int, more frequency) {
	f := r.seen[member{cell, more.key}]
	if f == nil {
		f = &frequency{key: strings.Clone(more.key), number: math.MaxInt}
		r.seen[member{cell, f.key}] = f
		r.states[cell] = append(r.states[cell], f)
	}
	f.count += more.count
	if more.number < f.number {
		f.value, f.number = more.value, more.number
		f.value.Text = strings.Clone(f.value.Text)
	}
}

// finish gives the most frequent value, and of several the one that occurs first.
func (r *modes) finish(cell int) (column.Value, bool) {
	if len(r.states[cell]) == 0 {
		return column.Value{}, true
	}
	return slices.MaxFunc(r.states[cell], func(a, b *frequency) int { return cmp.Or(a.count-b.count, b.number-a.number) }).value, true
}

func (r *modes) encode(cell int, b []byte) []byte {
	b = binary.AppendVarint(b, int64(len(r.states[cell])))
	for _, f := range r.states[cell] {
		b = column.TextValue(f.key).AppendTagged(b)
		b = f.value.AppendTagged(b)
		b = binary.AppendVarint(b, int64(f.number))
		b = binary.AppendVarint(b, int64(f.count))
	}
	return b
}

func (r *modes) merge(cell int, d *decoder) {
	for range d.count() {
		r.note(cell, frequency{d.value().Text, d.value(), int(d.int()), int(d.int())})
	}
}

// lists keeps the plain values of each cell, as JSON.
type lists struct {
	perCell[[]element]
	text  []byte // of all elements
	plain column.Cells
}

// An element is a value of a list.
type element struct {
	number     int // of its row
	start, end int // in the text
}

// add passes over infinite numbers, which JSON does not have.
func (r *lists) add(in *input) {
	for i, row := range in.rows {
		if v := r.plain.Value(in.Column, row); v.Kind != column.IsNull && column.IsFinite(v.Float) {
			r.note(in.cells[i], in.numbers[i], v.AppendJSON(r.text))
		}
	}
}

// note is given the text with one more element.
func (r *lists) note(cell, number int, text []byte) {
	r.states[cell] = append(r.states[cell], element{number, len(r.text), len(text)})
	r.text = text
}

// finish gives an array of the values, in the order of their rows.
func (r *lists) finish(cell int) (column.Value, bool) {
	elements := r.states[cell]
	slices.SortFunc(elements, func(a, b element) int { return a.number - b.number })
	array := []byte{'['}
	for i, e := range elements {
		if i > 0 {
			array = append(array, ',')
		}
		array = append(array, r.text[e.start:e.end]...)
	}
	plain := column.Value{Kind: column.IsJSON, Text: string(append(array, ']'))}
	return column.TextValue(string(plain.AppendTagged(array[:0]))), true
}

func (r *lists) encode(cell int, b []byte) []byte {
	b = binary.AppendVarint(b, int64(len(r.states[cell])))
	for _, e := range r.states[cell] {
		b = binary.AppendVarint(b, int64(e.number))
		b = column.TextValue(string(r.text[e.start:e.end])).AppendTagged(b)
	}
	return b
}

func (r *lists) merge(cell int, d *decoder) {
	for range d.count() {
		r.note(cell, int(d.int()), append(r.text, d.value().Text...))
	}
}
