package polyq

import (
	"iter"
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// Join returns a feature for each pair of rows for which "left PREDICATE right" holds, ordered by left row
// and then by right row. It has the left geometry, the two rows in the fields "left_id" and "right_id", and
// the fields of both layers. Names that clash get "_left" and "_right". A layer's feature ids, if it has any,
// come last, in "left_fid" or "right_fid".
//
// It takes the options [KeepUnmatched], [OnlyMatched], [OnlyUnmatched], [SkipSelf], [Largest], [Distance], [Approximate],
// [Where], [Select], [OnLeft], [OnRight], [CRS], [IgnoreCRS], [Units], [Geodesic], [Planar] and [Workers].
func Join(left, right *Layer, predicate processor.Predicate, options ...Option) *Layer {
	s := configure("Join", callJoin, options)
	s.checkPredicate(predicate)
	if s.largest && (s.approximate || predicate != Intersects) {
		s.refuse("the option Largest needs the predicate Intersects, and does not go with Approximate")
	}
	if s.approximate && (s.how == plan.Semi || s.how == plan.Anti) {
		s.refuse("the option Approximate goes with neither OnlyMatched nor OnlyUnmatched")
	}
	return newJob(plan.Join{Predicate: predicate, How: s.how, Largest: s.largest, Approximate: s.approximate}, s, left, right)
}

func (s *settings) checkPredicate(predicate processor.Predicate) {
	if !slices.Contains(processor.Predicates(), predicate) {
		s.fail(misuse.Unknown("predicate", predicate, processor.Predicates()))
	}
	if (s.Distance != nil) != (predicate == DWithin) {
		s.refuse("the predicate DWithin and the option Distance go together")
	}
}

// KeepUnmatched makes a [Join], [JoinNearest] or [JoinOn] a left join: a left feature without a partner comes once, with
// nulls on the right.
func KeepUnmatched() Option {
	return option("KeepUnmatched", anyJoin, func(s *settings) { s.how = plan.Outer })
}

// OnlyMatched makes a [Join], [JoinNearest] or [JoinOn] a semi join: each left feature that has a partner comes once, with
// "left_id" and its own fields. If [OnlyUnmatched] or [KeepUnmatched] is given too, the last one holds.
func OnlyMatched() Option {
	return option("OnlyMatched", anyJoin, func(s *settings) { s.how = plan.Semi })
}

// OnlyUnmatched is [OnlyMatched] for the left features that have no partner: an anti join.
func OnlyUnmatched() Option {
	return option("OnlyUnmatched", anyJoin, func(s *settings) { s.how = plan.Anti })
}

// Largest makes a [Join] by [Intersects] keep, for each left feature, only the right one that it shares the
// most with. How much that is comes in the field "area", or "length" for lines, or "points".
func Largest() Option { return option("Largest", callJoin, func(s *settings) { s.largest = true }) }

// JoinNearest pairs each left feature with the k right ones that are nearest to it by true distance, whatever their
// kinds of geometry: the nearest first, and equally near ones by row. Its features are those of a [Join], with a field
// "distance", which is 0 where the two intersect.
//
// It takes the options [Distance], which sets a limit, [SkipSelf], [KeepUnmatched], [OnlyMatched], [OnlyUnmatched], [Units],
// [Geodesic], [Planar], [Where], [Select], [OnLeft], [OnRight], [CRS], [IgnoreCRS] and [Workers].
func JoinNearest(left, right *Layer, k int, options ...Option) *Layer {
	s := configure("JoinNearest", callJoinNearest, options)
	if k < 1 {
		s.refuse("k is %d; it must be 1 or more", k)
	}
	return newJob(plan.JoinNearest{K: k, How: s.how}, s, left, right)
}

// SkipSelf makes any join leave out each pair of equal row numbers, for a layer that is joined with itself. Either
// side may be filtered. Two different layers are an error.
func SkipSelf() Option {
	return option("SkipSelf", anyJoin, func(s *settings) { s.SkipSelf = true })
}

// Overlay returns the pieces that two layers cut each other into; the mode, such as [Intersection], says
// which. A piece has the fields that a [Join] gives. They are null on a side where it lies in no feature. One of a
// [Difference] or a [Clip] has only "left_id" and the left layer's fields.
//
// It takes the options [Dimension], [Measure], [MinWidth], [Snap], [Where], [Select], [OnLeft], [OnRight], [CRS], [IgnoreCRS],
// [Units], [Geodesic], [Planar] and [Workers].
func Overlay(left, right *Layer, mode overlay.Mode, options ...Option) *Layer {
	s := configure("Overlay", callOverlay, options)
	if !slices.Contains(overlay.Modes(), mode) {
		s.fail(misuse.Unknown("mode", mode, overlay.Modes()))
	}
	if s.measure && (mode != Intersection || s.MinWidth != nil) {
		s.refuse("the option Measure needs the mode Intersection, and does not go with MinWidth")
	}
	if s.dimension != nil && mode != Intersection && mode != Identity && mode != Union {
		s.refuse("the option Dimension needs a mode that keeps what pairs share: Intersection, Identity or Union")
	}
	return newJob(plan.Overlay{Mode: mode, Measure: s.measure, Dimension: s.dimension}, s, left, right)
}

// Dimension makes an [Overlay] keep, or measure, just one kind of what two features have in common: the [Areas]; the [Lines]
// that are no part of those areas or their outlines, such as the border of two neighbours; or the [Points] that lie on neither.
// Without it, a pair shares the lower of its dimensions, and two lines also the points where they meet.
func Dimension(d geom.Dimension) Option {
	return Option{"Dimension", callOverlay, func(s *settings) error {
		if d < Points || d > Areas {
			return misuse.Errorf("the dimension %d is none of Points, Lines and Areas", d)
		}
		s.dimension = &d
		return nil
	}}
}

// Measure makes an [Overlay] by [Intersection], or a [SelfOverlay], give the size of each piece in place of its geometry, which is
// quicker. The field is "area", or "length" for lines, or "points", by the lower of the two layers' highest dimensions. A
// piece of a still lower dimension has the size 0.
func Measure() Option {
	return option("Measure", callOverlay|callSelfOverlay, func(s *settings) { s.measure = true })
}

// Attach gives attributes to a join or an overlay that was worked out elsewhere, as by package cluster. It
// returns what [Join] or [Overlay] would, with the fields of both layers in every mode. The pieces must come in the order of their left rows, and one
// without a geometry gets that of its left feature. They are not asked for until both layers have been
// checked and the output is open. It takes the option [IgnoreCRS].
func Attach(left, right *Layer, pieces iter.Seq2[processor.Piece, error], options ...Option) *Layer {
	s := configure("Attach", callAttach, options)
	if pieces == nil {
		s.refuse("Attach was given no pieces")
	}
	return newJob(plan.Attach{Pieces: pieces}, s, left, right)
}
