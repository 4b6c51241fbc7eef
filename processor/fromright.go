package processor

import (
	"context"

	"github.com/polyq/polyq/internal/geom"
)

// To find the points in each polygon by their boxes takes an R-tree of the points, and a test for each one in the box.
// To look every point up in the polygons' directory is some twenty times quicker. So where polygons on the left cover
// a good part of the points on the right, the join is run with its sides swapped, and its pairs are then sorted by
// their left rows. They must all be held meanwhile, so this is given up if they are many times the points.

const (
	minSwappedPoints = 1 << 12
	minSwappedCover  = 1.0 / 16 // of the points' box, by the polygons' boxes
	maxPairsPerPoint = 4        // on average
)

// partners is the right rows of each left row: those of row i are rows[starts[i]:starts[i+1]], in order.
type partners struct {
	starts []int
	rows   []uint32
}

// joinFromRight does a join with its sides swapped. It reports false if that would not pay, or has failed, in which
// case the plain join meets the error again.
func joinFromRight(ctx context.Context, j *job[Pair], p Predicate) (partners, bool) {
	if p != Intersects && p != Contains && p != Covers || !holdsManyPoints(j.left, j.right) {
		return partners{}, false
	}
	var stats Stats
	swapped := &job[Pair]{left: j.right, right: j.left, rule: rules[p.converse()]}
	swapped.settings = settings{workers: j.workers, stats: &stats, filter: j.filterLeft, filterLeft: j.filter}
	setJoin(swapped, p.converse())

	lefts, rights := j.left.original.Rows, j.right.original.Rows
	found := make([]struct{ left, right uint32 }, 0, rights)
	finished := swapped.run(ctx, noPair, func(pair Pair, err error) bool {
		found = append(found, struct{ left, right uint32 }{uint32(pair.Right), uint32(pair.Left)})
		return err == nil && len(found) <= maxPairsPerPoint*rights
	})
	if !finished || !unchanged(j.left.rows()) || !unchanged(j.right.rows()) {
		return partners{}, false
	}
	stats.Results = 0 // they count when they are yielded
	j.stats.Add(&stats)

	// A counting sort. Each start moves to the end of its row's pairs as they are placed, which is where the next row's begin.
	starts := make([]int, lefts+2)
	for _, pair := range found {
		starts[pair.left+2]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	rows := make([]uint32, len(found))
	for _, pair := range found {
		rows[starts[pair.left+1]] = pair.right
		starts[pair.left+1]++
	}
	return partners{starts[:lefts+1], rows}, true
}

// holdsManyPoints reports whether one layer is of polygons and the other of points, of which they may hold a good part.
func holdsManyPoints(polygons, points *Layer) bool {
	dots := points.original
	if dots.Rows < minSwappedPoints || dots.Dimension() != geom.Points || !polygons.wantsDirectory() {
		return false
	}
	store, polygonsInMemory := polygons.rows().(memoryRows)
	_, pointsInMemory := points.rows().(memoryRows)
	if !polygonsInMemory || !pointsInMemory {
		return false
	}
	wanted := minSwappedCover * dots.Box.Area()
	covered := 0.0
	for row := 0; row < store.len() && covered <= wanted; row++ {
		box, _, _ := store.measure(row) // only an index file can fail
		if shared := box.Intersection(dots.Box); !shared.Empty() {
			covered += shared.Area()
		}
	}
	return covered > wanted
}

// stream yields the pairs as the job would.
func (p partners) stream(ctx context.Context, j *job[Pair], yield func(Pair, error) bool) {
	do := func(_ context.Context, w *worker, t task, pairs []Pair) taskResult[Pair] {
		for row := t.first; row < t.end; row++ {
			start := len(pairs)
			for _, right := range p.rows[p.starts[row]:p.starts[row+1]] {
				pairs = append(pairs, Pair{row, int(right)})
			}
			if j.afterRow != nil && (j.filterLeft == nil || j.filterLeft(row)) {
				pairs = j.afterRow(w, row, pairs, start)
			}
		}
		return taskResult[Pair]{results: pairs, done: t.end}
	}
	lefts := len(p.starts) - 1
	stream(ctx, &j.settings, lefts, ranges(lefts, taskSize(tasksPerWorker*j.workerCount(), lefts, maxTaskRows)), do, noPair, yield)
}
