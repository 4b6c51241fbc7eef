package processor

import (
	"cmp"
	"context"
	"iter"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/raster"
)

// Shares yields the features that count in each zone, with what the query wants to know of them, by left row and then
// by right row. It is an engine part, for the root package: programs use polyq.Summarize.
func Shares(ctx context.Context, left, right *Layer, q *ShareQuery, options ...Option) iter.Seq2[Share, error] {
	return func(yield func(Share, error) bool) {
		failure := Share{Zone: NoRow, Feature: NoRow}
		predicate := cmp.Or(q.Predicate, Intersects)
		if !q.ZonesLeft {
			predicate = predicate.converse()
		}
		j, err := newJob[Share](left, right, predicate, options, 0)
		if err != nil {
			yield(failure, err)
			return
		}
		s := &sharing{ShareQuery: q, given: &j.rule}
		j.onPair = s.onPair
		j.rule.wholeRight = q.Sizes || q.Pieces // right rows may then be measured, or compared with each other
		switch {
		case q.ZonesLeft && s.wantsZoneArea():
			j.afterRow = s.afterZone
		case !q.ZonesLeft && q.Parts:
			j.afterRow = s.afterFeature
		case !q.Sizes && !q.Pieces && (predicate == Intersects || predicate == CoveredBy || predicate == Within):
			j.pointResult = s.shareOf
			j.interiorOnly = predicate == Within
		}
		j.run(ctx, failure, yield)
	}
}

// sharing is the callbacks of a call of Shares.
type sharing struct {
	*ShareQuery
	given *rule // of the query's predicate, or of Intersects if it has none
}

var sharesExtent = rule{proof: raster.Overlap, exact: geom.Matrix.SharesExtent}

func (s *sharing) wantsZoneArea() bool { return s.Dimension == geom.Areas && (s.Sizes || s.Pieces) }

func (s *sharing) shareOf(p Pair) Share {
	if s.ZonesLeft {
		return Share{Zone: p.Left, Feature: p.Right}
	}
	return Share{Zone: p.Right, Feature: p.Left}
}

// sides returns the worker's objects. They are always cut in this order, so a size is the same whichever is left.
func (s *sharing) sides(w *worker) (zone, feature *object) {
	if s.ZonesLeft {
		return &w.left, &w.right
	}
	return &w.right, &w.left
}

func (s *sharing) onPair(w *worker, pair Pair, shares []Share) []Share {
	zone, feature := s.sides(w)
	dimension := min(zone.Dimension(), feature.Dimension())
	size, counts := s.judge(w, dimension)
	if !counts {
		return shares
	}
	result := s.shareOf(pair)
	if dimension == s.Dimension {
		result.Size = size
	}
	if s.Parts && dimension == feature.Dimension() {
		result.Part = size // until it is divided, here or in afterFeature
	}
	if s.Pieces && dimension == geom.Areas {
		result.Piece = w.cutter.Intersect(&zone.Shape, &feature.Shape)
	}
	rightSize := func() float64 { return s.sizeOf(w, &w.right) }
	switch {
	case s.ZonesLeft && s.Parts:
		result.Part = s.PartOf(result.Part, s.rightSizes.get(pair.Right, rightSize))
	case !s.ZonesLeft && s.wantsZoneArea() && zone.Dimension() == geom.Areas:
		result.ZoneArea = s.rightSizes.get(pair.Right, rightSize)
	}
	if s.Class != nil {
		w.neighbours = append(w.neighbours, w.right)
	}
	return append(shares, result)
}

// judge reports whether the worker's feature counts in its zone, and returns the size of what they share if that is wanted.
func (s *sharing) judge(w *worker, dimension geom.Dimension) (size float64, counts bool) {
	r := s.given
	if s.Predicate == "" && dimension > geom.Points {
		r = &sharesExtent
	}
	switch {
	case s.Predicate == "" && (isCollection(&w.left.Shape) || isCollection(&w.right.Shape)):
		size, mayMeet := s.sharedSize(w, dimension)
		return size, size > 0 || mayMeet && w.sharesLowerMembers()
	case !s.Sizes:
		return 0, w.judge(r, false) == yes
	case s.Predicate == "":
		// A size proves that the feature counts. Only where there is none may rounding have hidden it.
		size, mayMeet := s.sharedSize(w, dimension)
		return size, size > 0 || mayMeet && w.test(r)
	case w.judge(r, false) != yes:
		return 0, false
	}
	counted := w.stats // the pair is one candidate, not two
	size, _ = s.sharedSize(w, dimension)
	w.stats = counted
	return size, true
}

// sharedSize returns the size of what the worker's objects share. It reports false if they are known to be disjoint.
func (s *sharing) sharedSize(w *worker, dimension geom.Dimension) (size float64, mayMeet bool) {
	zone, feature := s.sides(w)
	switch how, inner := w.relate(); {
	case how == disjoint || dimension == geom.Nothing:
		return 0, false
	case how == nested && inner.Dimension() == geom.Areas:
		return s.sizeOf(w, inner), true
	}
	size, err := s.SharedSize(&w.cutter, &zone.Shape, &feature.Shape)
	w.err = cmp.Or(w.err, err)
	return size, true
}

func (s *sharing) sizeOf(w *worker, o *object) float64 {
	size, err := s.SizeOf(&w.cutter, &o.Shape)
	w.err = cmp.Or(w.err, err)
	return size
}

// afterFeature turns the sizes that onPair has left in Part into parts of the left row.
func (s *sharing) afterFeature(w *worker, _ int, shares []Share, start int) []Share {
	if len(shares) > start {
		whole := s.sizeOf(w, &w.left)
		for i := start; i < len(shares); i++ {
			shares[i].Part = s.PartOf(shares[i].Part, whole)
		}
	}
	return shares
}
