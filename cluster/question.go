package cluster

import (
	"context"
	"errors"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// question is what the processor is asked on each worker: a join, whose pieces have no geometry, or a cut.
type question struct {
	Cut       bool
	Predicate string
	// DistanceBits travels as JSON, which has no number for infinity.
	DistanceBits uint64
}

func newQuestion(p processor.Predicate, distance float64) question {
	return question{Predicate: string(p), DistanceBits: math.Float64bits(distance)}
}

// window returns a box that the box of every partner of a left feature meets.
func (q question) window(left Feature) geom.Box {
	if processor.Predicate(q.Predicate) == processor.DWithin {
		return left.box().Grow(math.Float64frombits(q.DistanceBits))
	}
	return left.box()
}

// answer emits the results of some left features against the right side.
func (q question) answer(ctx context.Context, features []Feature, right *side, emit func(processor.Piece), options ...processor.Option) error {
	left, err := newSide(features)
	if err != nil {
		return err
	}
	rows := func(p processor.Pair) processor.Pair {
		return processor.Pair{Left: left.rows[p.Left], Right: right.rows[p.Right]}
	}
	if q.Cut {
		for piece, err := range processor.Overlay(ctx, left.layer, right.layer, overlay.Intersection, options...) {
			if err != nil {
				return err
			}
			emit(processor.Piece{Pair: rows(piece.Pair), Geometry: piece.Geometry})
		}
		return nil
	}
	if processor.Predicate(q.Predicate) == processor.DWithin {
		options = append(options, processor.Distance(math.Float64frombits(q.DistanceBits)))
	}
	for pair, err := range processor.Join(ctx, left.layer, right.layer, processor.Predicate(q.Predicate), options...) {
		if err != nil {
			return err
		}
		emit(processor.Piece{Pair: rows(pair)})
	}
	return nil
}

// side is a layer of admitted features, with the rows that they have in the whole input.
type side struct {
	layer *processor.Layer
	rows  []int
}

func newSide(features []Feature) (*side, error) {
	geometries, rows := make([]orb.Geometry, len(features)), make([]int, len(features))
	for i, f := range features {
		geometries[i], rows[i] = f.Geometry, f.Row
	}
	layer, err := processor.New(geometries, processor.Invalid(processor.Trust))
	return &side{layer, rows}, renumber(err, features)
}

// renumber makes an error about a layer of the features name the feature's own row.
func renumber(err error, features []Feature) error {
	if e, ok := errors.AsType[*processor.RowError](err); ok {
		return &processor.RowError{Row: features[e.Row].Row, Err: e.Err}
	}
	return err
}

func (f Feature) box() geom.Box { return geom.BoxOf(f.Geometry.Bound()) }

func collect(next func(*Feature) bool) (features []Feature) {
	for f := (Feature{}); next(&f); {
		features = append(features, f)
	}
	return features
}
