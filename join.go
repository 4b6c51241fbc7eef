package polyq

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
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
	p.onlyNearLeft = !s.keepUnmatched
	p.onlyNearRight = true
	var own []processor.Option
	if s.keepUnmatched {
		own = append(own, processor.KeepUnmatched())
	}
	if s.largest {
		err := p.measureOverlaps(append(own, processor.Largest())...)
		return p.result(), err
	}
	if s.distance != nil {
		reach, err := p.reachOptions()
		if err != nil {
			return nil, err
		}
		own = append(own, reach...)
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
	return p.result(), nil
}

// reachOptions returns the processor's options for the distance of DWithin.
func (p *pairing) reachOptions() ([]processor.Option, error) {
	g, reach, err := p.gaugeDistance(p.left.name, p.crs, p.layer.distance)
	if err != nil {
		return nil, err
	}
	p.reach = reach
	return append(g.distanceOptions(), processor.Distance(reach)), p.measureDistances(g, "the distance is")
}

// measureDistances loads the layers, and has the job search them in the coordinates that a gauge measures distances
// in. What says in a warning which distances they are.
func (p *pairing) measureDistances(g *gauge, what string) error {
	if g.surface != nil {
		p.reach = math.Inf(1) // extents that are far apart on the map may be neighbours on the ground
	}
	if err := p.load(); err != nil {
		return err
	}
	extent := extentOf(p.leftRows.index)
	if extent.Empty() {
		extent = extentOf(p.rightRows.index)
	}
	p.warnOfMeasures(g, what, geom.Lines, extent)
	p.distances = g
	_, _, err := p.indexes() // now, so that a fault shows before any output
	return err
}
