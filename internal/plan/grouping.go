package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/misuse"
)

// Grouping is the terms that divide rows into classes, and the aggregates of each. A term is a field or an expression.
type Grouping struct {
	By         []string // each a list of terms
	Aggregates []aggregate.Request
	Wide       bool // see wide.go
}

// A grouper is a Grouping that has been fitted to an input's fields.
type grouper struct {
	name       string
	by         []groupedField
	inputs     []groupedField // one for each aggregate
	aggregates []aggregate.Column
	parts      column.Parts // of the input, that these read
	pivot      *pivot       // nil unless the result is wide
}

// A groupedField is one of the input's, under the name that the result has for it.
type groupedField struct {
	column.Field
	column int // or column.Key, or allNull
}

// allNull stands for the column of a field that has no value, and whose type can therefore be chosen.
const allNull = -1

// terms returns the text of each term of By and then of each aggregate, and the names that AS gives to the former.
func (g Grouping) terms(in *Schema) (texts, names []string) {
	for _, text := range in.itemsOf(g.By...) {
		var name string
		if !in.has(text) {
			text, name = expr.CutName(text)
		}
		texts = append(texts, text)
		names = append(names, name)
	}
	for _, request := range g.Aggregates {
		texts = append(texts, request.Argument)
	}
	return texts, names
}

// bind returns the input with a last field for each term that is an expression, and the grouper of that.
func (g Grouping) bind(j *Job, given Input) (Input, *grouper, error) {
	schema := given.Describe()
	texts, names := g.terms(schema)
	in, fields, err := j.withTerms(given, texts)
	if err != nil {
		return nil, nil, err
	}
	bound, err := g.fit(schema.Name, fields, names, func(at int) bool { return hasOnlyNulls(in, at) })
	if err == nil && g.Wide {
		bound.pivot, err = newPivot(in, bound)
	}
	return in, bound, err
}

// withTerms is withExpressions, with the field of each term.
func (j *Job) withTerms(given Input, texts []string) (in Input, fields []groupedField, err error) {
	if given.Describe().hasLostItsFields() {
		for _, text := range texts {
			fields = append(fields, noNumbers(expr.Unquote(text)))
		}
		return given, fields, nil
	}
	in, columns, err := j.withExpressions(given, texts...)
	for i, at := range columns {
		field := groupedField{in.Describe().Field(at), at}
		if at >= len(given.Describe().Fields) {
			field.Name = nameOfExpression(texts[i])
		}
		fields = append(fields, field)
	}
	return in, fields, err
}

// nameOfExpression returns the words of an expression, joined by underscores, as in year_began.
func nameOfExpression(text string) string {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) })
	return cmp.Or(strings.Join(words, "_"), "value")
}

// Fit is for a layer that is known by its fields alone, so each term must be one of those. It returns the indexes of the
// fields that are read: those of By, and then one for each aggregate. The first of those are written as by says.
func (g Grouping) Fit(name string, fields []column.Field) (read []int, by []column.Field, aggregates []aggregate.Column, err error) {
	schema := &Schema{Schema: column.Schema{Fields: fields}, Name: name}
	texts, names := g.terms(schema)
	var found []groupedField
	for _, text := range texts {
		at, err := schema.find(expr.Unquote(text))
		if err != nil {
			return nil, nil, nil, fmt.Errorf("%w; on a cluster, groups and aggregates take no expressions", err)
		}
		found = append(found, groupedField{fields[at], at})
	}
	bound, err := g.fit(name, found, names, func(int) bool { return false })
	if err != nil {
		return nil, nil, nil, err
	}
	for _, field := range slices.Concat(bound.by, bound.inputs) {
		read = append(read, field.column)
	}
	return read, bound.classFields(), bound.aggregates, nil
}

// fit returns the grouper of a layer, given the fields and the names of the terms.
func (g Grouping) fit(layer string, fields []groupedField, names []string, onlyNulls func(at int) bool) (*grouper, error) {
	bound := &grouper{name: layer}
	for i, name := range names {
		field := fields[i]
		field.Name = cmp.Or(name, field.Name)
		if !slices.Contains(bound.by, field) {
			bound.by = append(bound.by, field)
		}
	}
	for i, request := range g.Aggregates {
		field := fields[len(names)+i]
		aggregated, err := request.Bind(field.Field)
		if err != nil && onlyNulls(field.column) { // its type is a guess
			field = noNumbers(field.Name)
			aggregated, err = request.Bind(field.Field)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", layer, err)
		}
		if err := bound.addAggregate(field, aggregated); err != nil {
			return nil, err
		}
	}
	bound.parts = partsOf(slices.Concat(bound.by, bound.inputs))
	return bound, nil
}

func noNumbers(name string) groupedField {
	return groupedField{column.Field{Name: name, Type: column.Float}, allNull}
}

// partsOf returns those of the input that have some fields.
func partsOf(fields []groupedField) (parts column.Parts) {
	for _, field := range fields {
		if field.column != allNull {
			parts = parts.With(field.column)
		}
	}
	return parts
}

// addAggregate adds one, unless the grouper has just the same. No other total may have its name.
func (g *grouper) addAggregate(field groupedField, aggregated aggregate.Column) error {
	name := aggregated.Output.Name
	switch other := slices.Index(column.Names(g.outputs()), name); {
	case other >= 0 && g.aggregates[other] == aggregated && g.inputs[other] == field:
		return nil
	case other >= 0 || name == countField.Name:
		return errNameTaken(name)
	}
	g.inputs = append(g.inputs, field)
	g.aggregates = append(g.aggregates, aggregated)
	return nil
}

func errNameTaken(name string) error {
	return misuse.Errorf("two totals would be called %q; give one another name with AS", name)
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

// writtenFields returns those of By that the result has.
func (g *grouper) writtenFields() []column.Field {
	if g.pivot != nil {
		return g.classFields()[:len(g.by)-1]
	}
	return g.classFields()
}

// outputs returns the fields of the aggregates.
func (g *grouper) outputs() (fields []column.Field) {
	for _, aggregated := range g.aggregates {
		fields = append(fields, aggregated.Output)
	}
	return fields
}
