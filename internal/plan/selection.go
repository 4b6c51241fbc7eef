package plan

import (
	"context"
	"errors"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
)

// A Selection is the rows and fields that options ask for.
type Selection struct {
	Conditions []string
	Selects    bool // or else every field is wanted
	Fields     []string
}

// A choice is a selection that is being fitted to one node. Its conditions may name fields that it drops.
type choice struct {
	from       Node
	selects    bool
	columns    []int
	hidden     int // how many of the last columns are only for the job to read
	conditions []*expr.Condition
}

func newChoice(from Node) *choice { return &choice{from: from} }

// asAsked returns the rows and fields of an input that the job's options ask for, in the system that they ask for. If
// that takes new geometries, they are kept in a cache.
func (j *Job) asAsked(in Input, keepIn *cache) (Input, error) {
	c := newChoice(in)
	if err := choose(j.Selection, c); err != nil {
		return nil, err
	}
	late := j.putOff(c)
	in, err := j.inSystem(c.of(in), keepIn)
	if err != nil {
		return nil, err
	}
	return j.sieve(late, in)
}

// choose gives each field and condition of a selection to the choices that it fits.
func choose(s Selection, choices ...*choice) error {
	for _, c := range choices {
		c.selects = c.selects || s.Selects
	}
	for _, name := range s.Fields {
		if err := offer(choices, name, (*choice).addField); err != nil {
			return err
		}
	}
	for _, text := range s.Conditions {
		if err := offer(choices, text, (*choice).addCondition); err != nil {
			return err
		}
	}
	return nil
}

// offer adds a condition or a field to each choice that it fits, and fails if it fits none.
func offer(choices []*choice, text string, add func(*choice, *Schema, string) error) error {
	if text == "" {
		return nil
	}
	var misfits []error
	for _, withKeys := range []bool{false, true} { // a field of one layer goes before the key of another
		misfits = nil
		for _, c := range choices {
			schema := *c.from.Describe()
			schema.HasIDs = schema.HasIDs && withKeys
			if schema.hasLostItsFields() {
				continue
			}
			if err := add(c, &schema, text); err != nil {
				misfits = append(misfits, err)
			}
		}
		if len(misfits) < len(choices) {
			return nil
		}
	}
	return errors.Join(misfits...)
}

func (c *choice) addField(schema *Schema, name string) error {
	field, err := schema.find(name)
	if err == nil && !slices.Contains(c.columns, field) {
		c.columns = append(c.columns, field)
	}
	return err
}

func (c *choice) addCondition(schema *Schema, text string) error {
	fields, indexes := schema.Named()
	condition, err := compileCondition(text, fields, func(i int) bool { return hasOnlyNulls(c.from, indexes[i]) })
	if err != nil {
		return schema.errorAt(noRow, err)
	}
	if schema.Tabular && len(condition.Measures()) > 0 {
		return schema.needGeometry()
	}
	c.conditions = append(c.conditions, condition.Through(indexes))
	return nil
}

// compileCondition asks whether a field has only nulls, and so may be of any type, only if the condition needs that.
func compileCondition(text string, fields []column.Field, onlyNulls func(field int) bool) (*expr.Condition, error) {
	if condition, err := expr.Compile(text, fields); err == nil {
		return condition, nil
	}
	return expr.Compile(text, expr.Untyped(text, fields, onlyNulls))
}

// shows reports whether a field has been chosen.
func (c *choice) shows(field int) bool { return !c.selects || slices.Contains(c.columns, field) }

// drop leaves a field out. The keys stay.
func (c *choice) drop(field int) {
	if !c.selects {
		c.selects, c.columns = true, column.UpTo(len(c.from.Describe().Fields))
	}
	c.columns = slices.DeleteFunc(c.columns, func(chosen int) bool { return chosen == field })
}

// use returns where the projection has a field that the job reads. One that has not been chosen is added as hidden, so
// the choice must be complete.
func (c *choice) use(field int) int {
	if at := slices.Index(c.columns, field); at >= 0 && c.selects {
		return at
	}
	if !c.selects || field == column.Key {
		return field
	}
	c.columns = append(c.columns, field)
	c.hidden++
	return len(c.columns) - 1
}

// projection returns the node of the chosen rows and fields.
func (c *choice) projection() *projection {
	from := c.from.Describe()
	p := &projection{Schema: *from, input: c.from, conditions: c.conditions}
	if c.selects {
		p.columns = append(columnMap{}, c.columns...)
		p.Fields = pick(from.Fields, from.ID, p.columns)
		p.HasIDs = p.HasIDs && !slices.Contains(p.columns, column.Key) // a key that is selected becomes a field
		p.pairs = 0
	}
	p.filtered = p.filtered || len(c.conditions) > 0
	p.dimension = func(more []*expr.Condition, enough geom.Dimension) (geom.Dimension, error) {
		return from.dimension.orOfAll()(p.translate(Need{Conditions: more}).Conditions, enough)
	}
	return p
}

// of is projection for the choice from an input.
func (c *choice) of(in Input) Input {
	if !c.selects && len(c.conditions) == 0 {
		return in
	}
	return &selected{c.projection(), in}
}

// relabel returns an input whose schema says something else of the same rows.
func relabel(in Input, change func(*Schema)) Input {
	p := newChoice(in).projection()
	change(&p.Schema)
	return &selected{p, in}
}

// A projection is some rows and fields of a node. It only passes its conditions down, to be tested by the scan.
type projection struct {
	Schema
	input      Node
	columns    columnMap
	conditions []*expr.Condition // on the input's fields
}

func (p *projection) Batches(need Need) Stream {
	return converted(p.input.Batches(p.translate(need)), p.columns.apply)
}

// translate returns what a need of the projection asks of its input.
func (p *projection) translate(need Need) Need {
	need.Conditions = slices.Concat(p.conditions, p.columns.conditions(need.Conditions))
	need.Parts = p.columns.parts(need.Parts)
	return need
}

// selected is the projection of an input.
type selected struct {
	*projection
	in Input
}

func (s *selected) Hold(need Need) (*Table, error) {
	t, err := s.in.Hold(s.translate(need))
	if err != nil {
		return nil, err
	}
	narrowed := *t
	narrowed.columns = s.columns.after(t.columns)
	return &narrowed, nil
}

func (s *selected) atHand(need Need) bool { return s.in.atHand(s.translate(need)) }

// A columnMap gives, for each field, the column of some other batch that holds it, or column.Key. Nil stands for the same columns.
type columnMap []int

// parts returns the columns that hold some wanted fields.
func (m columnMap) parts(wanted column.Parts) column.Parts {
	if m == nil {
		return wanted
	}
	var columns []int
	for field, at := range m {
		if wanted.Has(field) {
			columns = append(columns, at)
		}
	}
	return column.Parts{IDs: wanted.IDs, Geometry: wanted.Geometry}.With(columns...)
}

// conditions returns some conditions on the fields as those on the columns.
func (m columnMap) conditions(given []*expr.Condition) []*expr.Condition {
	if m == nil {
		return given
	}
	moved := make([]*expr.Condition, len(given))
	for i, c := range given {
		moved[i] = c.Through(m)
	}
	return moved
}

// apply returns a batch with its columns in the order of the fields.
func (m columnMap) apply(b *column.Batch) *column.Batch {
	if m == nil {
		return b
	}
	projected := *b
	projected.Columns = pick(b.Columns, b.IDs, m)
	return &projected
}

// after returns the map that does first, and then m.
func (m columnMap) after(first columnMap) columnMap {
	switch {
	case m == nil:
		return first
	case first == nil:
		return m
	}
	return pick(first, column.Key, m)
}

// pick returns the elements at the indexes of some fields, of which column.Key gives key.
func pick[T any](from []T, key T, indexes []int) []T {
	picked := slices.Repeat([]T{key}, len(indexes))
	for i, index := range indexes {
		if index != column.Key {
			picked[i] = from[index]
		}
	}
	return picked
}

// meeting is the plain filter, for a node that cannot test a need's conditions in any better way.
func (j *Job) meeting(s *Schema, batches Stream, need Need) Stream {
	if len(need.Conditions) == 0 {
		return batches
	}
	return nonEmpty(onWorkers(j, batches, func(_ context.Context, b *column.Batch) (*column.Batch, error) {
		rows, err := rowsMeeting(s.Name, need.Conditions, b)
		if err != nil {
			return nil, err
		}
		taken := b.Take(rows, need.Parts)
		taken.Compact()
		return taken, nil
	}))
}

// rowsMeeting returns the rows of a batch that meet all of some conditions.
func rowsMeeting(name string, conditions []*expr.Condition, b *column.Batch) ([]int, error) {
	rows, err := expr.Filter(conditions, b)
	return rows, inLayer(name, err)
}
