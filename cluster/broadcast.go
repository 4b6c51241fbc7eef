package cluster

import (
	"context"

	"github.com/polyq/polyq/processor"
)

// batchSize spreads the cost of starting a join thinly, and keeps few features in memory.
const batchSize = 4096

// broadcastFn answers for left features wherever they are, against the whole right side.
type broadcastFn struct {
	Question question

	right *side // outlives the bundle, with all that the processor has built for it
	batch []Feature
}

// StartBundle forgets what a failed bundle left behind: the runner will send those features again.
func (fn *broadcastFn) StartBundle(_ context.Context, _ func(*Feature) bool, _ func(processor.Piece)) {
	fn.batch = nil
}

func (fn *broadcastFn) ProcessElement(ctx context.Context, f Feature, rights func(*Feature) bool, emit func(processor.Piece)) error {
	if fn.right == nil {
		right, err := newSide(collect(rights))
		if err != nil {
			return err
		}
		fn.right = right
	}
	if fn.batch = append(fn.batch, f); len(fn.batch) < batchSize {
		return nil
	}
	return fn.flush(ctx, emit)
}

func (fn *broadcastFn) FinishBundle(ctx context.Context, _ func(*Feature) bool, emit func(processor.Piece)) error {
	return fn.flush(ctx, emit)
}

func (fn *broadcastFn) flush(ctx context.Context, emit func(processor.Piece)) error {
	batch := fn.batch
	if fn.batch = nil; len(batch) == 0 {
		return nil
	}
	return fn.Question.answer(ctx, batch, fn.right, emit)
}
