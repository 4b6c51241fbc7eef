// Package parallel spreads work over goroutines. A panic in the work stops it, and goes on in the goroutine that
// asked for it, where it can be recovered.
package parallel

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns how many goroutines to use where so many are asked for. Zero asks for one for every core. Each costs
// memory, and many more than the cores gain nothing, so there is a limit.
func Workers(asked int) int {
	const perCore = 4
	cores := runtime.GOMAXPROCS(0)
	return min(cmp.Or(max(asked, 0), cores), perCore*cores)
}

// Each calls do for every i from 0 to n-1, on up to the given number of goroutines, the caller's among them.
// After an error it starts no more calls. It returns the error of the least i, as a plain loop would.
func Each(workers, n int, do func(i int) error) error {
	var (
		wg       sync.WaitGroup
		next     atomic.Int64
		mu       sync.Mutex // guards the two below
		failedAt = n
		firstErr error
		escaped  atomic.Pointer[escape]
	)
	work := func() {
		for {
			i := int(next.Add(1) - 1)
			if i >= n {
				return
			}
			if err := do(i); err != nil {
				next.Store(int64(n)) // every lesser number is already under way
				mu.Lock()
				if i < failedAt {
					failedAt = i
					firstErr = err
				}
				mu.Unlock()
			}
		}
	}
	if min(workers, n) <= 1 {
		work()
		return firstErr
	}
	stop := func(e *escape) {
		if e != nil {
			next.Store(int64(n))
			escaped.CompareAndSwap(nil, e)
		}
	}
	for range min(workers, n) - 1 {
		wg.Go(func() { guard(work, stop) })
	}
	guard(work, stop)
	wg.Wait()
	escaped.Load().resume()
	return firstErr
}

// EachRow is Each for many small calls. It hands out up to 64 at a time, and fewer where there are few, so that a
// layer of a few large geometries keeps every worker busy too.
func EachRow(workers, rows int, do func(row int) error) error {
	const tasksPerWorker, maxStep = 64, 64
	step := min(rows/(tasksPerWorker*workers)+1, maxStep)
	return Each(workers, (rows+step-1)/step, func(i int) error {
		end := min((i+1)*step, rows)
		for row := i * step; row < end; row++ {
			if err := do(row); err != nil {
				return err
			}
		}
		return nil
	})
}
