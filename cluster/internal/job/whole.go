package job

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// Layer is whole features, ready for the processor.
type Layer struct {
	layer  *processor.Layer
	labels []Label
	query  *processor.ShareQuery // of a summary, with what it has learnt of these features
}

// NewLayer returns the layer of some admitted features.
func NewLayer(items []Item) (*Layer, error) {
	geometries := make([]orb.Geometry, len(items))
	labels := make([]Label, len(items))
	for i, it := range items {
		geometries[i] = it.Geometry
		labels[i] = it.Label
	}
	layer, err := processor.New(geometries, processor.Invalid(processor.Trust))
	return &Layer{layer: layer, labels: labels}, renumber(err, items)
}

// Answer emits the results of some whole left features against whole right ones, as one machine would.
func (w *Worker) Answer(ctx context.Context, lefts []Item, right *Layer, emit func(Result), options ...processor.Option) error {
	if len(lefts) == 0 || len(right.labels) == 0 {
		return nil
	}
	left, err := NewLayer(lefts)
	if err != nil {
		return err
	}
	options = append(options, w.options()...)
	switch w.Kind {
	case Overlay:
		for piece, err := range processor.Overlay(ctx, left.layer, right.layer, overlay.Intersection, options...) {
			if err != nil {
				return err
			}
			emit(newResult(&left.labels[piece.Left], &right.labels[piece.Right], processor.Share{Piece: piece.Geometry}))
		}
	case Summary:
		if right.query == nil {
			right.query = w.summary.newQuery()
		}
		for found, err := range processor.Shares(ctx, left.layer, right.layer, right.query, options...) {
			if err != nil {
				return err
			}
			emit(newResult(&left.labels[found.Zone], &right.labels[found.Feature], found))
		}
	case Join:
		for pair, err := range processor.Join(ctx, left.layer, right.layer, w.predicate(), options...) {
			if err != nil {
				return err
			}
			emit(newResult(&left.labels[pair.Left], &right.labels[pair.Right], processor.Share{}))
		}
	}
	return nil
}
