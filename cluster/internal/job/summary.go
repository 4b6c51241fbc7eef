package job

import (
	"encoding/json"

	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/processor"
)

// The results of a summary are the features that count in each zone. Each makes a Tally, and those of a zone are
// merged (tally.go). Only area does not add up, since features may cover the same ground. That takes a way of its own
// (patch.go), which ends in tallies too.

// Totals is what a summary is to find, in the few types that Beam can carry.
type Totals struct {
	Fields         []byte // those of the data, as JSON
	By, Aggregates []string
}

// A Grouper is the classes and the aggregates of a summary, fitted to the fields of the data.
type Grouper struct {
	requests []aggregate.Request
	read     []int // the fields of the data that a label has: those of By, and then one for each aggregate
	by       int

	// Of a cell: the measures, and then one for each value of a label.
	inputs  []column.Field
	columns []aggregate.Column
}

// Grouper returns that of a summary, or an error if a field or an aggregate will not do.
func (q *Question) Grouper() (*Grouper, error) {
	var fields []column.Field
	if err := json.Unmarshal(q.Totals.Fields, &fields); err != nil {
		return nil, err
	}
	grouping := plan.Grouping{By: q.Totals.By}
	for _, list := range q.Totals.Aggregates {
		requests, err := aggregate.Parse(list)
		if err != nil {
			return nil, err
		}
		grouping.Aggregates = append(grouping.Aggregates, requests...)
	}
	read, by, aggregates, err := grouping.Fit(q.Names[Right], fields)
	if err != nil {
		return nil, err
	}
	g := &Grouper{requests: grouping.Aggregates, read: read, by: len(by)}
	for _, measure := range measureColumns {
		g.inputs = append(g.inputs, measure.Output)
		g.columns = append(g.columns, measure)
	}
	for _, at := range read {
		g.inputs = append(g.inputs, fields[at])
	}
	for _, field := range by {
		g.columns = append(g.columns, aggregate.Column{Func: aggregate.First, Output: field})
	}
	g.columns = append(g.columns, aggregates...)
	return g, nil
}

// Fields returns those of a summary's results, given those of the zones, and how many of them are of By.
func (g *Grouper) Fields(zones []column.Field, dimension geom.Dimension) (fields []column.Field, by int) {
	for _, c := range g.columns[measures:] {
		fields = append(fields, c.Output)
	}
	return plan.SummaryFields(zones, fields[:g.by], dimension, "", fields[g.by:]), g.by
}

// Pick returns those of the stored values of a row of the data that its label needs.
func (g *Grouper) Pick(stored []column.Value) []column.Value {
	values := make([]column.Value, len(g.read))
	for i, at := range g.read {
		values[i] = stored[at]
	}
	return values
}

// classKey returns text that is the same just for the labels of one class.
func (g *Grouper) classKey(values []column.Value) string {
	var key []byte
	for i, value := range values[:g.by] {
		key = aggregate.AppendKey(key, row.Column(g.inputs[measures+i], value), 0)
	}
	return string(key)
}

// summary is what a worker makes of the totals, once the dimensions are known.
type summary struct {
	*Grouper
	query    *processor.ShareQuery
	newQuery func() *processor.ShareQuery // for one right layer, of which it remembers things
	gauge    *units.Gauge
}

func newSummary(q *Question, p *Plan, r *reach) (s *summary, err error) {
	s = new(summary)
	if s.Grouper, err = q.Grouper(); err != nil {
		return nil, err
	}
	dimension := p.Dimension()
	if s.gauge, err = q.gauge(p, dimension); err != nil {
		return nil, err
	}
	surface := s.gauge.Surface
	if r.inverse != nil { // the features will be in longitude and latitude
		s.gauge = r.distances
		surface = *r.globe
	}
	apportions := false
	for _, request := range s.requests {
		if err := request.CheckWeights(q.Names[Left], q.Names[Right], dimension, p.Dimensions[Right]); err != nil {
			return nil, err
		}
		apportions = apportions || request.Func == aggregate.Apportion
	}
	s.newQuery = func() *processor.ShareQuery {
		return &processor.ShareQuery{
			ZonesLeft: true, Predicate: q.predicate(), Dimension: dimension, Surface: surface,
			Sizes: dimension > geom.Points, Parts: apportions, Pieces: dimension == geom.Areas,
		}
	}
	s.query = s.newQuery()
	return s, nil
}

// wantsSize reports whether the features of a side must be measured whole.
func (s *summary) wantsSize(side Side) bool {
	if side == Left {
		return s.query.Dimension == geom.Areas
	}
	return s.query.Parts
}

// measure returns what processor.Shares would for a feature that counts in a zone.
func (w *Worker) measure(f *Finding) (found processor.Share, err error) {
	q := w.summary.query
	if !q.Sizes {
		return found, nil
	}
	zone, feature := f.StandIns()
	size, err := q.SharedSize(&w.cutter, zone, feature)
	lower := min(zone.Dimension(), feature.Dimension())
	if lower == q.Dimension {
		found.Size = size
	}
	if q.Parts && lower == feature.Dimension() {
		found.Part = q.PartOf(size, f.Right.Size)
	}
	if q.Pieces && lower == geom.Areas {
		found.Piece = w.cutter.Intersect(zone, feature)
	}
	if zone.Dimension() == geom.Areas {
		found.ZoneArea = f.Left.Size
	}
	return found, err
}
