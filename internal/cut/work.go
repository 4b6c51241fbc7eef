package cut

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
)

// This file has what long work needs: ways to spread it over goroutines, and to end it early.

func (c *Cutter) cancelled() bool { return c.Cancelled != nil && c.Cancelled() }

// pollingSplitter returns the cutter's splitter, which stops when the cutter does.
func (c *Cutter) pollingSplitter() *geom.Splitter {
	c.splitter.Cancelled = c.Cancelled
	return &c.splitter
}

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
