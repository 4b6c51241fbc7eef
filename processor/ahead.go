package processor

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// In a layer that outgrows the processor's cache, a search mostly waits for memory: in the lowest levels of the
// tree, and then for each candidate's vertices. A join knows which searches come next. So it makes a few dozen
// together, and prefetches their candidates, and the cache misses overlap. Points are searched for in this way in a
// layer of any size, since the search is most of what they cost, and most of its branches then go.

const (
	// uncachedRows is the size from which a layer does not fit in the cache.
	uncachedRows = 1 << 16
	// aheadRows is the most searches that are made at once.
	aheadRows = 64
)

// lookAhead returns the sorted candidates of each of the next few left rows, from first on. It returns no lists
// where that would not pay. The lists are valid until the worker next searches ahead.
func (j *job[T]) lookAhead(w *worker, first, end int) [][]int {
	left := j.left.rows()
	right := aheadOf(j.right, j.rule.boxes)
	if right == nil || !unchanged(left) || !j.leftIsPoints() && uncached(j.right) == nil {
		return nil
	}
	var windows [aheadRows]geom.Box
	n := 0
	for ; n < min(end-first, aheadRows); n++ {
		b, i, err := left.find(first+n, w.stop)
		if err != nil {
			break // joinRow will report it
		}
		windows[n] = j.rule.window(b.box(i))
		if j.isWide(windows[n]) || j.rule.wraps(windows[n], j.right.original.Box) {
			break
		}
		if j.filterLeft != nil && !j.filterLeft(first+n) {
			windows[n] = geom.EmptyBox()
		}
	}
	return w.searchAhead(right, j.rule.boxes, windows[:n])
}

// uncached returns the store of a layer that is large, in memory and unchanged. For any other it returns nil.
func uncached(l *Layer) memoryRows {
	if l.original.Rows < uncachedRows {
		return nil
	}
	store, _ := l.rows().(memoryRows)
	return store
}

// aheadOf returns the store of a layer that is in memory and unchanged, and whose R-tree alone answers a search by r. For
// any other it returns nil.
func aheadOf(l *Layer, r spatialindex.Relation) memoryRows {
	store, _ := l.rows().(memoryRows)
	if store == nil || store.indexes().slanted.built() || store.treeFor(r) == nil {
		return nil
	}
	return store
}

// searchAhead returns the sorted candidates of each of up to aheadRows windows. No list is nil.
func (w *worker) searchAhead(store memoryRows, r spatialindex.Relation, windows []geom.Box) [][]int {
	// The candidates of all the windows go into one slice, window after window.
	var counts [aheadRows]int
	rows := slices.Grow(w.fetched[:0], 1)
	store.treeFor(spatialindex.Intersects).SearchEach(r, windows, func(i, row int) {
		rows = append(rows, row)
		counts[i]++
	})
	w.fetched = rows
	for _, row := range rows {
		prefetch(store, row)
	}
	w.ahead = w.ahead[:0]
	for _, count := range counts[:len(windows)] {
		slices.Sort(rows[:count])
		w.ahead = append(w.ahead, rows[:count])
		rows = rows[count:]
	}
	return w.ahead
}

// prefetch brings the geometry of a row into the cache, if it is loaded and is likely to be read.
func prefetch(store memoryRows, row int) {
	if b, i := store.findLoaded(row); b != nil && b.points == nil && b.prepared[i].Load() == nil {
		b.store.Prefetch(i)
	}
}
