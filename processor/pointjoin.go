package processor

import (
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/raster"
)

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

// locate appends the results of left rows that are points.
func (j *job[T]) locate(w *worker, first int, points []geom.Point, results []T) (_ []T, err error) {
	// In a loop of their own, the glances wait for memory side by side.
	var glances [blockRows]raster.Glance
	for i, p := range points {
		glances[i] = j.right.glance(p)
	}
	for i, glance := range glances[:len(points)] {
		row, start := first+i, len(results)
		switch {
		case j.filterLeft != nil && !j.filterLeft(row):
			continue
		case glance.Class == raster.Outside:
		case glance.Class == raster.Inside && j.filter == nil:
			w.stats.count(byRaster)
			results = append(results, j.located(Pair{row, int(glance.ID)}))
		default:
			if w.hits, err = j.right.locate(w.hits[:0], &pointProbe{points[i], j.strictly, j.filter, &w.stats}); err != nil {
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
