package processor

import (
	"context"
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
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
// Clip yields, for each left row, what lies in any right row. Such a piece, like a rest, has [NoRow] on
// the other side. A left row's rest follows its pairs, and the rests of right rows come last.
func Overlay(ctx context.Context, left, right *Layer, mode overlay.Mode, options ...Option) iter.Seq2[Piece, error] {
	return func(yield func(Piece, error) bool) {
		failure := Piece{Pair: noPair}
		first, err := newJob[Piece](left, right, Intersects, options, useMinWidth)
		if !slices.Contains(overlay.Modes(), mode) {
			err = misuse.Unknown("mode", mode, overlay.Modes())
		}
		if err != nil {
			yield(failure, err)
			return
		}
		cutBy(first, mode)
		if mode != overlay.Union && mode != overlay.SymmetricDifference {
			first.run(ctx, failure, yield)
			return
		}
		second := &job[Piece]{settings: first.settings, left: right, right: left, rule: first.rule}
		cutBy(second, overlay.Difference)
		second.filter, second.filterLeft = first.filterLeft, first.filter
		if report := first.progress; report != nil {
			first.progress = func(done, total int) { report(done, total+right.Len()) }
			second.progress = func(done, total int) { report(left.Len()+done, left.Len()+total) }
		}
		if first.run(ctx, failure, yield) {
			second.run(ctx, failure, func(piece Piece, err error) bool {
				piece.Left, piece.Right = piece.Right, piece.Left
				return yield(piece, err)
			})
		}
	}
}

// cutBy has a job make the pieces that lie in left rows.
func cutBy(j *job[Piece], mode overlay.Mode) {
	pairs := mode == overlay.Intersection || mode == overlay.Identity || mode == overlay.Union
	j.pair = func(w *worker, pair Pair, pieces []Piece) []Piece {
		how, inner := w.meeting()
		if how == disjoint {
			return pieces
		}
		if mode != overlay.Intersection {
			w.neighbours = append(w.neighbours, w.right)
		}
		switch {
		case !pairs:
			return pieces
		case how == nested:
			return j.keep(w, pieces, pair, w.cutter.Subtract(&inner.Shape, nil))
		}
		return j.keep(w, pieces, pair, w.cutter.Intersect(&w.left.Shape, &w.right.Shape))
	}
	if mode == overlay.Intersection {
		return
	}
	j.finish = func(w *worker, row int, pieces []Piece, _ int) []Piece {
		cut := w.cutter.Subtract
		if mode == overlay.Clip {
			cut = w.cutter.Clip
		}
		return j.keep(w, pieces, Pair{row, NoRow}, cut(&w.left.Shape, w.takeNeighbours()))
	}
}

func (s *settings) keep(w *worker, pieces []Piece, pair Pair, g orb.Geometry) []Piece {
	if g = s.withoutSlivers(w, g); g != nil {
		pieces = append(pieces, Piece{Pair: pair, Geometry: g})
	}
	return pieces
}

func (s *settings) withoutSlivers(w *worker, g orb.Geometry) orb.Geometry {
	if s.minWidth > 0 {
		var dropped int
		g, dropped = overlay.DropSlivers(g, s.minWidth)
		w.stats.Slivers += int64(dropped)
	}
	return g
}

// takeNeighbours returns the shapes of the objects that were put aside, and starts a new list.
func (w *worker) takeNeighbours() []*geom.Shape {
	shapes := make([]*geom.Shape, len(w.neighbours))
	for i := range w.neighbours {
		o := &w.neighbours[i]
		if shapes[i] = &o.Shape; o.Cover != nil {
			o.Cover = (*cover)(o) // it has moved
		}
	}
	w.neighbours = w.neighbours[:0]
	return shapes
}

type encounter uint8

const (
	disjoint encounter = iota
	nested
	entangled // or not known
)

// meeting tells what the filters show of the worker's objects, and which is the inner one if they are nested.
func (w *worker) meeting() (encounter, *object) {
	a, b := &w.left, &w.right
	if (a.useConvex || b.useConvex) && apart(a, b, &rule{}) {
		w.stats.count(byConvex)
		return disjoint, nil
	}
	f := facts(a, b, raster.Unsure)
	if f.Has(raster.Unsure) || f.Has(raster.Overlap|bothOut) {
		w.stats.count(byExact)
		w.chargeTest()
		return entangled, nil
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
