package cluster

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/polyq/polyq/cluster/internal/job"
	"github.com/polyq/polyq/internal/meridian"
)

func itemOf(f Feature) job.Item { return job.Item{Label: job.Label{Row: f.Row}, Geometry: f.Geometry} }

// admitFn follows the edges of one side, applies the policy, and surveys what that lets through, a bundle at a time.
// A feature without a geometry passes, since a summary has a row for such a zone.
type admitFn struct {
	Question job.Question
	Side     job.Side

	edges  meridian.Rule
	survey job.Survey
}

func (fn *admitFn) Setup() { fn.edges = fn.Question.Edges() }

// StartBundle forgets what a failed bundle left behind: the runner will send those features again.
func (fn *admitFn) StartBundle(_ context.Context, _ func(job.Item), _ func(job.Survey)) {
	fn.survey = job.Survey{}
}

func (fn *admitFn) ProcessElement(ctx context.Context, it job.Item, emit func(job.Item), _ func(job.Survey)) error {
	it, err := fn.Question.Follow(fn.edges, it, fn.Side)
	if err != nil {
		return err
	}
	admitted, err := fn.Question.Admit(it, fn.Side)
	for _, warning := range admitted.Warnings {
		log.Warn(ctx, warning)
	}
	if err != nil || admitted.Skipped {
		return err
	}
	if admitted.Geometry != nil {
		fn.survey.Add(admitted.Item, fn.Side)
	}
	emit(admitted.Item)
	return nil
}

func (fn *admitFn) FinishBundle(_ context.Context, _ func(job.Item), report func(job.Survey)) {
	fn.survey.Draw()
	report(fn.survey)
}

// planFn combines surveys into a plan.
type planFn struct {
	Question              job.Question
	Partitions, Broadcast int
}

func (fn *planFn) MergeAccumulators(a, b job.Survey) job.Survey {
	a.Merge(b)
	return a
}

func (fn *planFn) ExtractOutput(s job.Survey) job.Plan {
	return s.Plan(&fn.Question, fn.Partitions, fn.Broadcast)
}
