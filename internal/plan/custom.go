package plan

// These two steps call a function of the user's for each feature, on the job's workers. Both compute a field with it. Keep
// then makes that a condition, and hides it.

import (
	"reflect"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/structs"
)

// A Function gives a value for each row.
type Function struct {
	Member *structs.Member // that the values are stored as
	// Begin returns the function for the rows of one batch, which has every part. Its values are addressable.
	Begin func(fields []column.Field, b *column.Batch) func(row int) (reflect.Value, error)
}

// computation returns that of the function on a node's rows.
func (f Function) computation(j *Job, s *Schema) *Computation {
	values := func(b *column.Batch) (column.Column, error) {
		c := column.Column{Field: f.Member.Field}
		c.Grow(b.Len)
		call := f.Begin(s.Fields, b)
		for row := 0; row < b.Len && j.ctx.Err() == nil; row++ {
			value, err := call(row)
			if err == nil {
				err = f.Member.Store(&c, value)
			}
			if err != nil {
				return c.Slice(0, row), s.errorAt(b.Number(row), err)
			}
		}
		return c, j.ctx.Err()
	}
	return &Computation{Field: f.Member.Field, Reads: s.All(), Values: values}
}

// Compute is the step that gives each row the value of a function, in a new field or in place of one.
type Compute struct {
	step
	Function
}

// Bind opens the input.
func (v Compute) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, Streamed)
	if err != nil {
		return nil, err
	}
	from := in.Describe()
	return j.keep(j.withField(in, v.computation(j, from), placeForField(from, v.Member.Name)), j.cache()), nil
}

// Keep is the step that keeps the rows for which a function is true.
type Keep struct {
	step
	Function
}

// Bind opens the input.
func (v Keep) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, Streamed)
	if err != nil {
		return nil, err
	}
	isTrue, err := expr.Compile("kept", []column.Field{{Name: "kept", Type: column.Bool}})
	if err != nil {
		return nil, err
	}
	fields := len(in.Describe().Fields)
	kept := newChoice(j.withField(in, v.computation(j, in.Describe()), fields))
	kept.selects, kept.columns = true, column.UpTo(fields)
	kept.conditions = []*expr.Condition{isTrue.Through([]int{fields})}
	return j.keep(kept.projection(), j.cache()), nil
}
