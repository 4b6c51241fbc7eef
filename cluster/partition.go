package cluster

import (
	"context"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/processor"
)

// routeFn spreads features over the partitions that their windows touch, or keeps them for a broadcast.
// With the zero question a window is the feature's box, as the right side needs.
type routeFn struct{ Question question }

func (fn *routeFn) ProcessElement(f Feature, p plan, spread func(int, Feature), keep func(Feature)) {
	if p.Broadcast {
		keep(f)
		return
	}
	for _, partition := range p.Ranges.Touched(fn.Question.window(f)) {
		spread(partition, f)
	}
}

// partitionFn answers for the pairs that a partition owns: those for which it holds the lowest corner of
// the intersection of the left window and the right box. That point lies in both, so its partition has
// both features, and no other partition holds it.
type partitionFn struct{ Question question }

func (fn *partitionFn) ProcessElement(ctx context.Context, partition int, lefts, rights func(*Feature) bool, p plan, emit func(processor.Piece)) error {
	features := collect(rights)
	if len(features) == 0 {
		return nil
	}
	right, err := newSide(features)
	if err != nil {
		return err
	}
	boxes := make([]geom.Box, len(features))
	for i, f := range features {
		boxes[i] = f.box()
	}

	var inland []Feature
	for _, f := range collect(lefts) {
		window := fn.Question.window(f)
		if len(p.Ranges.Touched(window)) == 1 {
			inland = append(inland, f)
			continue
		}
		// Asked alone, a feature can have a filter of its own, so that no pair is tested or cut twice.
		owned := processor.FilterRight(func(row int) bool {
			shared := window.Intersection(boxes[row])
			return p.Ranges.Of(geom.Point{X: shared.MinX, Y: shared.MinY}) == partition
		})
		if err := fn.Question.answer(ctx, []Feature{f}, right, emit, owned, processor.Workers(1)); err != nil {
			return err
		}
	}
	return fn.Question.answer(ctx, inland, right, emit)
}
