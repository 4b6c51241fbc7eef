package page

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Median returns the value that best halves some values into those below it and the rest, and the
// number below it. That number is 0 only if the values are all equal. It reorders them.
func Median(values []float64) (at float64, below int) {
	if len(values) == 0 {
		return 0, 0
	}
	// Quickselect, until values[below:above] is the run of equal values about the middle.
	half, above := len(values)/2, 0
	for low, high := 0, len(values); above <= half || below > half; {
		at = values[low+rand.IntN(high-low)] // the result does not depend on the choice
		below = low + gather(values[low:high], at)
		if below > half {
			high = below
		} else {
			above = below + gather(values[below:high], math.Nextafter(at, math.Inf(1)))
			low = above
		}
	}
	if above < len(values) && (below == 0 || above-half < half-below) {
		return slices.Min(values[above:]), above
	}
	return at, below
}

// gather moves the values below limit to the front, with no branch to guess, and counts them.
func gather(values []float64, limit float64) (count int) {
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

// Slot returns the number of the cuts, which are in order, that are not above x.
func Slot(cuts []float64, x float64) int {
	low, high := 0, len(cuts)
	for low < high {
		if mid := int(uint(low+high) / 2); cuts[mid] <= x {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}
