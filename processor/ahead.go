package processor

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// In a layer that outgrows the processor's cache, a search mostly waits for memory: in the lowest levels of the
// tree, and then for each candidate's vertices. A join knows which searches come next. So it makes a few dozen
// together, and prefetches their candidates, and the cache misses overlap.

const (
	// uncachedRows is the size from which a layer does not fit in the cache.
	uncachedRows = 1 << 16
	// aheadRows is the most searches that are made at once.
	aheadRows = 64
)

// lookAhead returns the sorted candidates of each of the next few left rows, from first on. It returns no lists
// where that would not pay. The lists are valid until the worker next searches ahead.
func (j *job[T]) lookAhead(w *worker, first, end int) [][]int {
	left, right := j.left, j.right
	if !right.searchesAhead(j.rule.boxes) || left.points > 0 || left.changes.Load() != nil {
		return nil
	}
	var windows [aheadRows]geom.Box
	n := 0
	for ; n < min(end-first, aheadRows); n++ {
		b, i, err := left.findOriginal(first + n)
		if err != nil {
			break // joinRow will report it
		}
		windows[n] = j.rule.window(b.box(i))
		if j.isWide(windows[n]) || j.rule.wraps(windows[n], right.box) {
			break
		}
		if j.filterLeft != nil && !j.filterLeft(first+n) {
			windows[n] = geom.EmptyBox()
		}
	}
	return right.searchAhead(w, j.rule.boxes, windows[:n])
}

// searchesAhead reports whether the layer is large, and its R-tree alone answers a search by r.
func (l *Layer) searchesAhead(r spatialindex.Relation) bool {
	return l.rows >= uncachedRows && l.saved == nil && !l.missesRepairs(r) && l.changes.Load() == nil && !l.hasSlanted()
}

// searchAhead returns the sorted candidates of each of up to aheadRows windows. No list is nil.
func (l *Layer) searchAhead(w *worker, r spatialindex.Relation, windows []geom.Box) [][]int {
	// The candidates of all the windows go into one slice, window after window.
	var counts [aheadRows]int
	rows := slices.Grow(w.fetched[:0], 1)
	l.tree().SearchEach(r, windows, func(i, row int) {
		rows = append(rows, row)
		counts[i]++
	})
	w.fetched = rows
	for _, row := range rows {
		l.prefetch(row)
	}
	w.ahead = w.ahead[:0]
	for _, count := range counts[:len(windows)] {
		slices.Sort(rows[:count])
		w.ahead = append(w.ahead, rows[:count])
		rows = rows[count:]
	}
	return w.ahead
}

// prefetch brings the geometry of an original row into the cache, if it is loaded and is likely to be read.
func (l *Layer) prefetch(row int) {
	if b, i := l.findLoaded(row); b != nil && b.points == nil && b.prepared[i].Load() == nil {
		b.store.Prefetch(i)
	}
}
