package cluster

import (
	"context"

	"github.com/polyq/polyq/cluster/internal/job"
	"github.com/polyq/polyq/cluster/internal/wire"
)

// batchSize spreads the cost of starting a join thinly, and keeps few features in memory.
const batchSize = 4096

// broadcastFn answers for left features wherever they are, against the whole right side.
type broadcastFn struct {
	Step step

	right *job.Layer // outlives the bundle, with all that the processor has built for it
	batch []job.Item
}

// StartBundle forgets what a failed bundle left behind: the runner will send those features again.
func (fn *broadcastFn) StartBundle(_ context.Context, _ job.Plan, _ func(*job.Item) bool, _ func(job.Result)) {
	fn.batch = nil
}

func (fn *broadcastFn) ProcessElement(ctx context.Context, it job.Item, plan job.Plan, rights func(*job.Item) bool, emit func(job.Result)) error {
	if fn.right == nil {
		right, err := job.NewLayer(wire.Collect(rights))
		if err != nil {
			return err
		}
		fn.right = right
	}
	if fn.batch = append(fn.batch, it); len(fn.batch) < batchSize {
		return nil
	}
	return fn.flush(ctx, plan, emit)
}

func (fn *broadcastFn) FinishBundle(ctx context.Context, plan job.Plan, _ func(*job.Item) bool, emit func(job.Result)) error {
	return fn.flush(ctx, plan, emit)
}

func (fn *broadcastFn) flush(ctx context.Context, plan job.Plan, emit func(job.Result)) error {
	batch := fn.batch
	if fn.batch = nil; len(batch) == 0 {
		return nil
	}
	w, err := fn.Step.worker(plan)
	if err != nil {
		return err
	}
	return w.Answer(ctx, batch, fn.right, emit)
}
