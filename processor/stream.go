package processor

import (
	"cmp"
	"context"
	"iter"

	"github.com/polyq/polyq/internal/parallel"
)

// backlog is how many tasks a worker may be ahead of the consumer. It evens out tasks of unequal cost.
const backlog = 16

// taskResult is what a worker hands back for one task.
type taskResult[T any] struct {
	results []T
	done    int // how many left rows or groups are finished with this task, for Progress
	stats   Stats
	err     error
}

// stream runs the tasks in parallel, and yields their results in the order of the tasks. Do runs one task,
// and appends its results to buf. The first error is yielded together with failure, and ends the stream.
// Total is the number of left rows or groups, for Progress. Stream reports whether it got to the end.
func stream[T, Task any](ctx context.Context, s *settings, total int, tasks iter.Seq[Task],
	do func(ctx context.Context, w *worker, t Task, buf []T) taskResult[T], failure T, yield func(T, error) bool,
) bool {
	if err := ctx.Err(); err != nil {
		yield(failure, err)
		return false
	}
	workCtx, cancel := context.WithCancel(ctx) // also cancelled when the consumer stops early
	workers := make([]worker, s.workerCount())
	for i := range workers {
		workers[i].stop = workCtx.Err
		workers[i].cutter.Cancelled = func() bool { return workCtx.Err() != nil }
		workers[i].splitter.Cancelled = workers[i].cutter.Cancelled
		workers[i].cutter.Ground = s.surface
	}
	free := make(chan []T, 4*len(workers)) // buffers whose results have been yielded, for reuse
	work := func(worker int, t Task) taskResult[T] {
		var buf []T
		select {
		case buf = <-free:
		default:
		}
		w := &workers[worker]
		out := do(workCtx, w, t, buf)
		out.err = cmp.Or(out.err, w.err)
		out.stats = w.stats
		w.stats = Stats{}
		return out
	}
	for out := range parallel.Map(len(workers), backlog, tasks, work, cancel) {
		if out.err == nil {
			out.err = ctx.Err() // a cancelled task may have cut its results short
		}
		if out.err != nil {
			yield(failure, out.err)
			return false
		}
		out.stats.Results = int64(len(out.results))
		s.stats.Add(&out.stats)
		for _, result := range out.results {
			if !yield(result, nil) {
				return false
			}
		}
		clear(out.results)
		select {
		case free <- out.results[:0]:
		default:
		}
		if s.progress != nil {
			s.progress(out.done, total)
		}
	}
	return true
}
