package processor

import (
	"cmp"
	"context"
	"iter"
	"math/bits"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/raster"
)

// Points is [Layer.Point] for many points: quicker, and shared out over the workers. It yields
// pairs of a point's index and a row that holds it, as a [Join] would if the points were a layer.
func (l *Layer) Points(ctx context.Context, points []orb.Point, options ...Option) iter.Seq2[Pair, error] {
	return func(yield func(Pair, error) bool) {
		j := &job[Pair]{settings: apply(options), right: l, located: func(p Pair) Pair { return p }}
		if err := cmp.Or(l.check(), j.check(useFilter|useUnmatched)); err != nil {
			yield(noPair, err)
			return
		}
		j.keepUnmatched(j.located)
		l.chargeSearches(len(points))
		do := func(ctx context.Context, w *worker, t task, room []Pair) outcome[Pair] {
			o := outcome[Pair]{results: room, done: t.end, err: ctx.Err()}
			for first := t.first; first < t.end && o.err == nil; first += blockRows {
				w.points = w.points[:0]
				for _, p := range points[first:min(first+blockRows, t.end)] {
					w.points = append(w.points, geom.Point{X: p[0], Y: p[1]})
				}
				o.results, o.err = j.locate(w, first, w.points, o.results)
			}
			return o
		}
		stream(ctx, &j.settings, len(points), ranges(len(points), taskSize(j.workerCount(), len(points), maxTaskPoints)), do, noPair, yield)
	}
}

// pointsFrom returns the left rows from first on, in one block, for as long as each is a single point
// that the job has only to locate.
func (j *job[T]) pointsFrom(w *worker, first, end int) []geom.Point {
	if j.located == nil {
		return nil
	}
	b, i, err := j.left.find(first)
	if err != nil {
		return nil // the row meets the error again by itself
	}
	n := min(end-first, blockRows-i)
	if j.left.changes.Load() != nil {
		n = 1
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

// locate appends the results of left rows that are points, of which there are 64 at most.
func (j *job[T]) locate(w *worker, first int, points []geom.Point, results []T) (_ []T, err error) {
	var room [blockRows]raster.Glance
	glances := j.right.glances(room[:0], points)
	// A bit for each point that may have a result. Going by those saves a branch that could not be predicted.
	pending := uint64(1)<<len(points) - 1
	if j.finish == nil {
		pending = 0
		for i, glance := range glances {
			pending |= uint64(min(glance.Class, 1)) << (i & 63)
		}
	}
	for ; pending != 0; pending &= pending - 1 {
		i := bits.TrailingZeros64(pending)
		glance, row, start := glances[i], first+i, len(results)
		switch {
		case j.filterLeft != nil && !j.filterLeft(row):
			continue
		case glance.Class == raster.Outside:
		case glance.Class == raster.Inside && j.filter == nil:
			w.stats.count(byRaster)
			results = append(results, j.located(Pair{row, int(glance.ID)}))
		default:
			if w.hits, err = j.right.locate(w.hits[:0], &pointProbe{points[i], j.strictly, j.filter, &w.stats}); err != nil {
				if !points[i].Finite() {
					err = &RowError{Row: row, Err: err}
				}
				return nil, err
			}
			for _, hit := range w.hits {
				results = append(results, j.located(Pair{row, int(hit.ID)}))
			}
		}
		if j.finish != nil {
			results = j.finish(w, row, results, start)
		}
	}
	return results, nil
}
