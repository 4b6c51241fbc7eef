package processor

import (
	"cmp"
	"context"
	"iter"

	"github.com/paulmach/orb"
)

// Group is the union of some rows.
type Group struct {
	_ struct{} // so that fields can be added

	Index    int // in the groups given
	Geometry orb.Geometry
}

// Dissolve yields the union of each group of rows, in order. A group without any geometry gives nil.
func Dissolve(ctx context.Context, l *Layer, groups [][]int, options ...Option) iter.Seq2[Group, error] {
	return func(yield func(Group, error) bool) {
		failure := Group{Index: NoRow}
		s := apply(options)
		if err := cmp.Or(l.check(), s.check(optFilter|optMinWidth)); err != nil {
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
		unite := func(ctx context.Context, w *worker, i int, buf []Group) taskResult[Group] {
			for _, row := range groups[i] {
				if row < 0 || row >= l.Len() {
					return taskResult[Group]{err: &RowError{Row: row, Err: ErrNoRow}}
				}
			}
			err := w.each(l, groups[i], s.filter, func(int) bool {
				w.neighbours = append(w.neighbours, w.right)
				return true
			})
			shapes := w.takeNeighbours()
			if err != nil || ctx.Err() != nil {
				return taskResult[Group]{err: err}
			}
			union := s.withoutSlivers(w, w.cutter.Unite(shapes))
			return taskResult[Group]{results: append(buf, Group{Index: i, Geometry: union}), done: i + 1}
		}
		stream(ctx, &s, len(groups), indexes, unite, failure, yield)
	}
}
