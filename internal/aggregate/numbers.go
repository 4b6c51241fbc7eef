package aggregate

// This file has the reducers that add numbers up.

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/polyq/polyq/internal/column"
)

// number returns the plain value of a row, as a double.
func (in *input) number(row int) float64 {
	switch {
	case len(in.Floats) > 0:
		return in.Floats[row]
	case in.Scale == 0:
		return float64(in.Ints[row])
	}
	return in.Value(row).Float
}

// appendReal appends a number, or null for NaN, which infinities of both signs add up to.
func appendReal(out *column.Column, x float64) bool { return out.AppendValue(column.FloatValue(x)) }

// wholeSums adds integers in 128 bits, which no number of rows can overflow.
type wholeSums struct{ perCell[int128] }

type int128 struct {
	high int64
	low  uint64
}

func (n *int128) add(high int64, low uint64) {
	var carry uint64
	n.low, carry = bits.Add64(n.low, low, 0)
	n.high += high + int64(carry)
}

func (r *wholeSums) add(in *input) {
	for i, row := range in.rows {
		n := in.Ints[row] // 0 for a null
		r.states[in.cells[i]].add(n>>63, uint64(n))
	}
}

func (r *wholeSums) finish(cell int, out *column.Column) bool {
	sum := stateOf(r.states, cell)
	out.Ints = append(out.Ints, int64(sum.low))
	return sum.high == int64(sum.low)>>63
}

func (r *wholeSums) encode(cell int, b []byte) []byte {
	b = binary.AppendVarint(b, r.states[cell].high)
	return binary.AppendVarint(b, int64(r.states[cell].low))
}

func (r *wholeSums) merge(cell int, d *decoder) { r.states[cell].add(d.int(), uint64(d.int())) }

// sums adds real numbers, or the parts of them that lie in a zone.
type sums struct {
	perCell[Sum]
	apportion bool
}

func (r *sums) add(in *input) {
	for i, row := range in.rows {
		if in.IsNull(row) {
			continue
		}
		term := in.number(row)
		if r.apportion {
			term *= in.weights[i].Part
		}
		r.states[in.cells[i]].Add(term)
	}
}

func (r *sums) finish(cell int, out *column.Column) bool {
	sum := stateOf(r.states, cell)
	return appendReal(out, sum.Value())
}

func (r *sums) encode(cell int, b []byte) []byte { return r.states[cell].AppendEncoded(b) }
func (r *sums) merge(cell int, d *decoder)       { d.addTo(&r.states[cell]) }

type means struct{ perCell[mean] }

type mean struct {
	total Sum
	count int64
}

func (r *means) add(in *input) {
	for i, row := range in.rows {
		if !in.IsNull(row) {
			m := &r.states[in.cells[i]]
			m.total.Add(in.number(row))
			m.count++
		}
	}
}

func (r *means) finish(cell int, out *column.Column) bool {
	m := stateOf(r.states, cell)
	value := m.total.Value() / float64(m.count) // NaN for no values
	if math.IsInf(value, 0) && m.count > 0 {    // it may be that only the total is too large
		value = m.total.over(&Sum{high: float64(m.count)})
	}
	return appendReal(out, value)
}

func (r *means) encode(cell int, b []byte) []byte {
	b = r.states[cell].total.AppendEncoded(b)
	return binary.AppendVarint(b, r.states[cell].count)
}

func (r *means) merge(cell int, d *decoder) {
	d.addTo(&r.states[cell].total)
	r.states[cell].count += d.int()
}

// weightedMeans rounds nothing but the quotient, so that the mean of equal values is just that value.
type weightedMeans struct{ perCell[weightedMean] }

type weightedMean struct{ total, weight Sum }

func (r *weightedMeans) add(in *input) {
	for i, row := range in.rows {
		if size := in.weights[i].Size; size != 0 && !in.IsNull(row) {
			m := &r.states[in.cells[i]]
			m.total.addProduct(in.number(row), size)
			m.weight.Add(size)
		}
	}
}

func (r *weightedMeans) finish(cell int, out *column.Column) bool {
	m := stateOf(r.states, cell)
	if m.weight.Value() > 0 {
		return appendReal(out, m.total.over(&m.weight))
	}
	out.AppendNull()
	return true
}

func (r *weightedMeans) encode(cell int, b []byte) []byte {
	b = r.states[cell].total.AppendEncoded(b)
	return r.states[cell].weight.AppendEncoded(b)
}

func (r *weightedMeans) merge(cell int, d *decoder) {
	d.addTo(&r.states[cell].total)
	d.addTo(&r.states[cell].weight)
}
