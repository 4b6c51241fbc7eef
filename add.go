package polyq

import (
	"fmt"
	"time"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
)

// Add returns a layer with a computed field, which is given as "NAME = EXPRESSION":
//
//	polyq.Add(counties, "density = people / AREA()", polyq.Units(polyq.Kilometres))
//
// The expression is written as for [Where]. The new field is the last, unless it replaces one of that name, in any letter
// case. Rows keep their numbers. Add takes the options [Units], [Geodesic] and [Planar], which say how AREA(), LENGTH() and
// PERIMETER() measure.
func Add(layer *Layer, field string, options ...Option) *Layer {
	s := configure("Add", callAdd, options)
	name, expression, err := expr.CutAssignment(field)
	s.fail(err)
	return newStep(plan.Add{Name: name, Expression: expression}, s, layer)
}

// WhereArgs is [Where] for a condition in which each ? stands for the next argument. That is always one value, and never
// text of the condition, so it may come from a stranger. It may be a string, a number, a bool, a time.Time, a []byte or nil.
func WhereArgs(condition string, args ...any) Option {
	filled, err := fill(condition, args)
	where := Where(filled)
	return Option{"WhereArgs", where.calls, func(s *settings) error {
		if err != nil {
			return err
		}
		return where.apply(s)
	}}
}

func fill(condition string, args []any) (_ string, err error) {
	values := make([]column.Value, len(args))
	for i, arg := range args {
		switch v := arg.(type) { // as a condition sees such fields
		case []byte:
			arg = fmt.Sprintf("%X", v)
		case time.Time:
			arg = v.Format(time.RFC3339Nano)
		}
		if values[i], err = column.ValueOf(arg); err != nil {
			return "", misuse.Plainf("argument %d of the condition %.200q: %w", i+1, condition, err)
		}
	}
	return expr.Fill(condition, values)
}
