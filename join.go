package polyq

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Join returns a feature for each pair of rows for which "left PREDICATE right" holds, ordered by left row
// and then by right row. It has the left geometry, the two rows in the fields "left_id" and "right_id", and
// the fields of both layers. Names that clash get "_left" and "_right". A layer's feature ids, if it has any,
// come last, in "left_fid" or "right_fid".
//
// It takes the options [KeepUnmatched], [Largest], [Distance], [Approximate], [Where], [Select], [OnLeft],
// [OnRight], [IgnoreCRS] and [Workers].
func Join(left, right *Layer, predicate processor.Predicate, options ...Option) *Layer {
	l := newJob("Join", callJoin, options, left, right)
	l.err = cmp.Or(l.err, l.checkJoin(predicate))
	l.job = func(r *run) (*result, error) { return startJoin(r, predicate) }
	return l
}

// KeepUnmatched makes a [Join] or [JoinNearest] a left join: a left feature without a partner comes once, with
// nulls on the right.
func KeepUnmatched() Option {
	return option("KeepUnmatched", callJoin|callJoinNearest, func(s *settings) { s.keepUnmatched = true })
}

// Largest makes a [Join] by [Intersects] keep, for each left feature, only the right one that it shares the
// most with. How much that is comes in the field "area", or "length" for lines, or "points".
func Largest() Option { return option("Largest", callJoin, func(s *settings) { s.largest = true }) }

func (s *settings) checkJoin(predicate processor.Predicate) error {
	switch {
	case !slices.Contains(processor.Predicates(), predicate):
		return misuse.Unknown("predicate", predicate, processor.Predicates())
	case (s.distance != nil) != (predicate == DWithin):
		return misuse.Errorf("the predicate DWithin and the option Distance go together")
	case s.largest && (s.approximate || predicate != Intersects):
		return misuse.Errorf("the option Largest needs the predicate Intersects, and does not go with Approximate")
	}
	return nil
}

func startJoin(r *run, predicate processor.Predicate) (*result, error) {
	p, err := r.openPairing(streamed, whole)
	if err != nil {
		return nil, err
	}
	s := &r.layer.settings
	p.leftGeometry = true
	var own []processor.Option
	if s.keepUnmatched {
		own = append(own, processor.KeepUnmatched())
	}
	if s.largest {
		err := p.measureOverlaps(append(own, processor.Largest())...)
		return p.result(), err
	}
	if s.approximate {
		p.added = []loaders.Field{sureField}
	}

	p.matches = func(left, right *processor.Layer, options []processor.Option) iter.Seq2[match, error] {
		options = append(options, own...)
		if s.approximate {
			guesses := processor.ApproximateJoin(r.ctx, left, right, predicate, options...)
			return mapped(guesses, func(g processor.PairGuess) match { return match{Pair: g.Pair, extra: g.Sure} })
		}
		pairs := processor.Join(r.ctx, left, right, predicate, options...)
		return mapped(pairs, func(pair processor.Pair) match { return match{Pair: pair} })
	}
	if s.distance != nil {
		reach, err := p.reachOption()
		if err != nil {
			return nil, err
		}
		own = append(own, reach)
	}
	return p.result(), nil
}

// reachOption returns the processor's option for the job's distance.
func (p *pairing) reachOption() (processor.Option, error) {
	g, reach, err := p.gaugeDistance(p.left.name, p.crs, p.layer.distance)
	if err != nil {
		return nil, err
	}
	p.reach = reach
	return processor.Distance(reach), p.measureDistances(g, "the distance is")
}

// measureDistances makes the job's matches, which must be set, measure distances by a gauge. It loads the layers.
// What says in a warning which distances they are.
func (p *pairing) measureDistances(g *gauge, what string) error {
	if err := p.load(); err != nil {
		return err
	}
	p.warnOfMeasures(g, what, geom.Lines, extentOf(p.leftRows.index))
	if g.surface == nil {
		return nil
	}
	p.reach = math.Inf(1) // extents that are far apart on the map may be neighbours on the ground
	right, err := p.right.searchable(g, p.rightRows)
	if err != nil {
		return err
	}
	leftRows := p.leftRows
	left, err := p.left.searchable(g, leftRows) // now, so that a fault shows before any output
	inDegrees := p.matches
	p.matches = func(_, _ *processor.Layer, options []processor.Option) iter.Seq2[match, error] {
		if leftRows != p.leftRows {
			leftRows = p.leftRows
			if left, err = p.left.searchable(g, leftRows); err != nil {
				return failed[match](err)
			}
		}
		return inDegrees(left, right, append(options, g.distanceOptions()...))
	}
	return err
}

// failed returns a query that yields only an error.
func failed[T any](err error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) { yield(*new(T), err) }
}
