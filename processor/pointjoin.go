package processor

import (
	"cmp"
	"context"
	"iter"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/bitmask"
	"github.com/polyq/polyq/internal/geom"
)

// Points is [Layer.Point] for many points: quicker, and shared out over the workers. It yields
// pairs of a point's index and a row that holds it, as a [Join] would if the points were a layer.
func (l *Layer) Points(ctx context.Context, points []orb.Point, options ...Option) iter.Seq2[Pair, error] {
	return func(yield func(Pair, error) bool) {
		j := &job[Pair]{settings: apply(options), right: l, pointResult: func(p Pair) Pair { return p }}
		if err := cmp.Or(l.check(), j.check(optFilter|optUnmatched)); err != nil {
			yield(noPair, err)
			return
		}
		j.keepUnmatched(j.pointResult)
		j.expect(ctx, len(points), func(i int) geom.Point { return geom.PointOf(points[i]) })
		do := func(ctx context.Context, w *worker, t task, buf []Pair) taskResult[Pair] {
			out := taskResult[Pair]{results: buf, done: t.end, err: ctx.Err()}
			for first := t.first; first < t.end && out.err == nil; first += blockRows {
				some := points[first:min(first+blockRows, t.end)]
				out.results, out.err = j.joinPoints(w, first, geom.AsPoints(some), out.results)
			}
			return out
		}
		stream(ctx, &j.settings, len(points), pointRanges(j.workerCount(), len(points)), do, noPair, yield)
	}
}

// FollowedBy tells a join that its left layer is the first chunk of a stream, and about how many more rows will come. It
// changes only the time. It is an engine part, for the root package.
func FollowedBy(rows int) Option {
	return func(s settings) settings {
		s.later = rows
		return s
	}
}

// announces reports whether the job tells the right layer's directory of its points beforehand. With a filter on
// the left rows it does not know which will come, and they are counted one by one.
func (j *job[T]) announces() bool { return j.filterLeft == nil }

// expect lets the right layer's directory grow where n points are about to fall.
func (j *job[T]) expect(ctx context.Context, n int, point func(i int) geom.Point) {
	if j.announces() && j.right.wantsDirectory() {
		j.right.directory.Expect(ctx, directoryRows{j.right}, j.workerCount(), n, j.later, point)
	}
}

// leftMayHavePoints reports whether any left row was given as points, or has changed.
func (j *job[T]) leftMayHavePoints() bool {
	return j.left.original.Points > 0 || !unchanged(j.left.rows())
}

// leftIsPoints reports whether every left row was given as a point.
func (j *job[T]) leftIsPoints() bool { return j.left.original.Points == j.left.original.Rows }

// expectLeftPoints is expect for the left rows that are points.
func (j *job[T]) expectLeftPoints(ctx context.Context) {
	if !j.leftMayHavePoints() {
		return
	}
	left := j.left.rows()
	j.expect(ctx, left.len(), func(row int) geom.Point {
		box, _, err := left.measure(row)
		if err != nil || box.MinX != box.MaxX || box.MinY != box.MaxY {
			return geom.Point{X: math.NaN()}
		}
		return geom.Point{X: box.MinX, Y: box.MinY}
	})
}

// pointsFrom returns the coordinates of the left rows from first on, up to end, the end of their block, or
// the first that is not a single point. It returns none if the job has no fast path for points.
func (j *job[T]) pointsFrom(w *worker, first, end int) []geom.Point {
	if j.pointResult == nil || !j.leftMayHavePoints() {
		return nil
	}
	left := j.left.rows()
	b, i, err := left.find(first, w.stop)
	if err != nil {
		return nil // joinRow will report it
	}
	n := min(end-first, b.len()-i)
	if !unchanged(left) {
		n = 1 // the next row may have another block
	}
	if b.points != nil {
		return b.points[i : i+n]
	}
	w.points = w.points[:0]
	for ; len(w.points) < n; i++ {
		box := b.store.Box(i)
		if box.MinX != box.MaxX || box.MinY != box.MaxY {
			break
		}
		w.points = append(w.points, geom.Point{X: box.MinX, Y: box.MinY})
	}
	return w.points
}

// joinPoints appends the results of the left rows from first on, which are the given points: blockRows at most.
func (j *job[T]) joinPoints(w *worker, first int, points []geom.Point, results []T) (_ []T, err error) {
	if err := j.right.rows().err(); err != nil {
		return nil, err
	}
	wanted := uint64(1)<<len(points) - 1
	for i := 0; j.filterLeft != nil && i < len(points); i++ {
		if !j.filterLeft(first + i) {
			wanted &^= 1 << i
		}
	}
	if w.batch == nil {
		w.batch = new(pointBatch)
	}
	b := w.batch
	query := pointQuery{layer: j.right, interiorOnly: j.interiorOnly, announced: j.announces(), keep: j.filter, stats: &w.stats}
	if i, err := b.locate(w, points, wanted, &query); err != nil {
		if !points[i].Finite() {
			err = &RowError{Row: first + i, Err: err}
		}
		return nil, err
	}
	if j.afterRow == nil {
		wanted = b.held
	}
	for i := range bitmask.Ones(wanted) {
		start := len(results)
		if b.held>>i&1 != 0 {
			results = append(results, j.pointResult(Pair{first + i, int(b.first[i])}))
		}
		if b.several>>i&1 != 0 {
			for _, hit := range b.hitsOf(i)[1:] {
				results = append(results, j.pointResult(Pair{first + i, int(hit.Row)}))
			}
		}
		if j.afterRow != nil {
			results = j.afterRow(w, first+i, results, start)
		}
	}
	return results, nil
}
