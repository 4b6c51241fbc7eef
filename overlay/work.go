package overlay

import (
	"slices"

	"github.com/polyq/polyq/internal/parallel"
)

// This file has what long work needs: ways to spread it over goroutines, and to end it early.

func (c *Cutter) cancelled() bool { return c.Cancelled != nil && c.Cancelled() }

// each calls do for every i below n, on up to c.Workers goroutines, until the work is cancelled. Do is given
// a cutter that no other goroutine is using, and that starts no goroutines itself.
func (c *Cutter) each(n int, do func(c *Cutter, i int)) {
	workers := max(min(c.Workers, n), 1)
	idle := make(chan *Cutter, workers)
	for range workers {
		idle <- &Cutter{Cancelled: c.Cancelled}
	}
	_ = parallel.Each(workers, n, func(i int) error { // no call fails
		own := <-idle
		defer func() { idle <- own }()
		if !own.cancelled() {
			do(own, i)
		}
		return nil
	})
}

// pollInterval is how many comparisons a sort makes between polls of Cancelled.
const pollInterval = 1 << 12

// sortUnlessCancelled sorts s and returns true, or is cancelled and returns false. From then on it calls all
// elements equal, with which the sort ends in a pass or two.
func sortUnlessCancelled[T any](c *Cutter, s []T, compare func(a, b T) int) bool {
	if len(s) < pollInterval {
		slices.SortFunc(s, compare)
		return true
	}
	comparisons := 0
	stopped := false
	slices.SortFunc(s, func(a, b T) int {
		comparisons++
		if comparisons%pollInterval == 0 && !stopped {
			stopped = c.cancelled()
		}
		if stopped {
			return 0
		}
		return compare(a, b)
	})
	return !stopped
}
