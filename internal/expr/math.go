package expr

// This file has the functions of numbers.

import (
	"math"

	"github.com/polyq/polyq/internal/column"
)

// floatOf returns the value of a number as a float64.
func floatOf(v *column.Value) float64 {
	if v.Kind == column.IsInt {
		return float64(v.Int)
	}
	return v.Float
}

// countOf returns a number without its fraction, for a count or a position. A huge one is as good as any other that is.
func countOf(v *column.Value) int64 { return int64(max(-1<<40, min(floatOf(v), 1<<40))) }

func (p *parser) abs(arguments []expr) expr {
	result := strict(asFirst, func(_ *evaluation, v, _, _ *column.Value) column.Value {
		if !math.Signbit(floatOf(v)) {
			return *v
		}
		negated := column.IntValue(0)
		calculateDigits('-', &negated, v)
		return negated
	}, numberType)(p, arguments)
	result.decimal = arguments[0].decimal
	return result
}

func squareRoot(_ *evaluation, v, _, _ *column.Value) column.Value {
	return finite(math.Sqrt(floatOf(v)))
}

func power(_ *evaluation, base, exponent, _ *column.Value) column.Value {
	return finite(math.Pow(floatOf(base), floatOf(exponent)))
}

func toWhole(f func(float64) float64) kernel {
	return func(_ *evaluation, v, _, _ *column.Value) column.Value {
		if v.Kind == column.IsInt {
			return *v
		}
		return finite(f(v.Float) + 0) // which makes 0 of -0
	}
}

// round keeps so many digits after the point, or drops so many before it. Halves go away from zero.
func round(_ *evaluation, v, digits, _ *column.Value) column.Value {
	places := int(max(-308, min(countOf(digits), 308)))
	switch {
	case v.Kind != column.IsInt:
		return finite(roundReal(v.Float, places))
	case places >= 0:
		return *v
	case places < -maxScale:
		return takenAsInteger(roundReal(float64(v.Int), places))
	}
	unit := column.IntValue(int64(math.Pow10(-places)))
	units := column.IntValue(v.Int/unit.Int + 2*(v.Int%unit.Int)/unit.Int)
	calculate('*', &units, &unit)
	return units
}

// roundReal rounds a number as it is written: 2.675 is a half, though its double is a little less. So the result is the
// same whether a file stores decimals or doubles.
func roundReal(x float64, places int) float64 {
	up, down := math.Pow10(max(places, 0)), math.Pow10(max(-places, 0))
	units := math.Floor(math.Abs(x) * up / down)
	if units >= 1<<52 { // x has no such digit
		return x
	}
	if half := (units + 0.5) * down / up; math.Abs(x) >= half && math.Abs(x) > units*down/up {
		units++
	}
	return math.Copysign(units*down/up, x) + 0
}

// takenAsInteger returns a number without its fraction as an integer, or else as it is if 64 bits do not hold that.
func takenAsInteger(x float64) column.Value {
	if x < -1<<63 || x >= 1<<63 {
		return finite(x)
	}
	return column.IntValue(int64(x))
}
