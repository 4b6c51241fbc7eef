package cluster

import (
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/cluster/internal/job"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// Feature is a geometry under its row number. Give the fields by name: more may be added.
type Feature struct {
	// Row stands for the feature in results. It is 0 or more, and rows need not be consecutive.
	// Only for [Summarize] must they differ.
	Row int
	// Geometry matches nothing if it is nil or empty.
	Geometry orb.Geometry

	_ struct{}
}

// Join returns a collection of [processor.Pair]: the rows for which "left PREDICATE right" holds.
// An error leaves the pipeline as it was. It matches [processor.ErrArgument], unless it is for want of a coordinate system.
func Join(s beam.Scope, left, right beam.PCollection, p processor.Predicate, options ...Option) (beam.PCollection, error) {
	if !slices.Contains(processor.Predicates(), p) {
		return beam.PCollection{}, misuse.Unknown("predicate", p, processor.Predicates())
	}
	s, results, err := pairUp(s, "polyq.Join", left, right, job.Join, p, options)
	if err != nil {
		return beam.PCollection{}, err
	}
	return beam.ParDo(s, pairOf, results), nil
}

// Overlay returns a collection of [processor.Piece]. The mode must be [overlay.Intersection].
// Its errors are those of [Join].
func Overlay(s beam.Scope, left, right beam.PCollection, mode overlay.Mode, options ...Option) (beam.PCollection, error) {
	if mode != overlay.Intersection {
		return beam.PCollection{}, misuse.Errorf("no mode %q on a cluster; only %s", mode, overlay.Intersection)
	}
	s, results, err := pairUp(s, "polyq.Overlay", left, right, job.Overlay, "", options)
	if err != nil {
		return beam.PCollection{}, err
	}
	return beam.ParDo(s, pieceOf, results), nil
}

func pairOf(r job.Result) processor.Pair { return r.Pair }

func pieceOf(r job.Result) processor.Piece { return processor.Piece{Pair: r.Pair, Geometry: r.Piece} }

// pairUp checks the arguments of a join or an overlay, and returns its scope and its results.
func pairUp(s beam.Scope, name string, left, right beam.PCollection, kind job.Kind, p processor.Predicate, options []Option,
) (_ beam.Scope, results beam.PCollection, err error) {
	c := configure(options)
	q, err := c.question(s, kind, p)
	if err != nil {
		return s, results, err
	}
	if !holds[Feature](left) || !holds[Feature](right) {
		return s, results, misuse.Errorf("both sides must be collections of cluster.Feature")
	}
	s = s.Scope(name)
	return s, c.expand(s, q, beam.ParDo(s, itemOf, left), beam.ParDo(s, itemOf, right)).results, nil
}

// expansion is what the steps that every job has put out.
type expansion struct {
	left, right beam.PCollection // of the admitted job.Item
	plan        beam.SideInput
	results     beam.PCollection // of job.Result
}

// expand adds the steps for two collections of items. It adds both routes, since only the running job learns the size
// of the right side. One stays empty.
func (c config) expand(s beam.Scope, q job.Question, left, right beam.PCollection) expansion {
	onLeft, onRight := s.Scope("Left"), s.Scope("Right")
	left, leftSurvey := beam.ParDo2(onLeft, &admitFn{Question: q, Side: job.Left}, left)
	right, rightSurvey := beam.ParDo2(onRight, &admitFn{Question: q, Side: job.Right}, right)

	// A combination of nothing need not have a result, and the plan must exist.
	surveys := beam.Flatten(s, leftSurvey, rightSurvey, beam.Create(s, job.Survey{}))
	plan := beam.SideInput{Input: beam.Combine(s, &planFn{Question: q, Partitions: c.partitions, Broadcast: c.broadcast}, surveys)}

	leftSpread, leftKept := beam.ParDo2(onLeft, &routeFn{Step: step{Question: q}, Side: job.Left}, left, plan)
	rightSpread, rightKept := beam.ParDo2(onRight, &routeFn{Step: step{Question: q}, Side: job.Right}, right, plan)
	owned, findings := beam.ParDo2(s, &partitionFn{Step: step{Question: q}}, beam.CoGroupByKey(s, leftSpread, rightSpread), plan)
	results := beam.Flatten(s,
		owned,
		beam.ParDo(s, &settleFn{Step: step{Question: q}}, beam.GroupByKey(s, findings), plan),
		beam.ParDo(s, &broadcastFn{Step: step{Question: q}}, leftKept, plan, beam.SideInput{Input: rightKept}),
	)
	return expansion{left: left, right: right, plan: plan, results: results}
}

func holds[T any](c beam.PCollection) bool {
	return c.IsValid() && c.Type().Type() == reflect.TypeFor[T]()
}
