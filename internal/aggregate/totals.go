package aggregate

import (
	"math"
	"runtime"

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
	mean, weighted, apportioned := r.Func == Mean, r.Func == WMean, r.Func == Apportion
	whole := r.Output.Type == column.Int || r.addsDigits()
	r.prefetch(in.cells)
	for i, row := range in.rows {
		switch t := &r.states[in.cells[i]]; {
		case in.IsNull(row):
		case whole:
			t.sum.addInt(in.Ints[row])
			t.weight.high++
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

// prefetch reads the totals of some cells in a tight loop, in which their cache misses overlap.
func (r *totals) prefetch(cells []int) {
	loaded := 0.0
	for _, cell := range cells {
		loaded += r.states[cell].sum.high
	}
	runtime.KeepAlive(loaded)
}

// addsDigits reports whether the sum is of the digits of decimals, as whole numbers.
func (r *totals) addsDigits() bool { return r.Scale > 0 && !r.Func.Weighted() }

// number returns the plain value of a row, as a double.
func (in *input) number(row int) float64 {
	switch {
	case in.Type == column.Float:
		return in.Floats[row]
	case in.Type != column.Float32 && in.Scale == 0:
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
	case r.Output.Type == column.Decimal:
		const limit = 1e18 // of maxDigits
		n, ok := t.sum.int()
		return column.IntValue(n), ok && -limit < n && n < limit
	case r.addsDigits() && weight > 0:
		if r.Func == Total {
			weight = 1
		}
		var divisor Sum
		divisor.addProduct(weight, math.Pow10(int(r.Scale)))
		return column.FloatValue(t.sum.over(&divisor)), true
	case r.Func == Total || r.Func == Apportion:
		return column.FloatValue(sum), true
	case !(weight > 0):
		return column.Value{}, true
	case r.Func == Mean && column.IsFinite(sum): // or else it may be that only the sum is too large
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
