package processor

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
)

// Group is the union of some rows.
type Group struct {
	_ struct{} // so that fields can be added

	Index    int // in the groups given
	Geometry orb.Geometry
}

// Dissolve yields the union of each group of rows, in order. A group without any geometry gives nil. Lines are
// joined where just two of them end. A group that holds much of the layer is united by several workers.
func Dissolve(ctx context.Context, l *Layer, groups [][]int, options ...Option) iter.Seq2[Group, error] {
	return func(yield func(Group, error) bool) {
		failure := Group{Index: NoRow}
		s := apply(options)
		if err := cmp.Or(l.check(), s.check(optFilter|optMinWidth|optOnGround)); err != nil {
			yield(failure, err)
			return
		}
		indexes := func(yield func(int) bool) {
			for i := range groups {
				if !yield(i) {
					return
				}
			}
		}
		total := 0
		for _, rows := range groups {
			total += len(rows)
		}
		unite := func(ctx context.Context, w *worker, i int, buf []Group) taskResult[Group] {
			for _, row := range groups[i] {
				if row < 0 || row >= l.Len() {
					return taskResult[Group]{err: &RowError{Row: row, Err: ErrNoRow}}
				}
			}
			share := float64(len(groups[i])) / float64(max(total, 1))
			w.cutter.Workers = max(int(math.Round(share*float64(s.workerCount()))), 1)
			shapes, err := loadShapes(ctx, l, groups[i], s.filter, w.cutter.Workers)
			if err != nil {
				return taskResult[Group]{err: err}
			}
			union, slivers := w.cutter.Dissolve(shapes, s.minWidth)
			w.stats.Slivers += int64(slivers)
			return taskResult[Group]{results: append(buf, Group{Index: i, Geometry: union}), done: i + 1}
		}
		stream(ctx, &s, len(groups), indexes, unite, failure, yield)
	}
}

// rowsPerLoad is how many rows of a group a worker loads at a time.
const rowsPerLoad = 256

// loadShapes returns the shapes of the rows that keep accepts; keep may be nil.
func loadShapes(ctx context.Context, l *Layer, rows []int, keep func(int) bool, workers int) ([]*geom.Shape, error) {
	if keep != nil {
		rows = slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return !keep(row) })
	}
	views := make([]geom.Shape, len(rows))
	shapes := make([]*geom.Shape, len(rows))
	for i := range views {
		shapes[i] = &views[i]
	}
	err := parallel.Each(workers, (len(rows)+rowsPerLoad-1)/rowsPerLoad, func(task int) error {
		first := task * rowsPerLoad
		end := min(first+rowsPerLoad, len(rows))
		return viewRows(l, rows[first:end], views[first:end], ctx.Err)
	})
	return shapes, err
}
