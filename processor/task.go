package processor

import (
	"iter"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// A job is cut into many more tasks than there are workers, so that they all finish at about the same time.
// Most tasks are ranges of left rows. But where there are few left rows, a single heavy one, with very many
// vertices or candidates, could keep one worker busy while the others idle. Such a row is split into
// several tasks, each with some of its candidates. Tasks come in the order of their results.

// task is the left rows from first up to end.
type task struct {
	first, end int
	candidates []int  // if set, there is one row, to be joined with just these
	block      *block // and this has the geometry that they were found for,
	index      int    // at this index
	err        error  // from searching for the candidates
}

const (
	tasksPerWorker = 64
	maxTaskRows    = 512
	maxTaskPoints  = 4096

	heavyVertices   = 4096 // a row with so many vertices is heavy
	heavyCandidates = 4096 // and so is one that is likely to have more candidates than this
	taskCandidates  = 32   // the candidates in each task of a heavy row,
	maxRowTasks     = 4096 // or more, to keep to about so many tasks
)

// taskSize returns how many rows to put in each of about so many tasks: at least 1, and at most limit.
func taskSize(tasks, rows, limit int) int { return min(rows/tasks+1, limit) }

// ranges yields tasks of size rows each, and a last one with the rest.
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

// pointRanges cuts points into tasks. Each costs little, and about the same, so a few tasks for each worker are enough.
func pointRanges(workers, points int) iter.Seq[task] {
	const tasksPerWorker = 8
	return ranges(points, taskSize(tasksPerWorker*workers, points, maxTaskPoints))
}

// tasks cuts the left rows into tasks.
func (j *job[T]) tasks(rows int, stop interrupt) iter.Seq[task] {
	workers := j.workerCount()
	if j.pointResult != nil && j.leftIsPoints() {
		return pointRanges(workers, rows)
	}
	size := taskSize(tasksPerWorker*workers, rows, maxTaskRows)
	needsWholeRows := j.afterRow != nil
	manyRows := size == maxTaskRows // then plain ranges keep the workers evenly busy
	if needsWholeRows || manyRows || workers == 1 {
		return ranges(rows, size)
	}
	return func(yield func(task) bool) {
		first := 0 // the first row that is in no task yet
		for row := range rows {
			whole, heavy := j.heavyRow(row, stop)
			switch {
			case heavy:
				if first < row && !yield(task{first: first, end: row}) {
					return
				}
				if !j.splitRow(whole, yield) {
					return
				}
				first = row + 1
			case row+1-first == size:
				if !yield(task{first: first, end: row + 1}) {
					return
				}
				first = row + 1
			}
		}
		yield(task{first: first, end: rows})
	}
}

// heavyRow reports whether a left row is to be split, and if so returns its task, without the candidates.
func (j *job[T]) heavyRow(row int, stop interrupt) (whole task, heavy bool) {
	left, right := j.left.rows(), j.right.rows()
	if !unchanged(left) || slantedOf(right).built() {
		return whole, false
	}
	box, vertices, err := left.measure(row)
	if err != nil || vertices <= 1 {
		return whole, false
	}
	if vertices < heavyVertices && !j.isWide(j.rule.window(box)) {
		return whole, false
	}
	b, i, err := left.find(row, stop) // a repair may have a smaller box
	if err != nil {
		return whole, false
	}
	whole = task{first: row, end: row + 1, block: b, index: i}
	return whole, !j.rule.wraps(j.rule.window(b.box(i)), right.cover())
}

// isWide reports whether a window would find over heavyCandidates right rows, were they evenly spread.
func (j *job[T]) isWide(window geom.Box) bool {
	right := &j.right.original
	isLarge := func(b geom.Box) bool { return b.Area()*float64(right.Rows) > heavyCandidates*right.Box.Area() }
	return isLarge(window) && window.Intersects(right.Box) && isLarge(window.Intersection(right.Box))
}

// splitRow yields the tasks of a heavy row. It returns false if yield does.
func (j *job[T]) splitRow(t task, yield func(task) bool) bool {
	var shape geom.Shape
	candidates, err := searchFor(t.block.shapes().View(t.index, &shape), &j.rule).candidates(j.right, nil)
	if err != nil {
		return yield(task{err: err})
	}
	size := max(taskCandidates, len(candidates)/maxRowTasks)
	for chunk := range slices.Chunk(candidates, size) {
		t.candidates = chunk
		if !yield(t) {
			return false
		}
	}
	return true
}
