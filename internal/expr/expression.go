package expr

import (
	"time"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
)

// An Expression gives each row a value. It is safe for concurrent use.
type Expression struct {
	program
	root expr
}

// CompileExpression returns the expression that a text states about rows with the given fields.
func CompileExpression(text string, fields []column.Field) (*Expression, error) {
	p := newParser("expression", text, fields)
	root := p.whole("an operator")
	if p.err != nil {
		return nil, p.explain(p.err)
	}
	return &Expression{p.program, root}, nil
}

// Field returns the type of the expression's values, under a name.
func (x *Expression) Field(name string) column.Field {
	f := x.root.stored
	f.Name = name
	return f
}

// IsField reports whether the expression is just a field, which is then the only one of its Columns.
func (x *Expression) IsField() bool { return x.root.field != nil }

// Through returns the same expression for a batch in which field i is columns[i]. Any of those may be column.Key.
func (x *Expression) Through(columns []int) *Expression {
	return &Expression{x.through(columns), x.root}
}

// In returns the same expression with a host.
func (x *Expression) In(host Host) *Expression {
	hosted := *x
	hosted.host = host
	return &hosted
}

// Evaluate returns the values of a batch's rows, in a column of a field that [Expression.Field] gave. Text can grow, so it
// stops after the row that takes it beyond the budget of a batch, and the column is then the shorter. The error is a
// [*RowError].
func (x *Expression) Evaluate(b *column.Batch, f column.Field) (column.Column, error) {
	if x.IsField() {
		same := *b.Column(x.columns[x.root.field.slot])
		same.Field = f
		return same, nil
	}
	e := &evaluation{program: &x.program, batch: b}
	result := column.Column{Field: f}
	result.Grow(b.Len)
	values := make([]column.Value, min(b.Len, chunkRows))
	bytes := 0
	for chunk := range e.worked(column.UpTo(b.Len), func(chunk []int) { x.root.sure(e, chunk, values[:len(chunk)]) }) {
		for i, row := range chunk {
			v := &values[i]
			if !store(&result, v) {
				return result, e.errorAt(row, misuse.Limitf("the result %.40s is beyond the range of the type %s", v.AppendText(nil), f.Type))
			}
			if bytes += len(v.Text); bytes > column.BatchBytes {
				return result, nil
			}
		}
	}
	if e.failure != nil {
		return result, e.failure
	}
	return result, nil
}

// store is Column.AppendValue for the value of an expression. That is exact even for a Decimal or a Timestamp, since it
// comes from a column of the same scale.
func store(c *column.Column, v *column.Value) bool {
	switch {
	case v.Kind == column.IsNull:
		c.AppendNull()
	case c.Type == column.Float && v.Kind == column.IsFloat:
		c.Floats = append(c.Floats, v.Float)
	case c.Type == column.Int && v.Kind == column.IsInt, c.Type == column.Decimal:
		c.Ints = append(c.Ints, v.Int)
	case c.Type == column.Timestamp:
		layout := "2006-01-02T15:04:05"
		if c.UTC {
			layout = time.RFC3339
		}
		t, err := time.Parse(layout, v.Text)
		unit := tick(c.Field)
		c.Ints = append(c.Ints, t.Unix()*int64(time.Second/unit)+int64(t.Nanosecond())/int64(unit))
		return err == nil
	default:
		return c.AppendValue(*v)
	}
	return true
}

// A TypeFinder finds the plain type that holds some values. That of none is text. The zero value is ready for use.
type TypeFinder struct {
	Type     column.Type
	hasValue bool
}

// Add takes note of the values of a column.
func (f *TypeFinder) Add(c *column.Column) {
	for row := range c.Len() {
		switch t := typeOf(c.Value(row)); {
		case c.IsNull(row):
		case !f.hasValue:
			f.Type, f.hasValue = t, true
		case t != f.Type:
			f.Type = widened(column.Field{Type: f.Type}, column.Field{Type: t}).Type
		}
	}
}
