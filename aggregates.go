package polyq

import (
	"fmt"
	"slices"

	aggregate "github.com/polyq/polyq/internal/oldaggregate"
	"github.com/polyq/polyq/loaders"
)

// By makes [Dissolve] give one feature for each group of rows that agree in the fields, with those fields, and
// [Summarize] one for each such class of the data that a zone has. They come in the order in which they first occur.
func By(fields ...string) Option {
	return option("By", callDissolve|callSummarize, func(s *settings) { s.by = append(s.by, fields...) })
}

// Aggregate makes [Dissolve] or [Summarize] add a field for each aggregate, such as "sum(pop)", which gives the field
// "sum_pop". One string may list several, with commas between them.
//
//	sum, mean   of numbers
//	min, max    of numbers, text, dates or booleans
//	first       the value of the first row that has one
//	distinct    how many different values there are
//	apportion   the sum of each value times the part of its feature that lies in the zone: for people or money
//	wmean       the mean, weighted by the area or length in the zone: for rates
//
// The last two are for Summarize alone. Nulls are skipped. Over no values, sum, distinct and apportion are 0, and
// the others are null.
func Aggregate(aggregates ...string) Option {
	return Option{"Aggregate", callDissolve | callSummarize, func(s *settings) error {
		for _, list := range aggregates {
			requests, err := aggregate.Parse(list)
			if err != nil {
				return err
			}
			s.aggregates = append(s.aggregates, requests...)
		}
		return nil
	}}
}

// weighted returns the first aggregate that needs weights, if there is one.
func (s *settings) weighted() (aggregate.Request, bool) {
	for _, request := range s.aggregates {
		if request.Func.Weighted() {
			return request, true
		}
	}
	return aggregate.Request{}, false
}

// grouping is what the options By and Aggregate make of an input's rows.
type grouping struct {
	in      *input
	by      []loaders.Field
	columns []aggregate.Column
	classes aggregate.Classes
	values  []any // of the row that was read last: those of by, and then one for each column
}

// newGrouping checks the options against the input's fields, and makes the input give just those that they name.
func newGrouping(in *input, s *settings) (*grouping, error) {
	g := &grouping{in: in}
	var places []int
	for _, name := range s.by {
		field, place, err := in.fieldToGroup(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(g.by, field) {
			g.by = append(g.by, field)
			places = append(places, place)
		}
	}
	for _, request := range s.aggregates {
		field, place, err := in.fieldToGroup(request.Field)
		if err != nil {
			return nil, err
		}
		column, err := request.Bind(field)
		if err != nil && in.hasOnlyNulls(place) { // its type is a guess
			column, err = request.Bind(loaders.Field{Name: field.Name, Type: loaders.Float})
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", in.name, err)
		}
		if !slices.Contains(g.columns, column) {
			g.columns = append(g.columns, column)
			places = append(places, place)
		}
	}
	if !in.hasLostItsFields() {
		in.places = places
	}
	return g, nil
}

// fieldToGroup returns a wanted field, and its place among all.
func (in *input) fieldToGroup(name string) (field loaders.Field, place int, err error) {
	if in.hasLostItsFields() {
		return loaders.Field{Name: name, Type: loaders.Float}, 0, nil
	}
	if place, err = in.placeOf(name); err != nil {
		return field, 0, err
	}
	return in.all.Fields[place], place, nil
}

// hasOnlyNulls reports whether the input is in memory, and has no value in a field.
func (in *input) hasOnlyNulls(place int) bool {
	return in.table != nil && !slices.ContainsFunc(in.table.Rows, func(values []any) bool { return values[place] != nil })
}

// outputs returns the fields of the aggregates.
func (g *grouping) outputs() []loaders.Field {
	fields := make([]loaders.Field, len(g.columns))
	for i, column := range g.columns {
		fields[i] = column.Output
	}
	return fields
}

// read reads a row's values, for class and add.
func (g *grouping) read(b *batch, row int) error {
	if len(b.places) == 0 {
		return nil
	}
	f, err := b.attributes(row, g.values[:0])
	g.values = f.Values
	return err
}

// class returns that of the row that was read last. Without By, all rows are of class 0.
func (g *grouping) class() int {
	if len(g.by) == 0 {
		return 0
	}
	return g.classes.Of(g.values[:len(g.by)])
}

// tally is the count and the aggregates of some rows.
type tally struct {
	count  int64
	states []aggregate.State // one for each column; nil until there is a row
}

// add adds the row that was read last to a tally.
func (g *grouping) add(t *tally, weight aggregate.Weight) error {
	if t.count == 0 {
		t.states = make([]aggregate.State, len(g.columns))
	}
	t.count++
	for i := range g.columns {
		if err := g.columns[i].Add(&t.states[i], g.values[len(g.by)+i], weight); err != nil {
			return fmt.Errorf("%s: %w", g.in.name, err)
		}
	}
	return nil
}

// appendClass appends the values of a class, which are nulls for a tally of no rows.
func (g *grouping) appendClass(values []any, class int, t *tally) []any {
	if t.count == 0 || len(g.by) == 0 {
		return append(values, make([]any, len(g.by))...)
	}
	return append(values, g.classes.Values[class]...)
}

// appendAggregates appends the values of the columns.
func (g *grouping) appendAggregates(values []any, t *tally) []any {
	for i := range g.columns {
		state := new(aggregate.State)
		if t.count > 0 {
			state = &t.states[i]
		}
		values = append(values, g.columns[i].Value(state))
	}
	return values
}
