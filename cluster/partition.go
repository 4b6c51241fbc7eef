package cluster

import (
	"context"

	"github.com/polyq/polyq/cluster/internal/job"
	"github.com/polyq/polyq/cluster/internal/wire"
)

// step is what a DoFn needs to do a step that follows the plan.
type step struct {
	Question job.Question

	kept *job.Worker
}

// worker returns the DoFn's own worker. A job has only one plan.
func (s *step) worker(plan job.Plan) (*job.Worker, error) {
	if s.kept == nil {
		w, err := job.NewWorker(s.Question, plan)
		if err != nil {
			return nil, err
		}
		s.kept = w
	}
	return s.kept, nil
}

// routeFn spreads features and their parts over the partitions, or keeps them for a broadcast.
type routeFn struct {
	Step step
	Side job.Side
}

func (fn *routeFn) ProcessElement(it job.Item, plan job.Plan, spread func(int, job.Item), keep func(job.Item)) error {
	w, err := fn.Step.worker(plan)
	if err != nil {
		return err
	}
	if it, err = w.Place(it, fn.Side); err != nil || it.Geometry == nil {
		return err
	}
	if plan.Broadcast {
		keep(it)
		return nil
	}
	return w.Route(it, fn.Side, spread)
}

// partitionFn answers for the pairs that lie in a partition, and reports its findings about the others under their keys.
type partitionFn struct{ Step step }

func (fn *partitionFn) ProcessElement(ctx context.Context, partition int, lefts, rights func(*job.Item) bool, plan job.Plan,
	emit func(job.Result), report func([]byte, job.Finding),
) error {
	w, err := fn.Step.worker(plan)
	if err != nil {
		return err
	}
	return w.Partition(ctx, partition, wire.Collect(lefts), wire.Collect(rights), emit, func(f job.Finding) { report(f.Key(), f) })
}

// settleFn answers for a pair that spans partitions.
type settleFn struct{ Step step }

func (fn *settleFn) ProcessElement(_ []byte, findings func(*job.Finding) bool, plan job.Plan, emit func(job.Result)) error {
	w, err := fn.Step.worker(plan)
	if err != nil {
		return err
	}
	var all job.Finding
	findings(&all) // a key has at least one
	for f := (job.Finding{}); findings(&f); {
		all.Merge(&f)
	}
	return w.Settle(&all, emit)
}
