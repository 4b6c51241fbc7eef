// Package parallel spreads work over goroutines.
package parallel

import (
	"iter"
	"sync"
	"sync/atomic"
)

// Each calls do with every number below n, on some workers, and returns the error of the least number
// that has one.
func Each(workers, n int, do func(i int) error) error {
	var (
		wg     sync.WaitGroup
		next   atomic.Int64
		mu     sync.Mutex
		failed = n
		first  error
	)
	work := func() {
		for i := int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
			if err := do(i); err != nil {
				next.Store(int64(n)) // every lesser number is already under way
				mu.Lock()
				if i < failed {
					failed, first = i, err
				}
				mu.Unlock()
			}
		}
	}
	for range min(workers, n) - 1 {
		wg.Go(work)
	}
	work()
	wg.Wait()
	return first
}

// backlog is how many tasks a worker may be ahead of the consumer. It evens out tasks of unequal cost.
const backlog = 16

// Map yields the result of each task, in the order of the tasks, which some workers do meanwhile. When
// the loop ends it calls stop, which should hasten the tasks under way, and waits for them.
func Map[Task, Result any](workers int, tasks iter.Seq[Task], do func(worker int, task Task) Result, stop func()) iter.Seq[Result] {
	type order struct {
		task   Task
		result chan Result
	}
	return func(yield func(Result) bool) {
		var wg sync.WaitGroup
		defer wg.Wait()
		defer stop()
		if workers == 1 {
			for task := range tasks {
				if !yield(do(0, task)) {
					return
				}
			}
			return
		}
		orders := make(chan order, backlog*workers)
		defer close(orders)
		for worker := range workers {
			wg.Go(func() {
				for o := range orders {
					o.result <- do(worker, o.task)
				}
			})
		}
		var pending []chan Result
		for task := range tasks {
			o := order{task, make(chan Result, 1)}
			orders <- o
			for pending = append(pending, o.result); len(pending) == cap(orders) || len(pending) > 0 && len(pending[0]) > 0; pending = pending[1:] {
				if !yield(<-pending[0]) {
					return
				}
			}
		}
		for _, result := range pending {
			if !yield(<-result) {
				return
			}
		}
	}
}
