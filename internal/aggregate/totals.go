package aggregate

import (
	"github.com/polyq/polyq/internal/column"
)

// totals is the reducer for every function that adds numbers up.
type totals struct {
	perCell[total]
	Column
}

type total struct {
	sum    Sum
	weight Sum // of the values of a mean
}

func (r *totals) add(in *input) {
	whole, mean, weighted, apportioned := r.Output.Type == column.Int, r.Func == Mean, r.Func == WMean, r.Func == Apportion
	for i, row := range in.rows {
		switch t := &r.states[in.cells[i]]; {
		case in.IsNull(row):
		case whole:
			t.sum.addInt(in.Ints[row])
		case mean:
			t.sum.Add(in.number(row))
			t.weight.high++ // which is exact up to 2^53
		case apportioned:
			t.sum.Add(in.number(row) * in.weights[i].Part)
		case !weighted:
			t.sum.Add(in.number(row))
		case in.weights[i].Size != 0:
			t.sum.addProduct(in.number(row), in.weights[i].Size)
			t.weight.Add(in.weights[i].Size)
		}
	}
}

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

// finish gives null for NaN, which infinities of both signs add up to.
func (r *totals) finish(cell int) (column.Value, bool) {
	t := &r.states[cell]
	sum, weight := t.sum.Value(), t.weight.Value()
	switch {
	case r.Output.Type == column.Int:
		n, ok := t.sum.int()
		return column.IntValue(n), ok
	case r.Func == Total || r.Func == Apportion:
		return column.FloatValue(sum), true
	case !(weight > 0):
		return column.Value{}, true
	case r.Func == Mean && isFinite(sum): // or else it may be that only the sum is too large
		return column.FloatValue(sum / weight), true
	}
	// Nothing but the quotient is rounded, so that the weighted mean of equal values is just that value.
	return column.FloatValue(t.sum.over(&t.weight)), true
}

func (r *totals) encode(cell int, b []byte) []byte {
	b = r.states[cell].sum.AppendEncoded(b)
	return r.states[cell].weight.AppendEncoded(b)
}

func (r *totals) merge(cell int, d *decoder) {
	d.addTo(&r.states[cell].sum)
	d.addTo(&r.states[cell].weight)
}
