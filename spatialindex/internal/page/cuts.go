package page

import (
	"slices"
	"sort"
)

// Median sorts values, and returns the one that best halves them into those below it and the rest,
// with the number below it. That number is 0 only if the values are all equal.
func Median(values []float64) (at float64, below int) {
	if len(values) == 0 {
		return 0, 0
	}
	slices.Sort(values)
	half := len(values) / 2
	below, _ = slices.BinarySearch(values, values[half])
	above := sort.Search(len(values), func(i int) bool { return values[i] > values[half] })
	if above < len(values) && (below == 0 || above-half < half-below) {
		below = above
	}
	return values[below], below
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
