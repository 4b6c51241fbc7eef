package processor

import (
	"context"
	"iter"

	"github.com/polyq/polyq/internal/parallel"
)

// outcome is what a task gives.
type outcome[T any] struct {
	results []T
	done    int // left rows
	stats   Stats
	err     error
}

// stream has workers do the tasks, and yields their results in order, or a failure with its error.
func stream[T, Task any](ctx context.Context, s *settings, total int, tasks iter.Seq[Task],
	do func(ctx context.Context, w *worker, t Task, room []T) outcome[T], failure T, yield func(T, error) bool,
) bool {
	if err := ctx.Err(); err != nil {
		yield(failure, err)
		return false
	}
	inner, stop := context.WithCancel(ctx)
	crew := make([]worker, s.workerCount())
	for i := range crew {
		crew[i].cutter.Cancelled = func() bool { return inner.Err() != nil }
	}
	spare := make(chan []T, 4*len(crew)) // slices whose results have been yielded
	work := func(worker int, t Task) outcome[T] {
		var room []T
		select {
		case room = <-spare:
		default:
		}
		w := &crew[worker]
		o := do(inner, w, t, room)
		o.stats, w.stats = w.stats, Stats{}
		return o
	}
	for o := range parallel.Map(len(crew), tasks, work, stop) {
		if o.err == nil {
			o.err = ctx.Err()
		}
		if o.err != nil {
			yield(failure, o.err)
			return false
		}
		o.stats.Results = int64(len(o.results))
		s.stats.add(&o.stats)
		for _, result := range o.results {
			if !yield(result, nil) {
				return false
			}
		}
		clear(o.results)
		select {
		case spare <- o.results[:0]:
		default:
		}
		if s.progress != nil {
			s.progress(o.done, total)
		}
	}
	return true
}
