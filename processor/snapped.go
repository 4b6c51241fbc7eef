package processor

// An overlay with the option Snap moves the right rows anew for each left row, onto that row alone. So the pieces of a left
// row depend on no other, the left layer can be streamed, and it need not be a clean coverage itself. For its own rest, a
// right row is moved onto all the left rows near it.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/snap"
	"github.com/polyq/polyq/overlay"
)

// Snap makes [Overlay] move the right rows onto the left ones where they are within a distance, and note that in a tally.
// It is an engine part, for the root package: programs use polyq.Snap.
func Snap(distance float64, tally *snap.Tally) Option {
	return func(s settings) settings {
		s.snap = &snapping{distance, tally}
		s.given |= optSnap
		return s
	}
}

// snapping is what the option Snap says.
type snapping struct {
	distance float64
	tally    *snap.Tally
}

// snappedJob is one pass of an overlay that snaps.
type snappedJob struct {
	*job[Piece]
	mode    overlay.Mode
	swapped bool        // the job's left layer is the overlay's right one, and so moves
	widths  snap.Widths // of the rows that move
}

func (j snappedJob) run(ctx context.Context, failure Piece, yield func(Piece, error) bool) bool {
	moving := j.right
	if j.swapped {
		moving = j.left
	}
	j.widths = make(snap.Widths, moving.Len())
	rows := j.left.Len()
	tasks := ranges(rows, taskSize(tasksPerWorker*j.workerCount(), rows, maxTaskRows))
	return stream(ctx, &j.settings, rows, tasks, j.runTask, failure, yield)
}

func (j snappedJob) runTask(ctx context.Context, w *worker, t task, buf []Piece) taskResult[Piece] {
	out := taskResult[Piece]{results: buf, done: t.end}
	w.passesRight = true
	snapper := &snap.Snapper{Distance: j.snap.distance, Metrics: ground.Metrics{Surface: j.surface}, Cutter: &w.cutter, Widths: j.widths}
	var moves snap.Moves
	for row := t.first; row < t.end && out.err == nil; row++ {
		if j.filterLeft == nil || j.filterLeft(row) {
			out.results, out.err = j.appendRow(w, snapper, &moves, row, out.results)
		}
		out.err = cmp.Or(out.err, ctx.Err())
	}
	j.snap.tally.Add(&moves)
	return out
}

// appendRow appends the pieces of one left row.
func (j snappedJob) appendRow(w *worker, snapper *snap.Snapper, moves *snap.Moves, row int, pieces []Piece) ([]Piece, error) {
	b, i, err := w.findLeft(j.left.rows(), row)
	if err != nil || b == deleted {
		return pieces, err
	}
	w.setLeft(j.left, b, i)
	own := []*geom.Shape{&w.left.Shape}
	box := own[0].Box()
	if box.Empty() {
		return pieces, nil
	}
	near, others, err := j.rowsIn(w, row, box.Grow(snapper.Metrics.Reach(box, snapper.Distance)))
	if err != nil {
		return pieces, err
	}
	if j.swapped {
		moving := []snap.Row{{Number: row, Shape: own[0]}}
		snapper.Onto(moving, others, box, moves)
		return j.appendPiece(w, pieces, Pair{row, NoRow}, w.cutter.Subtract(moving[0].Shape, others)), nil
	}

	snapper.Onto(near, own, box, moves)
	for i := range near {
		others[i] = near[i].Shape
	}
	if keepsPairs(j.mode) {
		for i, piece := range j.sharedPieces(w, own[0], near) {
			pieces = j.appendPiece(w, pieces, Pair{row, near[i].Number}, piece)
		}
	}
	if j.mode != overlay.Intersection {
		pieces = j.appendPiece(w, pieces, Pair{row, NoRow}, restOf(&w.cutter, j.mode, own[0], others))
	}
	return pieces, nil
}

// rowsIn returns the right rows whose boxes meet a window and that may go with a left row, and their shapes.
func (j snappedJob) rowsIn(w *worker, left int, window geom.Box) (rows []snap.Row, shapes []*geom.Shape, err error) {
	candidates, err := w.search(j.right, searchIn(window))
	if err != nil {
		return nil, nil, err
	}
	rows = make([]snap.Row, 0, len(candidates))
	err = w.each(j.right, j.partners(left, candidates), j.filter, func(row int) bool {
		w.stats.count(byExact)
		w.addNeighbour(row)
		rows = append(rows, snap.Row{Number: row})
		return true
	})
	shapes = w.takeNeighbours()
	for i := range rows {
		rows[i].Shape = shapes[i]
	}
	return rows, shapes, err
}

// sharedPieces returns what a left shape shares with each of some right rows, which may be nil.
func (j snappedJob) sharedPieces(w *worker, left *geom.Shape, rows []snap.Row) []orb.Geometry {
	pieces := make([]orb.Geometry, len(rows))
	for i, row := range rows {
		if j.has(optDimension) {
			pieces[i] = w.cutter.Shared(left, row.Shape, j.dimension)
		} else {
			pieces[i] = w.cutter.Intersect(left, row.Shape)
		}
	}
	separate(&w.cutter, pieces, rows, j.snap.distance)
	return pieces
}

// separate takes an overlap of two pieces from one of them, if it is narrower than a width, so that they add up. It is left to
// a row that was too narrow to be moved, or else to the larger piece, or else to the first.
func separate(c *cut.Cutter, pieces []orb.Geometry, rows []snap.Row, width float64) {
	var order []int
	for i, piece := range pieces {
		switch piece.(type) {
		case orb.Polygon, orb.MultiPolygon:
			order = append(order, i)
		}
	}
	if len(order) < 2 {
		return
	}
	shapes, claims := make([]*geom.Shape, len(pieces)), make([]float64, len(pieces))
	boxes := slices.Repeat([]geom.Box{geom.EmptyBox()}, len(pieces))
	for _, i := range order {
		shapes[i] = geom.ShapeOf(pieces[i])
		boxes[i], claims[i] = shapes[i].Box(), shapes[i].Area()
		if rows[i].Stays {
			claims[i] = math.Inf(1)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(claims[b], claims[a]) })
	leaves := geom.SpatialOrder(boxes)
	tree := geom.NewBoxTree(len(leaves), func(leaf int) geom.Box { return boxes[leaves[leaf]] })
	done := make([]bool, len(pieces))
	for _, i := range order {
		var stronger []*geom.Shape
		tree.Search(boxes[i], func(leaf int) bool {
			if other := leaves[leaf]; done[other] {
				if wide, slivers := c.DropSlivers(c.Intersect(shapes[i], shapes[other]), width); wide == nil && slivers > 0 {
					stronger = append(stronger, shapes[other])
				}
			}
			return !c.Cancelled()
		})
		if len(stronger) > 0 {
			pieces[i] = c.Subtract(shapes[i], stronger)
			shapes[i] = geom.ShapeOf(pieces[i])
		}
		done[i] = pieces[i] != nil
	}
}
