// Package dyadic divides the whole range of float64 into dyadic intervals, by halving it again and
// again. The methods that halve their data space use it, and so need no bounds in advance.
//
// The first cut is at zero. From there, the intervals of level l are [k·2ˡ, (k+1)·2ˡ) for whole
// k ≥ 0, and their mirror images. So a higher level means wider intervals and an earlier cut.
package dyadic

import (
	"math"
	"math/bits"

	"github.com/polyq/polyq/spatialindex/points"
)

const (
	// Everything is the level of the one interval that holds all numbers.
	Everything = 1025

	// Same is the level reported for equal numbers, which no cut separates. It is below every other.
	Same = -1075
)

const mantissaBits = 52

// Halve returns the first cut that parts low from high, with low < at ≤ high, and the level of the
// two intervals that meet there. The level is Same if low is not below high.
func Halve(low, high float64) (at float64, level int) {
	switch {
	case !(low < high):
		return high, Same
	case high < 0:
		at, level = Halve(-high, -low)
		return math.Nextafter(-at, 0), level
	case low < 0:
		return 0, Everything - 1
	}
	return halveNonNegative(math.Abs(low), high) // Abs turns −0 into 0
}

// halveNonNegative is Halve for 0 ≤ low < high. Such numbers are ordered as their bit patterns are, so
// the cut is high with all bits cleared below the first one in which the two differ. If they differ
// in the exponent, the whole mantissa is cleared, which leaves a power of two.
func halveNonNegative(low, high float64) (at float64, level int) {
	lowBits, highBits := math.Float64bits(low), math.Float64bits(high)
	cleared := min(bits.Len64(lowBits^highBits)-1, mantissaBits)
	at = math.Float64frombits(highBits >> cleared << cleared)

	// The last bit of a mantissa is worth 2^(exponent−1075), where subnormals count as exponent 1.
	exponent := max(int(highBits>>mantissaBits), 1)
	return at, exponent + Same + cleared
}

// Cut is one halving of the space of keys. Each level is halved along every axis in turn.
type Cut struct {
	At          float64
	Axis, Level int
}

// Rank is higher for a cut that comes earlier.
func (c Cut) Rank() int { return c.Level*len(points.Key{}) - c.Axis }

// Separate returns the first cut that parts two keys. Its level is Same if they are equal.
func Separate(a, b *points.Key) Cut {
	first := Cut{Level: Same}
	for axis := range a {
		if a[axis] == b[axis] {
			continue
		}
		if at, level := Halve(min(a[axis], b[axis]), max(a[axis], b[axis])); level > first.Level {
			first = Cut{at, axis, level}
		}
	}
	return first
}

// Interval returns the least and the greatest number of the interval of a level that holds x.
func Interval(x float64, level int) (low, high float64) {
	switch {
	case level >= Everything:
		return -math.MaxFloat64, math.MaxFloat64
	case x < 0:
		low, high = Interval(-x, level)
		return -high, -max(low, math.SmallestNonzeroFloat64)
	}
	width := math.Ldexp(1, level)
	low = x - math.Mod(x, width)
	return low, max(low, math.Nextafter(low+width, 0))
}
