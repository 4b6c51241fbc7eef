package processor

import (
	"cmp"
	"context"
	"iter"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/raster"
)

// job puts each row of the left layer to the right layer, and gives results of type T.
type job[T any] struct {
	settings
	left, right *Layer
	rule        rule
	// pair appends the results for a left row and one candidate, which are the worker's two objects.
	pair func(w *worker, p Pair, results []T) []T
	// finish, if set, has the last word on the results of one left row, which end the slice.
	finish func(w *worker, row int, results []T, start int) []T
	// located, if set, makes the result for a left row that is a point and a right row that holds it.
	located  func(p Pair) T
	strictly bool
}

// task is a range of left rows, or one left row and some of its candidates.
type task struct {
	first, end int
	candidates []int
	err        error
}

type outcome[T any] struct {
	results []T
	done    int // left rows
	stats   Stats
	err     error
}

// run streams the results, and returns false if the consumer has had enough or has had an error.
func (j *job[T]) run(ctx context.Context, failure T, yield func(T, error) bool) bool {
	rows := j.left.Len()
	return stream(ctx, &j.settings, rows, j.tasks(rows), j.do, failure, yield)
}

func stream[T, Task any](ctx context.Context, s *settings, total int, tasks iter.Seq[Task],
	do func(context.Context, *worker, Task) outcome[T], failure T, yield func(T, error) bool,
) bool {
	if err := ctx.Err(); err != nil {
		yield(failure, err)
		return false
	}
	inner, stop := context.WithCancel(ctx)
	crew := make([]worker, s.workerCount())
	work := func(worker int, t Task) outcome[T] {
		w := &crew[worker]
		o := do(inner, w, t)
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
		if s.progress != nil {
			s.progress(o.done, total)
		}
	}
	return true
}

const (
	tasksPerWorker = 64
	maxTaskRows    = 512
	// A row of so many vertices, or likely candidates, is shared out a few candidates at a time.
	heavy          = 4096
	taskCandidates = 32
)

func (j *job[T]) tasks(rows int) iter.Seq[task] {
	return func(yield func(task) bool) {
		size := min(rows/(tasksPerWorker*j.workerCount())+1, maxTaskRows)
		// A changing row must be looked at just once, and the rows of a large layer share out well as they are.
		share := j.finish == nil && j.left.changes.Load() == nil && size < maxTaskRows && j.workerCount() > 1
		var w worker
		first := 0
		for row := range rows {
			if share && j.isHeavy(&w, row) {
				if first < row && !yield(task{first: first, end: row}) {
					return
				}
				candidates, err := j.right.search(nil, j.rule.boxes, j.rule.window(w.left.Box()))
				for step := max(taskCandidates, len(candidates)/heavy); len(candidates) > 0 || err != nil; candidates = candidates[min(step, len(candidates)):] {
					if !yield(task{row, row + 1, candidates[:min(step, len(candidates))], err}) {
						return
					}
				}
				first = row + 1
			} else if row+1-first == size {
				if !yield(task{first: first, end: row + 1}) {
					return
				}
				first = row + 1
			}
		}
		yield(task{first: first, end: rows})
	}
}

func (j *job[T]) isHeavy(w *worker, row int) bool {
	if err := j.left.load(row, &w.left); err != nil || w.left.Dimension() < geom.Lines {
		return false
	}
	near := j.rule.window(w.left.Box()).Intersection(j.right.box)
	return len(w.left.Vertices()) >= heavy || !near.Empty() && near.Area()*float64(j.right.rows) > heavy*j.right.box.Area()
}

func (j *job[T]) do(ctx context.Context, w *worker, t task) outcome[T] {
	o := outcome[T]{results: make([]T, 0, t.end-t.first), done: t.end, err: cmp.Or(t.err, ctx.Err())}
	for row := t.first; row < t.end && o.err == nil; row++ {
		if j.filterLeft == nil || j.filterLeft(row) {
			o.results, o.err = j.row(ctx, w, row, t.candidates, o.results)
		}
	}
	return o
}

// row appends the results of one left row.
func (j *job[T]) row(ctx context.Context, w *worker, row int, candidates []int, results []T) ([]T, error) {
	b, i, err := j.left.find(row)
	if err != nil || b == deleted {
		return results, err
	}
	start := len(results)
	if p, ok := b.point(i); ok && j.located != nil {
		results, err = j.locate(w, row, p, results)
	} else {
		w.left.view(&j.left.building, b, i)
		results, err = j.pairs(ctx, w, row, candidates, results)
	}
	if err != nil || j.finish == nil {
		return results, err
	}
	return j.finish(w, row, results, start), nil
}

func (j *job[T]) locate(w *worker, row int, p geom.Point, results []T) (_ []T, err error) {
	switch glance := j.right.glance(p); {
	case glance.Class == raster.Outside:
		return results, nil
	case glance.Class == raster.Inside && j.filter == nil:
		w.stats.count(byRaster)
		return append(results, j.located(Pair{row, int(glance.ID)})), nil
	}
	w.hits, err = j.right.locate(w.hits[:0], &pointProbe{p, j.strictly, j.filter, &w.stats})
	for i := range w.hits {
		results = append(results, j.located(Pair{row, int(w.hits[i].ID)}))
	}
	return results, err
}

func (j *job[T]) pairs(ctx context.Context, w *worker, row int, candidates []int, results []T) (_ []T, err error) {
	if candidates == nil {
		if candidates, err = w.candidates(j.right, &j.rule); err != nil {
			return nil, err
		}
	}
	err = w.each(j.right, candidates, j.filter, func(right int) bool {
		results = j.pair(w, Pair{row, right}, results)
		return ctx.Err() == nil
	})
	return results, cmp.Or(err, ctx.Err())
}
