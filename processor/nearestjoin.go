package processor

import (
	"cmp"
	"context"
	"iter"

	"github.com/polyq/polyq/internal/geom"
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
		j.changed = changedRowsOf(j.finder.store)
		rows := left.Len()
		size := taskSize(nearestTasksPerWorker*j.workerCount(), rows, nearestTaskPairs/min(k, nearestTaskPairs))
		stream(ctx, &j.settings, rows, ranges(rows, size), j.runTask, failure, yield)
	}
}

// Tasks are large, since the more rows one has, the nearer they lie to each other.
const (
	nearestTasksPerWorker = 4
	nearestTaskPairs      = 16384 // the most results of a task
)

type nearestJoin struct {
	settings
	left    *Layer
	finder  finder // each task takes a copy
	changed *changedRows
}

// runTask searches for its rows in order of place, so that each search finds much of what it reads in the CPU's
// cache. It then lists their pairs in order of row.
func (j *nearestJoin) runTask(ctx context.Context, w *worker, t task, buf []NearPair) taskResult[NearPair] {
	rows, boxes, err := j.leftRows(w, t)
	if err != nil {
		return taskResult[NearPair]{err: err}
	}
	f := j.finder
	f.w = w
	all := make([]Neighbour, 0, len(rows))
	for _, i := range geom.SpatialOrder(boxes) { // which leaves out empty rows
		row := &rows[i]
		w.setLeft(j.left, row.block, row.index)
		found, err := f.find(func() error { return f.all(j.changed) })
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return taskResult[NearPair]{err: err}
		}
		row.first = len(all)
		all = append(all, found...)
		row.end = len(all)
	}
	for _, row := range rows {
		for _, n := range all[row.first:row.end] {
			buf = append(buf, NearPair{Pair: Pair{row.number, n.Row}, Distance: n.Distance})
		}
		if row.first == row.end && j.has(optUnmatched) {
			buf = append(buf, NearPair{Pair: Pair{row.number, NoRow}})
		}
	}
	return taskResult[NearPair]{results: buf, done: t.end}
}

// leftRow is a row of a task.
type leftRow struct {
	number     int
	block      *block
	index      int // in the block
	first, end int // of its neighbours, among those of the task
}

// leftRows loads the rows of a task that take part, and returns them with their boxes.
func (j *nearestJoin) leftRows(w *worker, t task) ([]leftRow, []geom.Box, error) {
	rows := make([]leftRow, 0, t.end-t.first)
	boxes := make([]geom.Box, 0, t.end-t.first)
	for row := t.first; row < t.end; row++ {
		if j.filterLeft != nil && !j.filterLeft(row) {
			continue
		}
		b, i, err := j.left.rows().find(row, w.stop)
		if err != nil {
			return nil, nil, err
		}
		if b != deleted {
			rows = append(rows, leftRow{number: row, block: b, index: i})
			boxes = append(boxes, b.box(i))
		}
	}
	return rows, boxes, nil
}
