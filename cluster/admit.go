package cluster

import (
	"context"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/processor"
)

// admitFn applies the policy to one side, once and before any copy is made: a repair may move a box.
// What it lets through is not empty, has no empty part, and is trusted from then on.
type admitFn struct {
	Name, Policy string
	Right        bool
}

func (fn *admitFn) ProcessElement(ctx context.Context, f Feature, emit func(Feature), report func(survey)) error {
	if f.Row < 0 {
		return fmt.Errorf("%s: row %d: a row must be 0 or more", fn.Name, f.Row)
	}
	layer, err := processor.New([]orb.Geometry{f.Geometry}, processor.Invalid(processor.Policy(fn.Policy)), processor.Workers(1))
	if err != nil {
		return fmt.Errorf("%s: %w", fn.Name, renumber(err, []Feature{f}))
	}
	for _, flaw := range layer.Flaws() {
		log.Warnf(ctx, "%s: row %d: %v; %s", fn.Name, f.Row, flaw.Err, fn.remedy())
	}
	if _, some := layer.Bound(); !some {
		return nil
	}
	if f.Geometry, err = layer.Geometry(0); err != nil {
		return err
	}
	emit(f)
	report(surveyOf(f, fn.Right))
	return nil
}

func (fn *admitFn) remedy() string {
	if processor.Policy(fn.Policy) == processor.Skip {
		return "skipped"
	}
	return "repaired"
}
