// Package cancellable has a sort that can be given up midway.
package cancellable

import "slices"

// pollInterval is how many comparisons a sort makes between polls.
const pollInterval = 1 << 12

// Sort sorts s and returns true, or is cancelled and returns false. From then on it calls all
// elements equal, with which the sort ends in a pass or two. Cancelled may be nil.
func Sort[T any](cancelled func() bool, s []T, compare func(a, b T) int) bool {
	if cancelled == nil || len(s) < pollInterval {
		slices.SortFunc(s, compare)
		return true
	}
	comparisons := 0
	stopped := false
	slices.SortFunc(s, func(a, b T) int {
		comparisons++
		if comparisons%pollInterval == 0 && !stopped {
			stopped = cancelled()
		}
		if stopped {
			return 0
		}
		return compare(a, b)
	})
	return !stopped
}
