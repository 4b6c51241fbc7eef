package job

import (
	"fmt"
	"slices"

	aggregate "github.com/polyq/polyq/internal/oldaggregate"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/share"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
)

// The results of a summary are the features that count in each zone. Each makes a Tally, and those of a zone are
// merged (tally.go). Only area does not add up, since features may cover the same ground. That takes a way of its own
// (patch.go), which ends in tallies too.

// Totals is what a summary is to find.
type Totals struct {
	Fields     []Field // all that the data have
	By         []int   // places in Fields
	Aggregates []Aggregate

	CRS      string
	Unit     string
	Geodesic bool
}

// Field is a loaders.Field that Beam can carry.
type Field struct {
	Name string
	Type int
}

// Aggregate is a function of the field at a place.
type Aggregate struct {
	Func  string
	Place int
}

// NewTotals checks the fields and aggregates that a user has named against the schema of the data. It leaves out repeats.
func NewTotals(schema loaders.Schema, by []string, requests []aggregate.Request) (Totals, error) {
	t := Totals{CRS: string(schema.CRS)}
	for _, f := range schema.Fields {
		t.Fields = append(t.Fields, Field{f.Name, int(f.Type)})
	}
	for _, name := range by {
		place, err := schema.FieldIndex(name)
		if err != nil {
			return t, err
		}
		if !slices.Contains(t.By, place) {
			t.By = append(t.By, place)
		}
	}
	for _, request := range requests {
		place, err := schema.FieldIndex(request.Field)
		if err != nil {
			return t, err
		}
		if a := (Aggregate{string(request.Func), place}); !slices.Contains(t.Aggregates, a) {
			t.Aggregates = append(t.Aggregates, a)
		}
	}
	_, err := t.Columns()
	return t, err
}

// Field returns the field at a place.
func (t *Totals) Field(place int) loaders.Field {
	return loaders.Field{Name: t.Fields[place].Name, Type: loaders.Type(t.Fields[place].Type)}
}

func (t *Totals) request(a Aggregate) aggregate.Request {
	return aggregate.Request{Func: aggregate.Func(a.Func), Field: t.Fields[a.Place].Name}
}

// Columns returns those of the aggregates.
func (t *Totals) Columns() (columns []aggregate.Column, err error) {
	columns = make([]aggregate.Column, len(t.Aggregates))
	for i, a := range t.Aggregates {
		if columns[i], err = t.request(a).Bind(t.Field(a.Place)); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// Scale is units.Scale for the zones, whose name it is given. It returns zeros if no real units are wanted.
func (t *Totals) Scale(name string) (metres float64, surface ground.Surface, err error) {
	if t.Unit == "" && !t.Geodesic {
		return 0, nil, nil
	}
	return units.Scale(name, loaders.CRS(t.CRS), t.Geodesic)
}

// Pick returns those of the values of a row of the data that its label needs.
func (q *Question) Pick(row int, values []any) ([]any, error) {
	t := &q.Totals
	if len(values) != len(t.Fields) {
		return nil, q.rowError(Right, row, fmt.Errorf("it has %d values for %d fields", len(values), len(t.Fields)))
	}
	places := slices.Clone(t.By)
	for _, a := range t.Aggregates {
		places = append(places, a.Place)
	}
	picked := make([]any, len(places))
	for i, place := range places {
		picked[i] = values[place]
		if field := t.Field(place); !suits(picked[i], field.Type) {
			return nil, q.rowError(Right, row, fmt.Errorf("the field %s is of type %v, and its value is a %T", field.Name, field.Type, picked[i]))
		}
	}
	return picked, nil
}

func suits(value any, t loaders.Type) bool {
	switch value.(type) {
	case nil:
		return true
	case int64:
		return t == loaders.Int || t == loaders.JSON
	case float64:
		return t == loaders.Float || t == loaders.JSON
	case string:
		return t == loaders.String || t == loaders.Date || t == loaders.JSON
	case bool:
		return t == loaders.Bool || t == loaders.JSON
	}
	return t == loaders.JSON
}

// summary is what a worker makes of the totals, once the dimensions are known.
type summary struct {
	query   *share.Query
	columns []aggregate.Column
	metres  float64
}

func newSummary(q *Question, dimensions [2]geom.Dimension) (s *summary, err error) {
	dimension := min(dimensions[Left], dimensions[Right])
	s = &summary{query: &share.Query{
		ZonesLeft: true,
		Predicate: q.Predicate,
		Dimension: dimension,
		Sizes:     dimension > geom.Points,
		Pieces:    dimension == geom.Areas,
	}}
	for _, a := range q.Totals.Aggregates {
		request := q.Totals.request(a)
		if err := request.CheckWeights(q.Names[Left], q.Names[Right], dimension, dimensions[Right]); err != nil {
			return nil, err
		}
		s.query.Parts = s.query.Parts || request.Func == aggregate.Apportion
	}
	if s.metres, s.query.Surface, err = q.Totals.Scale(q.Names[Left]); err != nil {
		return nil, err
	}
	s.columns, err = q.Totals.Columns()
	return s, err
}

// newQuery returns the query for one right layer.
func (s *summary) newQuery() *share.Query {
	q := s.query
	return &share.Query{
		ZonesLeft: q.ZonesLeft, Predicate: q.Predicate, Dimension: q.Dimension, Surface: q.Surface,
		Sizes: q.Sizes, Parts: q.Parts, Pieces: q.Pieces,
	}
}

// wantsSize reports whether the features of a side must be measured whole.
func (s *summary) wantsSize(side Side) bool {
	if side == Left {
		return s.query.Dimension == geom.Areas
	}
	return s.query.Parts
}

// measure returns what processor.Shares would for a feature that counts in a zone.
func (w *Worker) measure(f *Finding) (found share.Share, err error) {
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
		found.Part = share.PartOf(size, f.Right.Size)
	}
	if q.Pieces && lower == geom.Areas {
		found.Piece = w.cutter.Intersect(zone, feature)
	}
	if zone.Dimension() == geom.Areas {
		found.ZoneArea = f.Left.Size
	}
	return found, err
}
