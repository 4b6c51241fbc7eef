// Package job is the steps of a join, an overlay or a summary on many machines. It knows nothing of Beam: package
// cluster makes a DoFn of each step, and Beam carries what they emit.
//
//  1. [Question.Admit] checks each feature, and a [Survey] of them all gives the [Plan].
//  2. [Worker.Route] sends each feature to the partitions: whole if it lies in one, and otherwise as its parts.
//  3. [Worker.Partition] answers for the pairs that lie in a partition, and emits a [Finding] for the others.
//  4. [Worker.Settle] answers for a pair from its findings.
//
// A summary goes on from those results, in summary.go. If the right side is broadcast, [Worker.Answer] stands for
// steps 2 to 4.
package job

import (
	"math"
	"slices"

	"github.com/polyq/polyq/cluster/internal/part"
	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Side is one of the two inputs. The zones of a summary are the left one.
type Side int

// The sides.
const (
	Left Side = iota
	Right
)

// Kind is what a job puts out.
type Kind int

// The kinds.
const (
	Join Kind = iota
	Overlay
	Summary
)

// Question is what a job asks. It travels as JSON.
type Question struct {
	Kind      Kind
	Predicate string // empty for an overlay, and for a summary by what the features share
	// DistanceBits is the distance of dwithin. JSON has no number for infinity.
	DistanceBits uint64
	InMetres     bool // or else the distance is in the units of the coordinates

	CRS       string // of both sides; may be empty
	Measuring units.Measuring
	Way       string // of an edge of over 180° of longitude; may be empty
	Policy    string
	Names     []string // of the two sides
	Totals    Totals   // of a summary
}

func (q *Question) predicate() processor.Predicate { return processor.Predicate(q.Predicate) }
func (q *Question) distance() float64              { return math.Float64frombits(q.DistanceBits) }

// Check returns what is wrong with how the question measures, wherever the features may lie.
func (q *Question) Check() error {
	nowhere := &Plan{Extents: [2]geom.Box{geom.EmptyBox(), geom.EmptyBox()}}
	if _, err := q.gauge(nowhere, geom.Nothing); err != nil {
		return err
	}
	_, err := newReach(q, nowhere)
	return err
}

// Edges returns the rule for how the edges of the features run.
func (q *Question) Edges() meridian.Rule {
	if q.Measuring.Planar {
		return meridian.Rule{}
	}
	return meridian.RuleFor(units.Parse(loaders.CRS(q.CRS)), meridian.Way(q.Way), false)
}

// gauge returns that for what a pair shares, or for a distance. Both lie near either side, so the map serves if it is
// true to scale over one of them, and as far round it as the distance reaches.
func (q *Question) gauge(p *Plan, dimension geom.Dimension) (*units.Gauge, error) {
	system := loaders.CRS(q.CRS)
	steps := units.Steps(units.Distance{Value: q.distance(), InMetres: q.InMetres}.InUnitsOf(system))
	return units.NewGauge(q.Measuring, q.Names[Left], system, dimension, func(test units.ScaleTest) (bool, error) {
		passes := func(side Side) bool {
			return !slices.ContainsFunc(steps, func(step crs.Func) bool { return !test(p.Extents[side], step) })
		}
		return passes(Left) || passes(Right), nil
	})
}

// boxesAllow reports whether the predicate can hold for geometries with these boxes, which are within reach.
func (q *Question) boxesAllow(left, right geom.Box) bool {
	switch q.predicate() {
	case processor.Within, processor.CoveredBy:
		return right.Covers(left)
	case processor.Contains, processor.Covers:
		return left.Covers(right)
	case processor.Equals:
		return left == right
	}
	return true
}

// test returns what the matrix of a pair that meets must pass, given the lower of their dimensions, or nil for nothing.
func (q *Question) test(lower geom.Dimension) func(geom.Matrix) bool {
	if q.Kind == Overlay {
		return nil
	}
	return (&processor.ShareQuery{Predicate: q.predicate()}).MatrixTest(lower)
}

// Worker does the steps that follow the plan. It serves one goroutine at a time.
type Worker struct {
	Question
	reach
	plan      Plan
	undivided [2][]geom.Box // the windows of the plan's boxes

	splitter geom.Splitter
	cutter   cut.Cutter
	summary  *summary // nil for another kind of job
}

// NewWorker returns a worker. It fails if the question does not suit the geometries that the plan has seen.
func NewWorker(q Question, plan Plan) (w *Worker, err error) {
	w = &Worker{Question: q, plan: plan}
	if w.reach, err = newReach(&q, &plan); err != nil {
		return nil, err
	}
	for side, boxes := range plan.Undivided {
		for _, box := range boxes {
			w.undivided[side] = append(w.undivided[side], w.window(box, Side(side)))
		}
	}
	if q.Kind == Summary {
		w.summary, err = newSummary(&q, &plan, &w.reach)
	}
	return w, err
}

// detail returns what the evidence about a pair must tell, given the lower of their dimensions.
func (w *Worker) detail(lower geom.Dimension) part.Detail {
	switch {
	case w.Kind == Overlay, w.Kind == Summary && w.summary.query.Sizes:
		return part.Cutting
	case w.test(lower) != nil:
		return part.Relation
	}
	return part.Meeting
}
