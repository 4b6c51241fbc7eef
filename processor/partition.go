package processor

// To overlay a layer with itself, a join first finds the rows whose interiors meet. That sorts the rows into
// clusters, which do not overlap each other, and so are cut apart on different workers. In a clean layer, each row
// is a cluster of its own and is not cut at all.

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/unionfind"
)

// Cover is ground that some rows cover, and no other.
type Cover struct {
	_ struct{} // so that fields can be added

	Rows     []int // rising
	Geometry orb.Geometry
}

// SelfOverlay cuts the polygons of a layer by each other. It yields a piece for each set of rows that alone cover
// some ground, ordered by that set. Lines and points cover none.
func SelfOverlay(ctx context.Context, l *Layer, options ...Option) iter.Seq2[Cover, error] {
	return func(yield func(Cover, error) bool) {
		covers, err := selfOverlay(ctx, l, apply(options))
		if err != nil {
			yield(Cover{}, err)
			return
		}
		for _, cover := range covers {
			if !yield(cover, nil) {
				return
			}
		}
	}
}

func selfOverlay(ctx context.Context, l *Layer, s settings) (covers []Cover, err error) {
	if err := l.check(); err != nil {
		return nil, err
	}
	if err := s.check(optFilter | optMinWidth | optOnGround); err != nil {
		return nil, err
	}
	clusters, err := overlapClusters(ctx, l, s)
	if err != nil {
		return nil, err
	}
	cut := func(ctx context.Context, w *worker, some [][]int, buf []Cover) taskResult[Cover] {
		for _, rows := range some {
			shapes, err := loadShapes(ctx, l, rows, nil, 1)
			if err != nil {
				return taskResult[Cover]{err: err}
			}
			buf = s.appendCovers(buf, w, rows, shapes)
		}
		return taskResult[Cover]{results: buf}
	}
	s.progress = nil // the join has reported all rows
	tasks := slices.Chunk(clusters, len(clusters)/(64*s.workerCount())+1)
	stream(ctx, &s, len(clusters), tasks, cut, Cover{}, func(cover Cover, failed error) bool {
		covers = append(covers, cover)
		err = failed
		return true
	})
	slices.SortFunc(covers, func(a, b Cover) int { return slices.Compare(a.Rows, b.Rows) })
	return covers, err
}

// appendCovers appends the pieces of one cluster.
func (s *settings) appendCovers(covers []Cover, w *worker, rows []int, shapes []*geom.Shape) []Cover {
	if shapes[0].Dimension() != geom.Areas { // so it is alone in its cluster
		return covers
	}
	w.cutter.Partition(shapes, func(covering []int, piece orb.Geometry) {
		if piece = s.withoutSlivers(w, piece); piece == nil {
			return
		}
		cover := Cover{Rows: make([]int, len(covering)), Geometry: piece}
		for i, position := range covering {
			cover.Rows[i] = rows[position]
		}
		covers = append(covers, cover)
	})
	return covers
}

// overlapClusters returns the wanted rows, in groups that are linked by overlaps. The rows of a group rise.
func overlapClusters(ctx context.Context, l *Layer, s settings) (clusters [][]int, err error) {
	j := &job[Pair]{settings: s, left: l, right: l, rule: rules[Intersects]}
	j.filterLeft = s.filter
	linked := unionfind.New(l.Len())
	var mu sync.Mutex // for linked
	// Rows that others have linked need no test, so a pile of n rows takes about n tests, and not n².
	isOpen := func(pair Pair) bool {
		if pair.Left >= pair.Right || pair.Right >= len(linked) { // a row may have been inserted since
			return false
		}
		mu.Lock()
		defer mu.Unlock()
		return linked.Least(pair.Left) != linked.Least(pair.Right)
	}
	j.onPair = func(w *worker, pair Pair, none []Pair) []Pair {
		if isOpen(pair) && w.areasOverlap() {
			mu.Lock()
			defer mu.Unlock()
			linked.Merge(pair.Left, pair.Right)
		}
		return none
	}
	j.run(ctx, noPair, func(_ Pair, failed error) bool {
		err = failed
		return true
	})
	clusters = unionfind.Group(linked, func(row int) int { return row })
	if s.filter != nil { // a row that is not wanted is alone
		clusters = slices.DeleteFunc(clusters, func(rows []int) bool { return !s.filter(rows[0]) })
	}
	return clusters, err
}

// areasOverlap reports whether the worker's objects are polygons whose interiors meet.
func (w *worker) areasOverlap() bool {
	if w.left.Dimension() != geom.Areas || w.right.Dimension() != geom.Areas {
		return false
	}
	how, _ := w.relate()
	if how == disjoint || how == nested {
		return how == nested
	}
	return w.splitter.Holds(&w.left.Shape, &w.right.Shape, func(m geom.Matrix) bool { return m.Intersects() && !m.Touches() })
}
