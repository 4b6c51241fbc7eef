package page

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Median returns the value that divides values most evenly into those below it and the rest, and the
// number below it. That number is 0 only if the values are all equal. It reorders the slice.
func Median(values []float64) (at float64, below int) {
	if len(values) == 0 {
		return 0, 0
	}
	// Quickselect, until values[below:above] is the run of equal values about the middle.
	half := len(values) / 2
	above := 0
	low, high := 0, len(values)
	for above <= half || below > half {
		at = values[low+rand.IntN(high-low)] // the result does not depend on the choice
		below = low + partition(values[low:high], at)
		if below > half {
			high = below
		} else {
			above = below + partition(values[below:high], math.Nextafter(at, math.Inf(1)))
			low = above
		}
	}
	// The cut can go on either side of that run. Take the side nearer the middle.
	if above < len(values) && (below == 0 || above-half < half-below) {
		return slices.Min(values[above:]), above
	}
	return at, below
}

// partition moves the values below limit to the front, and counts them. It swaps every value, and
// advances only past those below limit, which avoids a branch that the CPU could not predict.
func partition(values []float64, limit float64) (count int) {
	for i, v := range values {
		values[i], values[count] = values[count], v
		count += oneIfBelow(v, limit)
	}
	return count
}

func oneIfBelow(x, limit float64) int {
	if x < limit {
		return 1
	}
	return 0
}

// IntervalOf returns which of the intervals between sorted cuts holds x: the number of cuts ≤ x.
func IntervalOf(cuts []float64, x float64) int {
	low, high := 0, len(cuts)
	for low < high {
		mid := int(uint(low+high) / 2)
		if cuts[mid] <= x {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}
