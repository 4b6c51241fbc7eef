package plan

import (
	"context"
	"errors"
	"iter"
	"slices"
	"time"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/parallel"
)

// A Stream yields batches. An error ends it.
type Stream = iter.Seq2[*column.Batch, error]

// backlog is how many tasks of a stage a worker may be ahead of the next stage.
const backlog = 4

// onWorkers does some work for each task on the job's workers, and yields the results in the order of the tasks. The
// context that the work is given ends when no more is wanted.
func onWorkers[Task, Result any](j *Job, tasks iter.Seq2[Task, error], work func(context.Context, Task) (Result, error)) iter.Seq2[Result, error] {
	type outcome struct {
		result Result
		err    error
	}
	return func(yield func(Result, error) bool) {
		var failure error // of the tasks, which comes after the results of those before it
		sound := func(yield func(Task) bool) {
			for task, err := range tasks {
				if failure = err; err != nil || !yield(task) {
					return
				}
			}
		}
		ctx, stop := context.WithCancel(j.ctx)
		do := func(_ int, task Task) outcome {
			result, err := work(ctx, task)
			return outcome{result, err}
		}
		for done := range parallel.Map(j.workers(), backlog, sound, do, stop) {
			if err := j.ctx.Err(); err != nil { // the work may have been cut short
				done.err = err
			}
			if !yield(done.result, done.err) || done.err != nil {
				return
			}
		}
		if failure != nil {
			yield(*new(Result), failure)
		}
	}
}

// converted converts the items of a sequence, on the caller's goroutine.
func converted[From, To any](items iter.Seq2[From, error], convert func(From) To) iter.Seq2[To, error] {
	return func(yield func(To, error) bool) {
		for item, err := range items {
			if err != nil {
				yield(*new(To), err)
				return
			}
			if !yield(convert(item), nil) {
				return
			}
		}
	}
}

// errEnough is what emit returns once the consumer wants no more.
var errEnough = errors.New("no more is wanted")

// produced returns the sequence of what a function emits, which ends with the function's error. The function must return
// any error of emit.
func produced[T any](produce func(emit func(T) error) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		stopped := false
		err := produce(func(item T) error {
			if stopped = !yield(item, nil); stopped {
				return errEnough
			}
			return nil
		})
		if err != nil && !stopped {
			yield(*new(T), err)
		}
	}
}

// listed returns the items of a slice as a sequence that never fails.
func listed[T any](items []T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, item := range items {
			if !yield(item, nil) {
				return
			}
		}
	}
}

// each calls do with each item of a sequence, up to the first error of either.
func each[T any](items iter.Seq2[T, error], do func(T) error) error {
	for item, err := range items {
		if err == nil {
			err = do(item)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// collect returns all items of a sequence.
func collect[T any](items iter.Seq2[T, error]) (all []T, err error) {
	err = each(items, func(item T) error {
		all = append(all, item)
		return nil
	})
	return all, err
}

// nonEmpty leaves out the batches without rows.
func nonEmpty(batches Stream) Stream {
	return func(yield func(*column.Batch, error) bool) {
		for b, err := range batches {
			if (err != nil || b.Len > 0) && !yield(b, err) {
				return
			}
		}
	}
}

// timed adds the time that is spent in waiting for a sequence to an account, less what other sequences within it add.
func timed[T any](r *Run, account *time.Duration, items iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		outer := r.charge(account)
		defer func() { r.charge(outer) }()
		for item, err := range items {
			r.charge(outer)
			if !yield(item, err) {
				return
			}
			r.charge(account)
		}
	}
}

// byVertices cuts batches into tasks of about limit vertices. Each row counts as its own vertices and extra more.
func byVertices(batches Stream, limit, extra int) Stream {
	return produced(func(emit func(*column.Batch) error) error {
		return each(batches, func(b *column.Batch) error {
			first, vertices := 0, 0
			for row := range b.Len {
				vertices += b.Geometry.Vertices(row) + extra
				if vertices < limit && row < b.Len-1 {
					continue
				}
				if err := emit(b.Slice(first, row+1)); err != nil {
					return err
				}
				first, vertices = row+1, 0
			}
			return nil
		})
	})
}

// longestBlock is the most results in a block.
const longestBlock = 1 << 14

// inBlocks groups the results of the processor into those for one batch each. The first blocks are short, so that the
// first features come soon. If the results have geometries, vertices counts theirs, and otherwise it is nil. Each
// block is overwritten by the next.
func inBlocks[T any](results iter.Seq2[T, error], vertices func(T) int) iter.Seq2[[]T, error] {
	const shortest, maxVertices = 1 << 8, column.BatchBytes / 16
	return produced(func(emit func([]T) error) error {
		var block []T
		length, held := shortest, 0
		for result, err := range results {
			if err != nil {
				return err
			}
			block = append(block, result)
			if vertices != nil {
				held += vertices(result)
			}
			if len(block) < length && held < maxVertices {
				continue
			}
			if err := emit(block); err != nil {
				return err
			}
			length = min(2*len(block), longestBlock)
			clear(block)
			block, held = slices.Grow(block[:0], length), 0
		}
		if len(block) == 0 {
			return nil
		}
		return emit(block)
	})
}
