package processor

import (
	"context"
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/raster"
)

// Piece is a valid geometry that an overlay gives, and the rows that it lies in.
type Piece struct {
	_ struct{} // so that fields can be added

	Pair
	Geometry orb.Geometry
}

// Overlay cuts two layers by each other. Either may overlap itself. The mode says which pieces it yields:
//
//	                      shared by a pair   rest of a left row   rest of a right row
//	Intersection                 yes
//	Identity                     yes                 yes
//	Union                        yes                 yes                 yes
//	Difference                                       yes
//	SymmetricDifference                              yes                 yes
//
// The rest of a row is the part that no row of the other layer covers. Clip yields, for each left row, what
// lies in any right row. Such a piece, like a rest, has [NoRow] on the other side. A left row's rest follows
// its pairs, and the rests of right rows come last.
func Overlay(ctx context.Context, left, right *Layer, mode overlay.Mode, options ...Option) iter.Seq2[Piece, error] {
	return func(yield func(Piece, error) bool) {
		failure := Piece{Pair: noPair}
		first, err := newJob[Piece](left, right, Intersects, options, optMinWidth|optOnGround|optDimension|optSnap)
		if !slices.Contains(overlay.Modes(), mode) {
			err = misuse.Unknown("mode", mode, overlay.Modes())
		}
		if err != nil {
			yield(failure, err)
			return
		}
		if mode != overlay.Union && mode != overlay.SymmetricDifference {
			overlayPass(first, mode, false).run(ctx, failure, yield)
			return
		}
		// The rests of the right rows are a difference with the sides swapped.
		second := &job[Piece]{settings: first.settings, left: right, right: left, rule: first.rule}
		second.filter, second.filterLeft = first.filterLeft, first.filter
		if report := first.progress; report != nil {
			first.progress = func(done, total int) { report(done, total+right.Len()) }
			second.progress = func(done, total int) { report(left.Len()+done, left.Len()+total) }
		}
		if overlayPass(first, mode, false).run(ctx, failure, yield) {
			overlayPass(second, overlay.Difference, true).run(ctx, failure, func(piece Piece, err error) bool {
				piece.Left, piece.Right = piece.Right, piece.Left
				return yield(piece, err)
			})
		}
	}
}

// A pass yields the pieces that lie in the rows of one layer, as job.run does.
type pass interface {
	run(ctx context.Context, failure Piece, yield func(Piece, error) bool) bool
}

// overlayPass returns the pass of a job, whose sides may be those of the overlay swapped.
func overlayPass(j *job[Piece], mode overlay.Mode, swapped bool) pass {
	if j.has(optSnap) {
		return snappedJob{job: j, mode: mode, swapped: swapped}
	}
	setOverlay(j, mode)
	return j
}

func keepsPairs(mode overlay.Mode) bool {
	return mode == overlay.Intersection || mode == overlay.Identity || mode == overlay.Union
}

// restOf returns the piece of a left shape that lies in no single right one.
func restOf(c *cut.Cutter, mode overlay.Mode, left *geom.Shape, right []*geom.Shape) orb.Geometry {
	if mode == overlay.Clip {
		return c.Clip(left, right)
	}
	return c.Subtract(left, right)
}

// setOverlay sets a job's callbacks to make the pieces of a mode that lie in left rows. The right rows that
// may meet a left row are collected in w.neighbours, and cut from it together after the last.
func setOverlay(j *job[Piece], mode overlay.Mode) {
	wantPairs := keepsPairs(mode)
	j.cuts = true
	j.onPair = func(w *worker, pair Pair, pieces []Piece) []Piece {
		how, inner := w.place()
		if how == disjoint {
			return pieces
		}
		if mode != overlay.Intersection {
			w.addNeighbour(pair.Right)
		}
		var piece orb.Geometry
		rasterMayHelp := how == mayCross
		switch {
		case !wantPairs:
		case j.has(optDimension):
			piece = w.cutter.Shared(&w.left.Shape, &w.right.Shape, j.dimension)
		case how == nested: // subtracting nothing gives the inner shape in the form of a result
			piece = w.cutter.Subtract(&inner.Shape, nil)
		default:
			piece = w.cutter.Intersect(&w.left.Shape, &w.right.Shape)
			rasterMayHelp = !w.cutter.PathsMet()
		}
		if rasterMayHelp {
			w.chargeTest()
		}
		return j.appendPiece(w, pieces, pair, piece)
	}
	if mode == overlay.Intersection {
		return
	}
	j.afterRow = func(w *worker, row int, pieces []Piece, _ int) []Piece {
		return j.appendPiece(w, pieces, Pair{row, NoRow}, restOf(&w.cutter, mode, &w.left.Shape, w.takeForLeft(j.right)))
	}
}

// appendPiece appends g, less its slivers, unless nothing is left of it.
func (s *settings) appendPiece(w *worker, pieces []Piece, pair Pair, g orb.Geometry) []Piece {
	if g = s.withoutSlivers(w, g); g != nil {
		pieces = append(pieces, Piece{Pair: pair, Geometry: g})
	}
	return pieces
}

func (s *settings) withoutSlivers(w *worker, g orb.Geometry) orb.Geometry {
	if s.minWidth <= 0 || g == nil {
		return g
	}
	g, dropped := w.cutter.DropSlivers(g, s.minWidth)
	w.stats.Slivers += int64(dropped)
	return g
}

// excerptOf says that w.neighbours[neighbour] is an excerpt of a row.
type excerptOf struct{ neighbour, row int }

// addNeighbour adds w.right, which is the given row, to w.neighbours.
func (w *worker) addNeighbour(row int) {
	if w.right.isExcerpt() {
		w.excerpts = append(w.excerpts, excerptOf{len(w.neighbours), row})
	}
	w.neighbours = append(w.neighbours, w.right)
}

// takeForLeft is takeNeighbours for cutting them from w.left. Where excerpts will not do, it puts the rows of l in their place.
func (w *worker) takeForLeft(l *Layer) []*geom.Shape {
	neighbours, excerpts := w.neighbours, w.excerpts
	w.excerpts = w.excerpts[:0]
	shapes := w.takeNeighbours()
	if len(excerpts) > 0 && len(shapes) > 1 && w.cutter.NeedsWhole(&w.left.Shape, shapes) {
		for _, e := range excerpts {
			if err := neighbours[e.neighbour].load(l, e.row, w.stop); err != nil {
				w.err = err
				return nil
			}
		}
	}
	return shapes
}

// takeNeighbours returns the shapes of w.neighbours and empties the list. They are valid until it is next added to.
func (w *worker) takeNeighbours() []*geom.Shape {
	shapes := make([]*geom.Shape, len(w.neighbours))
	for i := range w.neighbours {
		o := &w.neighbours[i]
		shapes[i] = &o.Shape
		if o.Cover != nil && !o.isExcerpt() {
			o.Cover = (*cover)(o) // it still pointed at w.right, of which o is a copy
		}
	}
	w.neighbours = w.neighbours[:0]
	return shapes
}

// placement is how two geometries lie to each other, as far as the filters can tell.
type placement uint8

const (
	disjoint placement = iota
	nested             // one lies inside the other
	mayCross           // only cutting them will tell
)

// relate is place for a caller that goes on to an exact test if they may cross. It charges that test.
func (w *worker) relate() (placement, *object) {
	how, inner := w.place()
	if how == mayCross {
		w.chargeTest()
	}
	return how, inner
}

// place returns the placement of w.left and w.right, and the inner one if they are nested.
func (w *worker) place() (placement, *object) {
	a, b := &w.left, &w.right
	if (a.useConvex || b.useConvex) && apart(a, b, &rule{}) {
		w.stats.count(byConvex)
		return disjoint, nil
	}
	f := facts(a, b, raster.Unsure)
	if f.Has(raster.Unsure) || f.Has(raster.Overlap|bothOut) {
		w.stats.count(b.exactFilter())
		return mayCross, nil
	}
	w.stats.count(byRaster)
	switch {
	case !f.Has(raster.Overlap):
		return disjoint, nil
	case f.Has(raster.SecondOut):
		return nested, a
	}
	return nested, b
}
