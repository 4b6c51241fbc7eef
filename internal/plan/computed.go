package plan

// A computed field is a function that is given to the node that maps features. The expression knows only columns: its
// host measures the geometry (measures.go), and gathers the values that could not be read, for one warning.

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Add is the step that gives each row the value of an expression, in a new field or in place of one.
type Add struct {
	step
	Name, Expression string
}

// Bind checks the expression against the input's fields.
func (v Add) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, Streamed)
	if err != nil {
		return nil, err
	}
	x, err := compileExpression(in, v.Expression)
	if err != nil {
		return nil, err
	}
	c, err := j.computation(in, x, v.Name)
	if err != nil {
		return nil, err
	}
	return j.keep(j.withField(in, c, placeForField(in.Describe(), v.Name)), j.cache()), nil
}

// placeForField returns the index of the field that a new one of a name replaces, or else the index after the last.
func placeForField(s *Schema, name string) int {
	if at, err := column.Find(s.Fields, name); err == nil {
		return at
	}
	return len(s.Fields)
}

// withExpressions returns an input that has a field for each of some texts, and the index of each, which may be column.Key.
// A text is the name of a field, whatever characters that has, or else an expression. The field of an expression is named by
// its text, and follows the input's own.
func (j *Job) withExpressions(in Input, texts ...string) (_ Input, fields []int, err error) {
	for _, text := range texts {
		if at, err := in.Describe().find(text); err == nil {
			fields = append(fields, at)
			continue
		}
		x, err := compileExpression(in, text)
		if err != nil {
			return nil, nil, err
		}
		if x.IsField() {
			fields = append(fields, x.Columns()[0])
			continue
		}
		c, err := j.computation(in, x, text)
		if err != nil {
			return nil, nil, err
		}
		at := len(in.Describe().Fields)
		fields = append(fields, at)
		in = j.keep(j.withField(in, c, at), new(cache))
	}
	return in, fields, nil
}

// compileExpression returns the expression that a text states about a node's rows.
func compileExpression(in Node, text string) (*expr.Expression, error) {
	schema := in.Describe()
	if schema.hasLostItsFields() {
		text = "NULL"
	}
	fields, indexes := schema.Named()
	x, err := expr.CompileExpression(text, fields)
	if err != nil {
		onlyNulls := func(i int) bool { return hasOnlyNulls(in, indexes[i]) }
		x, err = expr.CompileExpression(text, expr.Untyped(text, fields, onlyNulls))
	}
	if err != nil {
		return nil, schema.errorAt(noRow, err)
	}
	return x.Through(indexes), nil
}

// A Computation gives a field its values.
type Computation struct {
	Field column.Field
	Reads column.Parts
	// Values returns those of a batch's rows, or of the first few of them. Several goroutines may call it at once.
	Values func(*column.Batch) (column.Column, error)

	from *Schema // of the rows without the field
	at   int     // the index of the field
}

// awaits reports whether a condition reads the computed field.
func (c *Computation) awaits(condition *expr.Condition) bool {
	return slices.Contains(condition.Columns(), c.at)
}

// divide lets all conditions go first but those on the field.
func (c *Computation) divide(need Need) (before, after Need) {
	before, after = need, Need{Parts: need.Parts}
	before.Conditions = nil
	for _, condition := range need.Conditions {
		if c.awaits(condition) {
			after.Conditions = append(after.Conditions, condition)
		} else {
			before.Conditions = append(before.Conditions, condition)
		}
	}
	before.Parts = after.partsRead()
	if before.Has(c.at) {
		before.Columns = withAt(before.Columns, c.at, false)
		before.Parts = before.Union(c.Reads)
	}
	before.AsGiven = need.AsGiven && c.from.lightNeed(before.Parts).AsGiven
	return before, after
}

// apply gives batches the field, whose column stays empty unless it is wanted.
func (c *Computation) apply(j *Job, batches Stream, wanted column.Parts) Stream {
	if !wanted.Has(c.at) {
		return converted(batches, func(b *column.Batch) *column.Batch { return c.with(b, column.Column{Field: c.Field}) })
	}
	type progress struct{ done, rest *column.Batch }
	work := func(_ context.Context, b *column.Batch) (progress, error) {
		values, err := c.Values(b)
		return progress{c.with(b.Slice(0, values.Len()), values), b.Slice(values.Len(), b.Len)}, err
	}
	if c.Reads.Geometry {
		batches = byVertices(batches, taskVertices, 0)
	}
	return produced(func(emit func(*column.Batch) error) error {
		return each(onWorkers(j, batches, work), func(p progress) (err error) {
			for err == nil { // a batch whose text has grown goes on in pieces, so that few are in memory at once
				if err = cmp.Or(emit(p.done), j.ctx.Err()); err != nil || p.rest.Len == 0 {
					break
				}
				p, err = work(j.ctx, p.rest)
			}
			return err
		})
	})
}

// with returns a batch with a column for the field.
func (c *Computation) with(b *column.Batch, values column.Column) *column.Batch {
	wider := *b
	wider.Columns = withAt(b.Columns, c.at, values)
	return &wider
}

// computation returns the Computation that evaluates an expression on a node's rows.
func (j *Job) computation(in Node, x *expr.Expression, name string) (*Computation, error) {
	schema := in.Describe()
	host, err := j.host(schema, x.String(), x.Measures())
	if err != nil {
		return nil, err
	}
	x = x.In(host)
	c := &Computation{Field: x.Field(name), Reads: column.Parts{Geometry: len(x.Measures()) > 0}.With(x.Columns()...)}
	c.Values = func(b *column.Batch) (column.Column, error) {
		values, err := x.Evaluate(b, c.Field)
		return values, inLayer(schema.Name, err)
	}
	if c.Field.Type == column.JSON && !x.IsField() {
		c.Field.Type, err = c.typeOfValues(in)
	}
	return c, err
}

// typeOfValues returns the plain type that holds all the values of a computation whose type only they can tell, such as
// those of a nested value's member. It takes a first pass, which ends if they turn out to be mixed.
func (c *Computation) typeOfValues(in Node) (column.Type, error) {
	var found expr.TypeFinder
	err := each(in.Batches(Need{Parts: c.Reads, AsGiven: !c.Reads.Geometry}), func(b *column.Batch) error {
		for b.Len > 0 {
			values, err := c.Values(b)
			if err != nil {
				return err
			}
			if found.Add(&values); found.Type == column.JSON {
				return errEnough
			}
			b = b.Slice(values.Len(), b.Len)
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return found.Type, err
}

// inLayer names the layer in the error of a row for which an expression has failed.
func inLayer(name string, err error) error {
	if bad, ok := errors.AsType[*expr.RowError](err); ok {
		return &loaders.Error{Path: name, Row: bad.Row, Err: bad.Err}
	}
	return err
}

// withField returns the node of an input's rows with a computed field, which replaces that at an index, or is the last.
func (j *Job) withField(in Input, c *Computation, at int) *mapped {
	from := in.Describe()
	c.from, c.at = from, at
	n := &mapped{Schema: *from, job: j, input: in, function: c}
	n.Fields = withAt(from.Fields, at, c.Field)
	n.valid = from.valid || from.policy != processor.Trust
	n.policy = processor.Trust // the input applies its own
	n.dimension = func(conditions []*expr.Condition, enough geom.Dimension) (geom.Dimension, error) {
		if slices.ContainsFunc(conditions, c.awaits) {
			return j.scanForDimensionWithin(n, in)(conditions, enough)
		}
		return from.dimension(conditions, enough)
	}
	return n
}

// withAt returns a copy of a list with an element in place of that at an index, or after the last.
func withAt[T any](list []T, at int, element T) []T {
	return slices.Concat(list[:at], []T{element}, list[min(at+1, len(list)):])
}

// host returns what an expression needs of the job: the measures that it takes of a node's rows, and a count of its lapses.
func (j *Job) host(s *Schema, text string, measures []expr.Measure) (expr.Host, error) {
	if s.Tabular && len(measures) > 0 {
		return expr.Host{}, s.needGeometry()
	}
	m, err := j.newMeasurer(s, measures)
	return expr.Host{Measure: m.measure, Lapse: j.countLapses(s, text)}, err
}
