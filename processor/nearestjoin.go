package processor

import (
	"cmp"
	"context"
	"iter"

	"github.com/polyq/polyq/internal/misuse"
)

// NearPair is a left row and one of the right rows nearest to it.
type NearPair struct {
	_ struct{} // so that fields can be added

	Pair
	Distance float64 // 0 if they intersect, or there is no right row
}

// JoinNearest yields, for each left row in turn, the k right rows nearest to it by true distance: the nearest first, and
// equally near ones by row. It takes [Distance] as a limit, [KeepUnmatched], [FilterLeft] and [FilterRight].
func JoinNearest(ctx context.Context, left, right *Layer, k int, options ...Option) iter.Seq2[NearPair, error] {
	return func(yield func(NearPair, error) bool) {
		j := nearestJoin{settings: apply(options), left: left}
		var err error
		j.finder, err = j.newFinder(right, k, optFilterLeft|optFilterRight|optUnmatched)
		if k < 1 {
			err = misuse.Errorf("k is %d; it must be 1 or more", k)
		}
		failure := NearPair{Pair: noPair}
		if err := cmp.Or(left.check(), right.check(), err); err != nil {
			yield(failure, err)
			return
		}
		j.changed = right.changedRows()
		rows := left.Len()
		size := taskSize(j.workerCount(), rows, maxTaskPoints/min(k, maxTaskPoints))
		stream(ctx, &j.settings, rows, ranges(rows, size), j.runTask, failure, yield)
	}
}

type nearestJoin struct {
	settings
	left    *Layer
	finder  finder // each task takes a copy
	changed *changedRows
}

func (j *nearestJoin) runTask(ctx context.Context, w *worker, t task, buf []NearPair) taskResult[NearPair] {
	out := taskResult[NearPair]{results: buf, done: t.end}
	f := j.finder
	f.w = w
	for row := t.first; row < t.end && out.err == nil; row++ {
		if j.filterLeft == nil || j.filterLeft(row) {
			out.results, out.err = j.joinRow(&f, row, out.results)
		}
		out.err = cmp.Or(out.err, ctx.Err())
	}
	return out
}

// joinRow appends the pairs of one left row.
func (j *nearestJoin) joinRow(f *finder, row int, pairs []NearPair) ([]NearPair, error) {
	if err := j.left.preload(row, f.w.stop); err != nil {
		return pairs, err
	}
	b, i, err := j.left.find(row)
	if err != nil || b == deleted {
		return pairs, err
	}
	f.w.left.view(&j.left.layerSettings, b, i)
	found, err := f.find(func() error { return f.all(j.changed) })
	for _, n := range found {
		pairs = append(pairs, NearPair{Pair: Pair{row, n.Row}, Distance: n.Distance})
	}
	if len(found) == 0 && j.has(optUnmatched) {
		pairs = append(pairs, NearPair{Pair: Pair{row, NoRow}})
	}
	return pairs, err
}
