package cluster

import (
	"fmt"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/cluster/internal/job"
	aggregate "github.com/polyq/polyq/internal/oldaggregate"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Record is a [Feature] with attributes. Give the fields by name: more may be added.
type Record struct {
	Row      int
	Geometry orb.Geometry
	// Values has one for each field of the schema, as a row of a [loaders.Table] does.
	Values []any

	_ struct{}
}

// Summary is the totals of one class of the data in a zone. A zone with nothing in it has one, with a Count of 0.
type Summary struct {
	Zone int // its row
	// Rank numbers the summaries of a zone from 0, in the order in which the data first have their classes there.
	Rank int
	// Class has a value for each field of [By]. They are nil if Count is 0.
	Class []any
	Count int
	// Dimension is the same in all the summaries of a job: the lower of the two sides' highest. For Areas, Size is the
	// ground that the features cover in the zone, each bit of it once, and Share is that as a part of the zone. For
	// Lines, Size is the sum of their lengths in it. Otherwise these are 0.
	Dimension   geom.Dimension
	Size, Share float64
	// Aggregates has a value for each of [Aggregate]. A field or an aggregate that is named twice comes once.
	Aggregates []any

	_ struct{}
}

// Summarize returns a collection of [Summary]: the totals that [polyq.Summarize] gives. The zones are a collection of
// [Feature], and the data one of [Record], or of Feature if they have no fields. The schema has the fields of the data,
// and for [Units] and [Geodesic] the coordinate system of both.
//
// The totals are a Beam combine, whose sums are exact until the end. So they have the same bits however the work is
// bundled. Real numbers may differ from one machine's by rounding, and an area also by the number of partitions.
//
// It takes every option. Its errors are those of [Join], and those for a field or a coordinate system that will not do.
func Summarize(s beam.Scope, zones, data beam.PCollection, schema loaders.Schema, options ...Option) (beam.PCollection, error) {
	c := configure(options)
	q, err := c.question(s, job.Summary, c.predicate)
	if err != nil {
		return beam.PCollection{}, err
	}
	if !holds[Feature](zones) || !holds[Record](data) && (!holds[Feature](data) || len(schema.Fields) > 0) {
		return beam.PCollection{}, misuse.Errorf("the zones must be a collection of cluster.Feature, and data with fields one of cluster.Record")
	}
	if q.Totals, err = c.totals(schema); err != nil {
		return beam.PCollection{}, err
	}

	s = s.Scope("polyq.Summarize")
	if holds[Feature](data) {
		data = beam.ParDo(s, recordOf, data)
	}
	x := c.expand(s, q, beam.ParDo(s, itemOf, zones), beam.ParDo(s, &pickFn{Question: q}, data))
	counted, patches := beam.ParDo2(s, &tallyFn{Step: step{Question: q}}, x.results, x.plan)
	covered := beam.ParDo(s, &uniteFn{Step: step{Question: q}}, beam.GroupByKey(s, patches), x.plan)
	tallies := beam.Flatten(s, beam.ParDo(s, emptyTally, x.left), counted, covered)
	return beam.ParDo(s, &rowsFn{Step: step{Question: q}}, beam.CombinePerKey(s, &mergeFn{Totals: q.Totals}, tallies), x.plan), nil
}

// totals checks the options of a summary, and returns what they ask for.
func (c config) totals(schema loaders.Schema) (t job.Totals, err error) {
	switch {
	case c.predicate != "" && !slices.Contains(processor.Predicates(), c.predicate):
		return t, misuse.Unknown("predicate", c.predicate, processor.Predicates())
	case c.unit != "" && !slices.Contains(units.Names(), string(c.unit)):
		return t, misuse.Unknown("unit", string(c.unit), units.Names())
	case c.geodesic && c.hasDistance:
		return t, misuse.Errorf("a cluster measures distances on the map, so polyq.Geodesic does not go with %s", processor.DWithin)
	}
	var requests []aggregate.Request
	for _, list := range c.aggregates {
		more, err := aggregate.Parse(list)
		if err != nil {
			return t, err
		}
		requests = append(requests, more...)
	}
	if t, err = job.NewTotals(schema, c.by, requests); err != nil {
		return t, fmt.Errorf("%s: %w", c.rightName, err)
	}
	t.Unit = string(c.unit)
	t.Geodesic = c.geodesic
	_, _, err = t.Scale(c.leftName)
	return t, err
}

func recordOf(f Feature) Record { return Record{Row: f.Row, Geometry: f.Geometry} }

// pickFn keeps of a record's values those that the summary needs.
type pickFn struct{ Question job.Question }

func (fn *pickFn) ProcessElement(r Record) (job.Item, error) {
	values, err := fn.Question.Pick(r.Row, r.Values)
	return job.Item{Label: job.Label{Row: r.Row, Values: values}, Geometry: r.Geometry}, err
}

// emptyTally keeps a zone that has nothing in it.
func emptyTally(zone job.Item) (int, job.Tally) { return zone.Row, job.Tally{} }

// tallyFn turns a feature that counts in a zone into a tally, and the ground that it covers into patches.
type tallyFn struct{ Step step }

func (fn *tallyFn) ProcessElement(r job.Result, plan job.Plan, emit func(int, job.Tally), send func([]byte, job.Patch)) error {
	w, err := fn.Step.worker(plan)
	if err != nil {
		return err
	}
	emit(r.Left, w.Tally(r))
	w.Patches(r, send)
	return nil
}

// uniteFn measures the ground that a class covers in one partition of a zone.
type uniteFn struct{ Step step }

func (fn *uniteFn) ProcessElement(_ []byte, next func(*job.Patch) bool, plan job.Plan, emit func(int, job.Tally)) error {
	w, err := fn.Step.worker(plan)
	if err != nil {
		return err
	}
	patches := collect(next)
	tally, err := w.Unite(patches)
	if err == nil {
		emit(patches[0].Zone, tally)
	}
	return err
}

// mergeFn combines the tallies of a zone.
type mergeFn struct {
	Totals job.Totals

	columns []aggregate.Column
}

func (fn *mergeFn) Setup() (err error) {
	fn.columns, err = fn.Totals.Columns()
	return err
}

func (fn *mergeFn) CreateAccumulator() job.Tally { return job.Tally{} }

func (fn *mergeFn) AddInput(sum, more job.Tally) job.Tally { return fn.MergeAccumulators(sum, more) }

func (fn *mergeFn) MergeAccumulators(sum, more job.Tally) job.Tally {
	sum.Merge(more, fn.columns)
	return sum
}

// rowsFn gives the summaries of a zone.
type rowsFn struct{ Step step }

func (fn *rowsFn) ProcessElement(zone int, tally job.Tally, plan job.Plan, emit func(Summary)) error {
	w, err := fn.Step.worker(plan)
	if err != nil {
		return err
	}
	rows, err := w.Rows(zone, tally)
	for rank, row := range rows {
		emit(Summary{
			Zone: zone, Rank: rank, Class: row.Class, Count: row.Count,
			Dimension: w.Dimension(), Size: row.Size, Share: row.Share, Aggregates: row.Aggregates,
		})
	}
	return err
}
