package plan

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
)

// Grouping is the fields that divide rows into classes, and the aggregates of each.
type Grouping struct {
	By         []string
	Aggregates []aggregate.Request
}

// A grouper is a Grouping that has been fitted to an input's fields.
type grouper struct {
	name       string
	by         []groupedField
	inputs     []groupedField // one for each aggregate
	aggregates []aggregate.Column
	parts      column.Parts // of the input, that these read
}

// A groupedField is one of the input's.
type groupedField struct {
	column.Field
	column int // or column.Key, or allNull
}

// allNull stands for the column of a field that has no value, and whose type can therefore be chosen.
const allNull = -1

func (g Grouping) bind(in Node) (*grouper, error) {
	return g.fit(in.Describe(), func(at int) bool { return hasOnlyNulls(in, at) })
}

// Fit returns the aggregates of a layer that is known by its fields alone, and the indexes of the fields that are read:
// those of By, and then one for each aggregate.
func (g Grouping) Fit(name string, fields []column.Field) (read []int, aggregates []aggregate.Column, err error) {
	schema := &Schema{Schema: column.Schema{Fields: fields}, Name: name, fromJob: true}
	bound, err := g.fit(schema, func(int) bool { return false })
	if err != nil {
		return nil, nil, err
	}
	for _, field := range slices.Concat(bound.by, bound.inputs) {
		read = append(read, field.column)
	}
	return read, bound.aggregates, nil
}

func (g Grouping) fit(in *Schema, onlyNulls func(at int) bool) (*grouper, error) {
	bound := &grouper{name: in.Name}
	for _, name := range g.By {
		field, err := fieldToGroup(in, name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(bound.by, field) {
			bound.by = append(bound.by, field)
		}
	}
	for _, request := range g.Aggregates {
		field, aggregated, err := bindAggregate(in, request, onlyNulls)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(bound.aggregates, aggregated) {
			bound.inputs = append(bound.inputs, field)
			bound.aggregates = append(bound.aggregates, aggregated)
		}
	}
	for _, field := range slices.Concat(bound.by, bound.inputs) {
		if field.column != allNull {
			bound.parts = bound.parts.With(field.column)
		}
	}
	return bound, nil
}

func fieldToGroup(schema *Schema, name string) (groupedField, error) {
	if schema.hasLostItsFields() {
		return noNumbers(name), nil
	}
	at, err := schema.find(name)
	if err != nil {
		return groupedField{}, err
	}
	return groupedField{schema.Field(at), at}, nil
}

func noNumbers(name string) groupedField {
	return groupedField{column.Field{Name: name, Type: column.Float}, allNull}
}

func bindAggregate(in *Schema, request aggregate.Request, onlyNulls func(int) bool) (field groupedField, aggregated aggregate.Column, err error) {
	if field, err = fieldToGroup(in, request.Field); err != nil {
		return field, aggregated, err
	}
	aggregated, err = request.Bind(field.Field)
	if err != nil && onlyNulls(field.column) { // its type is a guess
		field = noNumbers(field.Name)
		aggregated, err = request.Bind(field.Field)
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", in.Name, err)
	}
	return field, aggregated, err
}

// hasOnlyNulls reads a column up to its first value.
func hasOnlyNulls(in Node, at int) bool {
	return nil == each(in.Batches(Need{Parts: column.Parts{}.With(at), AsGiven: true}), func(b *column.Batch) error {
		if nulls := b.Column(at).Nulls; len(nulls) < b.Len || slices.Contains(nulls, false) {
			return errEnough
		}
		return nil
	})
}

// classFields returns the fields of By.
func (g *grouper) classFields() (fields []column.Field) {
	for _, field := range g.by {
		fields = append(fields, field.Field)
	}
	return fields
}

// outputs returns the fields of the aggregates.
func (g *grouper) outputs() (fields []column.Field) {
	for _, aggregated := range g.aggregates {
		fields = append(fields, aggregated.Output)
	}
	return fields
}

// A tally is the classes of the rows that a grouper has seen, and the counts and aggregates of some cells.
type tally struct {
	*grouper
	classes *aggregate.Classes
	cells   *aggregate.Cells
}

func (g *grouper) newTally() *tally {
	return &tally{g, aggregate.NewClasses(g.classFields()), aggregate.NewCells(g.aggregates)}
}

// classify returns the class of each row of a batch that has the grouper's parts.
func (t *tally) classify(b *column.Batch) []int {
	return t.classes.Of(columnsOf(b, t.by), upTo(b.Len))
}

// add adds each row of such a batch to a cell. The weights may be nil.
func (t *tally) add(cells []int, b *column.Batch, weights []aggregate.Weight) {
	t.cells.Add(cells, columnsOf(b, t.inputs), upTo(b.Len), b.Numbers, weights)
}

// finish returns the count and the aggregates of some cells. noRow stands for one without rows.
func (t *tally) finish(cells []int) (counts column.Column, aggregates []column.Column, err error) {
	if counts, aggregates, err = t.cells.Finish(cells); err != nil {
		err = fmt.Errorf("%s: %w", t.name, err)
	}
	return counts, aggregates, err
}

func columnsOf(b *column.Batch, fields []groupedField) []*column.Column {
	columns := make([]*column.Column, len(fields))
	for i, field := range fields {
		if field.column == allNull {
			columns[i] = new(column.Nulls(field.Field, b.Len))
			continue
		}
		columns[i] = b.Column(field.column)
	}
	return columns
}

// upTo returns the numbers from 0 to n-1.
func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
