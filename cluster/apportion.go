package cluster

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/polyq/polyq/cluster/internal/job"
	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/internal/aggregate"
)

// balance returns the warnings, as strings, of what a summary's rows do not keep of the apportioned fields of its data.
func balance(s beam.Scope, q job.Question, data, rows beam.PCollection) beam.PCollection {
	s = s.Scope("Balance")
	g := grouping{Question: q}
	given := beam.CombinePerKey(s, &sumFn{}, beam.ParDo(s, &givenFn{g}, data))
	apportioned := beam.CombinePerKey(s, &sumFn{}, beam.ParDo(s, &apportionedFn{g}, rows))
	return beam.ParDo(s, &balanceFn{g}, beam.CoGroupByKey(s, given, apportioned))
}

type givenFn struct{ grouping }

func (fn *givenFn) ProcessElement(it job.Item, emit func(int, float64)) { fn.grouper.Given(it, emit) }

type apportionedFn struct{ grouping }

func (fn *apportionedFn) ProcessElement(r row.Row, emit func(int, float64)) {
	fn.grouper.Apportioned(r, emit)
}

// sumFn adds exactly, so that the order of the terms does not matter.
type sumFn struct{}

func (*sumFn) CreateAccumulator() aggregate.Sum { return aggregate.Sum{} }

func (*sumFn) AddInput(sum aggregate.Sum, term float64) aggregate.Sum {
	sum.Add(term)
	return sum
}

func (*sumFn) MergeAccumulators(sum, more aggregate.Sum) aggregate.Sum {
	sum.Merge(&more)
	return sum
}

func (*sumFn) ExtractOutput(sum aggregate.Sum) float64 { return sum.Value() }

// balanceFn compares the two sums of an aggregate. One that had no terms is missing, and 0.
type balanceFn struct{ grouping }

func (fn *balanceFn) ProcessElement(place int, nextGiven, nextApportioned func(*float64) bool, emit func(string)) {
	var given, apportioned float64
	nextGiven(&given)
	nextApportioned(&apportioned)
	for _, warning := range fn.grouper.Balance(fn.Question.Names[job.Right], place, given, apportioned) {
		emit(warning.String())
	}
}

func logWarning(ctx context.Context, warning string) { log.Warn(ctx, warning) }
