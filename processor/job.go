package processor

import (
	"cmp"
	"context"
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

// run streams the results, and returns false if the consumer has had enough or has had an error.
func (j *job[T]) run(ctx context.Context, failure T, yield func(T, error) bool) bool {
	if j.located != nil {
		j.right.chargeSearches(int(j.left.points))
	}
	rows := j.left.Len()
	return stream(ctx, &j.settings, rows, j.tasks(rows), j.do, failure, yield)
}

func (j *job[T]) do(ctx context.Context, w *worker, t task, room []T) outcome[T] {
	o := outcome[T]{results: room, done: t.end, err: cmp.Or(t.err, ctx.Err())}
	var ahead [][]int
	for row := t.first; row < t.end && o.err == nil; row++ {
		candidates := t.candidates
		if candidates == nil && len(ahead) == 0 {
			if points := j.pointsFrom(w, row, t.end); len(points) > 0 {
				o.results, o.err = j.locate(w, row, points, o.results)
				row += len(points) - 1
				continue
			}
			ahead = j.lookAhead(w, row, t.end)
		}
		if len(ahead) > 0 {
			candidates, ahead = ahead[0], ahead[1:]
		}
		if j.filterLeft == nil || j.filterLeft(row) {
			o.results, o.err = j.row(ctx, w, row, candidates, o.results)
		}
	}
	return o
}

// row appends the results of one left row. Its candidates are nil unless they have been found already.
func (j *job[T]) row(ctx context.Context, w *worker, row int, candidates []int, results []T) ([]T, error) {
	find := j.left.find
	if candidates != nil {
		find = j.left.findOriginal // they are those of the row as it was
	}
	b, i, err := find(row)
	if err != nil || b == deleted {
		return results, err
	}
	start := len(results)
	w.left.view(&j.left.building, b, i)
	if results, err = j.pairs(ctx, w, row, candidates, results); err != nil || j.finish == nil {
		return results, err
	}
	return j.finish(w, row, results, start), nil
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
