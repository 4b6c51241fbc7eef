package processor

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/paulmach/orb"
)

// Group is the union of some rows.
type Group struct {
	_ struct{} // so that fields can be added

	Index    int // in the groups given
	Geometry orb.Geometry
}

// Dissolve yields the union of each group of rows, in order. That of no geometry is nil.
func Dissolve(ctx context.Context, l *Layer, groups [][]int, options ...Option) iter.Seq2[Group, error] {
	return func(yield func(Group, error) bool) {
		s := apply(options)
		if err := cmp.Or(l.check(), s.check(useFilter|useMinWidth)); err != nil {
			yield(Group{Index: NoRow}, err)
			return
		}
		indexes := func(yield func(int) bool) {
			for i := range groups {
				if !yield(i) {
					return
				}
			}
		}
		stream(ctx, &s, len(groups), indexes, func(ctx context.Context, w *worker, i int, room []Group) outcome[Group] {
			if bad := slices.IndexFunc(groups[i], func(row int) bool { return row < 0 || row >= l.Len() }); bad >= 0 {
				return outcome[Group]{err: &RowError{Row: groups[i][bad], Err: ErrNoRow}}
			}
			err := w.each(l, groups[i], s.filter, func(int) bool {
				w.neighbours = append(w.neighbours, w.right)
				return true
			})
			shapes := w.takeNeighbours()
			if err != nil || ctx.Err() != nil {
				return outcome[Group]{err: err}
			}
			return outcome[Group]{results: append(room, Group{Index: i, Geometry: s.withoutSlivers(w, w.cutter.Unite(shapes))}), done: i + 1}
		}, Group{Index: NoRow}, yield)
	}
}
