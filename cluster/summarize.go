package cluster

import (
	"encoding/json"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/cluster/internal/job"
	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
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
// and the coordinate system of both, which decides how they are measured. What the zones leave out of an apportioned
// field, or count twice, is named in a warning in Beam's log.
//
// The totals are a Beam combine, whose sums are exact until the end. So they have the bits of one machine's, however the
// work is bundled. Only the area and the share may differ by rounding, which depends on the number of partitions.
//
// It takes every option. Its errors are those of [Join], and those for a field or a coordinate system that will not do.
func Summarize(s beam.Scope, zones, data beam.PCollection, schema loaders.Schema, options ...Option) (beam.PCollection, error) {
	columns, _, err := (&loaders.Table{Schema: schema}).Batch()
	if err != nil {
		return beam.PCollection{}, err
	}
	c := configure(options)
	c.system = schema.CRS
	q, _, err := c.summary(s, columns.Fields)
	if err != nil {
		return beam.PCollection{}, err
	}
	if !holds[Feature](zones) || !holds[Record](data) && (!holds[Feature](data) || len(schema.Fields) > 0) {
		return beam.PCollection{}, misuse.Errorf("the zones must be a collection of cluster.Feature, and data with fields one of cluster.Record")
	}
	s = s.Scope("polyq.Summarize")
	if holds[Feature](data) {
		data = beam.ParDo(s, recordOf, data)
	}
	data = beam.ParDo(s, &typeFn{Name: c.rightName, Fields: q.Totals.Fields}, data)
	rows, warnings, plan := c.total(s, q, zones, data)
	beam.ParDo0(s, logWarning, warnings)
	return beam.ParDo(s, &summaryFn{grouping: grouping{Question: q}}, rows, plan), nil
}

// SummarizeRows is [Summarize] for data and results that are rows of typed columns. It also returns its warnings, as
// strings, and the grouper, which has the fields of the results. It is a part of the engine of polyq-cluster, and may change.
func SummarizeRows(s beam.Scope, zones, data beam.PCollection, fields []column.Field, options ...Option,
) (rows, warnings beam.PCollection, _ *job.Grouper, _ error) {
	c := configure(options)
	q, grouper, err := c.summary(s, fields)
	if err == nil {
		rows, warnings, _ = c.total(s.Scope("polyq.Summarize"), q, zones, data)
	}
	return rows, warnings, grouper, err
}

// summary checks the options of a summary, and returns what they ask for.
func (c config) summary(s beam.Scope, fields []column.Field) (q job.Question, g *job.Grouper, err error) {
	q, err = c.question(s, job.Summary, c.predicate)
	switch {
	case err != nil:
		return q, nil, err
	case c.predicate != "" && !slices.Contains(processor.Predicates(), c.predicate):
		return q, nil, misuse.Unknown("predicate", c.predicate, processor.Predicates())
	}
	q.Totals = job.Totals{By: c.by, Aggregates: c.aggregates}
	q.Totals.Fields, _ = json.Marshal(fields) // they are text and numbers
	g, err = q.Grouper()
	return q, g, err
}

// total adds the steps from the zones and the rows of the data to those of [job.Worker.Rows].
func (c config) total(s beam.Scope, q job.Question, zones, data beam.PCollection) (rows, warnings beam.PCollection, plan beam.SideInput) {
	x := c.expand(s, q, beam.ParDo(s, itemOf, zones), beam.ParDo(s, &pickFn{grouping{Question: q}}, data))
	counted, patches := beam.ParDo2(s, &tallyFn{Step: step{Question: q}}, x.results, x.plan)
	covered := beam.ParDo(s, &uniteFn{Step: step{Question: q}}, beam.GroupByKey(s, patches), x.plan)
	tallies := beam.Flatten(s, beam.ParDo(s, emptyTally, x.left), counted, covered)
	merged := beam.CombinePerKey(s, &mergeFn{grouping: grouping{Question: q}}, tallies)
	rows = beam.ParDo(s, &rowsFn{Step: step{Question: q}}, merged, x.plan)
	return rows, balance(s, q, x.right, rows), x.plan
}

// grouping is what a DoFn needs to handle the values of a summary without the plan.
type grouping struct {
	Question job.Question

	grouper *job.Grouper
}

func (g *grouping) Setup() (err error) {
	g.grouper, err = g.Question.Grouper()
	return err
}

func recordOf(f Feature) Record { return Record{Row: f.Row, Geometry: f.Geometry} }

// typeFn gives the values of a record the types of their fields, as one machine does those of a table.
type typeFn struct {
	Name   string
	Fields []byte // as in job.Totals

	table loaders.Table
}

func (fn *typeFn) Setup() error {
	var schema column.Schema
	err := json.Unmarshal(fn.Fields, &schema.Fields)
	fn.table = loaders.Table{Schema: loaders.SchemaOf(&schema, ""), Path: fn.Name, Geometries: []orb.Geometry{nil}}
	return err
}

func (fn *typeFn) ProcessElement(r Record) (row.Row, error) {
	fn.table.Offset = r.Row
	fn.table.Rows = [][]any{r.Values}
	_, b, err := fn.table.Batch()
	if err != nil {
		return row.Row{}, err
	}
	return row.Row{Key: row.Key{Number: r.Row}, Geometry: r.Geometry, Values: row.ValuesOf(b.Columns, 0)}, nil
}

// pickFn keeps of a row's values those that the summary needs.
type pickFn struct{ grouping }

func (fn *pickFn) ProcessElement(r row.Row) job.Item {
	return job.Item{Label: job.Label{Row: r.Number, Values: fn.grouper.Pick(r.Values)}, Geometry: r.Geometry}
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
	patches := wire.Collect(next)
	tally, err := w.Unite(patches)
	if err == nil {
		emit(patches[0].Zone, tally)
	}
	return err
}

// mergeFn combines the tallies of a zone.
type mergeFn struct{ grouping }

func (fn *mergeFn) CreateAccumulator() job.Tally { return job.Tally{} }

func (fn *mergeFn) AddInput(sum, more job.Tally) (job.Tally, error) {
	return fn.MergeAccumulators(sum, more)
}

func (fn *mergeFn) MergeAccumulators(sum, more job.Tally) (job.Tally, error) {
	err := fn.grouper.Merge(&sum, more)
	return sum, err
}

// rowsFn gives the rows of a zone.
type rowsFn struct{ Step step }

func (fn *rowsFn) ProcessElement(zone int, tally job.Tally, plan job.Plan, emit func(row.Row)) error {
	w, err := fn.Step.worker(plan)
	if err != nil {
		return err
	}
	rows, err := w.Rows(zone, tally)
	for _, r := range rows {
		emit(r)
	}
	return err
}

// summaryFn gives a row its public form.
type summaryFn struct {
	grouping

	fields []column.Field
	by     int
}

func (fn *summaryFn) ProcessElement(r row.Row, plan job.Plan) Summary {
	s := Summary{Zone: r.Number, Rank: r.Rank, Dimension: plan.Dimension()}
	if fn.fields == nil {
		fn.fields, fn.by = fn.grouper.Fields(nil, s.Dimension)
	}
	values := make([]any, len(r.Values))
	for i, stored := range r.Values {
		values[i] = row.Column(fn.fields[i], stored).Value(0).Any()
	}
	s.Class = values[:fn.by:fn.by]
	s.Count = int(r.Values[fn.by].Int)
	next := fn.by + 1
	if s.Dimension != geom.Points {
		s.Size = r.Values[next].Float
		next++
	}
	if s.Dimension == geom.Areas {
		s.Share = r.Values[next].Float
		next++
	}
	s.Aggregates = values[next:]
	return s
}
