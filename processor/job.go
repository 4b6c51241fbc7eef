package processor

import (
	"cmp"
	"context"
)

// Join, Measure and Overlay are all one index nested-loop join:
//
//	for each left row:
//	    search the right layer's boxes for its candidates
//	    for each candidate, in row order:
//	        onPair appends the results of the pair
//	    afterRow adds to the row's results, or replaces them
//
// A job is that loop, and each operation supplies the two callbacks. The left rows are cut into tasks
// (task.go), which workers run in parallel and whose results are yielded in order (stream.go).
//
// Three fast paths give the same results as the plain loop. Rows that are points are looked up together
// (pointjoin.go). The candidates of the next few rows are searched for together (ahead.go). A row that is
// not loaded yet is first tried as its box (byboxes.go). Join has a fourth, for
// polygons on the left and many points on the right (fromright.go).

// job joins two layers, and gives results of type T.
type job[T any] struct {
	settings
	left, right *Layer
	rule        rule

	// onPair appends the results of one left row and one candidate, whose geometries are w.left and w.right.
	onPair func(w *worker, p Pair, results []T) []T
	// afterRow, if set, is called after the last candidate of a left row, whose results are results[start:].
	afterRow func(w *worker, row int, results []T, start int) []T

	// cuts says that the pairs are cut, beside which it costs little to flatten a right row for each (inplace.go).
	cuts bool

	// pointResult, if set, turns on the fast path for left rows that are points. It makes the result for
	// such a row and a right row that holds it, in place of onPair. It is set only for predicates that hold
	// of whatever lies in the right row's interior, and of nothing that misses it.
	pointResult func(p Pair) T
	// interiorOnly says that, on this path, a right row does not hold the points of its boundary.
	interiorOnly bool
}

// run yields the job's results, or failure together with an error. It reports whether it got to the end.
func (j *job[T]) run(ctx context.Context, failure T, yield func(T, error) bool) bool {
	if j.pointResult != nil {
		j.expectLeftPoints(ctx)
	}
	rows := j.left.Len()
	return stream(ctx, &j.settings, rows, j.tasks(rows, ctx.Err), j.runTask, failure, yield)
}

// runTask joins the left rows of one task, and appends their results to buf. It stops at the first error.
func (j *job[T]) runTask(ctx context.Context, w *worker, t task, buf []T) taskResult[T] {
	out := taskResult[T]{results: buf, done: t.end, err: cmp.Or(t.err, ctx.Err())}
	w.passesRight = j.cuts
	var ahead [][]int // the candidates of this row and the next few, if lookAhead has found them
	for row := t.first; row < t.end && out.err == nil; row++ {
		var candidates []int
		if t.block == nil && len(ahead) == 0 {
			var done bool
			if out.results, done = j.joinByBox(w, row, out.results); done {
				continue
			}
			if points := j.pointsFrom(w, row, t.end); len(points) > 0 {
				out.results, out.err = j.joinPoints(w, row, points, out.results)
				row += len(points) - 1
				continue
			}
			ahead = j.lookAhead(w, row, t.end)
		}
		if len(ahead) > 0 {
			candidates = ahead[0]
			ahead = ahead[1:]
		}
		switch {
		case j.filterLeft != nil && !j.filterLeft(row):
		case candidates != nil && len(candidates) == 0 && j.afterRow == nil: // it has no results
		case t.block != nil:
			w.left.view(&j.left.layerSettings, t.block, t.index)
			out.results, out.err = j.joinCandidates(ctx, w, row, t.candidates, out.results)
		default:
			out.results, out.err = j.joinRow(ctx, w, row, candidates, out.results)
		}
	}
	return out
}

// joinRow appends the results of one left row. If candidates is nil, it searches for them.
func (j *job[T]) joinRow(ctx context.Context, w *worker, row int, candidates []int, results []T) ([]T, error) {
	b, i, err := w.findLeft(j.left.rows(), row)
	if err != nil || b == deleted {
		return results, err
	}
	w.setLeft(j.left, b, i)

	if candidates == nil || !unchanged(j.left.rows()) { // those that were found ahead are for the row as it was
		candidates, err = w.candidates(j.right, &j.rule)
		if err != nil {
			return nil, err
		}
	} else if len(candidates) >= manyCandidates {
		searchFor(&w.left.Shape, &j.rule).charge(j.right, candidates)
	}
	return j.joinCandidates(ctx, w, row, candidates, results)
}

// partners returns those candidates of a left row that the option FilterPairs leaves.
func (s *settings) partners(row int, candidates []int) []int {
	if s.filterPairs == nil || len(candidates) == 0 {
		return candidates
	}
	return s.filterPairs(row, candidates)
}

// joinCandidates appends the results of the left row that is in w.left.
func (j *job[T]) joinCandidates(ctx context.Context, w *worker, row int, candidates []int, results []T) ([]T, error) {
	candidates = j.partners(row, candidates)
	start := len(results)
	err := w.eachAgainstLeft(j.right, candidates, j.filter, &j.rule, func(right int) bool {
		results = j.onPair(w, Pair{row, right}, results)
		return ctx.Err() == nil
	})
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return results, err
	}
	if j.afterRow != nil {
		results = j.afterRow(w, row, results, start)
	}
	return results, nil
}
