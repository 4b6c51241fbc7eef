package processor

import (
	"iter"
	"slices"

	"github.com/polyq/polyq/geom"
)

// task is a range of left rows, or one left row and some of its candidates.
type task struct {
	first, end int
	candidates []int
	err        error
}

const (
	tasksPerWorker = 64
	maxTaskRows    = 512
	maxTaskPoints  = 4096
	// A row of so many vertices, or likely candidates, is shared out a few candidates at a time.
	heavy          = 4096
	taskCandidates = 32
)

func taskSize(workers, rows, most int) int { return min(rows/(tasksPerWorker*workers)+1, most) }

// ranges yields tasks of equal size.
func ranges(rows, size int) iter.Seq[task] {
	return func(yield func(task) bool) {
		first := 0
		for ; first+size < rows; first += size {
			if !yield(task{first: first, end: first + size}) {
				return
			}
		}
		yield(task{first: first, end: rows})
	}
}

func (j *job[T]) tasks(rows int) iter.Seq[task] {
	size := taskSize(j.workerCount(), rows, maxTaskRows)
	switch {
	case j.located != nil && j.left.points == j.left.rows:
		return ranges(rows, taskSize(j.workerCount(), rows, maxTaskPoints))
	case j.finish != nil || size == maxTaskRows || j.workerCount() == 1: // the rows of a large layer share out well as they are
		return ranges(rows, size)
	}
	return func(yield func(task) bool) {
		first := 0
		for row := range rows {
			if box, ok := j.heavyRow(row); ok {
				if first < row && !yield(task{first: first, end: row}) || !j.shareOut(row, box, yield) {
					return
				}
				first = row + 1
			} else if row+1-first == size {
				if !yield(task{first: first, end: row + 1}) {
					return
				}
				first = row + 1
			}
		}
		yield(task{first: first, end: rows})
	}
}

// heavyRow returns the search window of a left row that is to be shared out.
func (j *job[T]) heavyRow(row int) (window geom.Box, ok bool) {
	if j.left.changes.Load() != nil {
		return window, false
	}
	b, i, err := j.left.findOriginal(row)
	if err != nil || b.points != nil {
		return window, false
	}
	var shape geom.Shape
	window = j.rule.window(b.store.View(i, &shape).Box())
	return window, len(shape.Vertices()) >= heavy || j.isWide(window)
}

// isWide reports whether a window is likely to find very many candidates.
func (j *job[T]) isWide(window geom.Box) bool {
	near := window.Intersection(j.right.box)
	return !near.Empty() && near.Area()*float64(j.right.rows) > heavy*j.right.box.Area()
}

func (j *job[T]) shareOut(row int, window geom.Box, yield func(task) bool) bool {
	candidates, err := j.right.search(nil, j.rule.boxes, window)
	if err != nil {
		return yield(task{err: err})
	}
	for some := range slices.Chunk(candidates, max(taskCandidates, len(candidates)/heavy)) {
		if !yield(task{first: row, end: row + 1, candidates: some}) {
			return false
		}
	}
	return true
}

const (
	// A right layer of so many rows does not fit in the processor's cache.
	distantRows = 1 << 16
	aheadRows   = 64
)

// lookAhead returns the candidates of the next left rows, if it pays to find and fetch them all at once.
func (j *job[T]) lookAhead(w *worker, first, end int) [][]int {
	left, right := j.left, j.right
	if right.rows < distantRows || right.image != nil || left.points > 0 || left.changes.Load() != nil || right.changes.Load() != nil {
		return nil
	}
	var windows [aheadRows]geom.Box
	n := 0
	for ; n < min(end-first, aheadRows); n++ {
		b, i, err := left.findOriginal(first + n)
		if err != nil {
			break // the row meets the error again by itself
		}
		if windows[n] = j.rule.window(b.box(i)); j.isWide(windows[n]) {
			break
		}
		if j.filterLeft != nil && !j.filterLeft(first+n) {
			windows[n] = geom.EmptyBox()
		}
	}
	var counts [aheadRows]int
	rows := slices.Grow(w.rows[:0], 1) // so that no list is nil
	right.tree().SearchEach(j.rule.boxes, windows[:n], func(i, row int) { rows, counts[i] = append(rows, row), counts[i]+1 })
	for _, row := range rows {
		if b := right.blocks[row/blockRows].Load(); b.points == nil && b.aids[row%blockRows].Load() == nil {
			b.store.Prefetch(row % blockRows)
		}
	}
	w.rows, w.ahead = rows, w.ahead[:0]
	for _, count := range counts[:n] {
		slices.Sort(rows[:count])
		w.ahead, rows = append(w.ahead, rows[:count]), rows[count:]
	}
	return w.ahead
}
