package expr

// The tree has two kinds of node. A scalar gives each row a value, and a predicate gives it a truth. Either can stand
// for the other through an adapter. A new function or operator is a type with one of these interfaces, and a method of
// the parser that checks the types of its operands and returns it in an expr. Nodes never change once they are made.

import (
	"fmt"

	"github.com/polyq/polyq/internal/column"
)

type scalar interface {
	// eval sets out[i] to the value for rows[i]. A number is always finite.
	eval(e *evaluation, rows []int, out []column.Value)
}

type predicate interface {
	// test sets out[i] to the answer for rows[i].
	test(e *evaluation, rows []int, out []truth)
}

// An evaluation is the state of one goroutine's work on a batch.
type evaluation struct {
	batch   *column.Batch
	columns []int         // see Condition
	doubts  map[int]doubt // by row: the last comparison that could not be made, and came out null

	values scratch[column.Value]
	truths scratch[truth]
	rows   scratch[int]
}

// A scratch is the arrays that nodes have finished with.
type scratch[T any] [][]T

func (s *scratch[T]) borrow(n int) []T {
	if last := len(*s) - 1; last >= 0 {
		spare := (*s)[last]
		*s = (*s)[:last]
		if cap(spare) >= n {
			return spare[:n]
		}
	}
	return make([]T, n)
}

func (s *scratch[T]) giveBack(array []T) { *s = append(*s, array) }

// eval returns the values of a scalar in a borrowed array.
func (e *evaluation) eval(s scalar, rows []int) []column.Value {
	values := e.values.borrow(len(rows))
	s.eval(e, rows, values)
	return values
}

// An exprType is what an expression is known to yield before any row is seen. Its value is how messages name it.
type exprType string

const (
	anyType    exprType = "anything" // NULL, or a JSON field
	numberType exprType = "a number"
	textType   exprType = "text"
	boolType   exprType = "true or false"
)

var plainTypes = [...]exprType{
	column.String: textType,
	column.Date:   textType,
	column.Int:    numberType,
	column.Float:  numberType,
	column.Bool:   boolType,
	column.JSON:   anyType,
}

// An expr is a node with what the parser knows of it.
type expr struct {
	scalar
	typ     exprType
	name    string // for messages
	literal bool   // it is a constant, and was written as one
}

func computed(node scalar, typ exprType) expr {
	return expr{scalar: node, typ: typ, name: "an expression"}
}

func condition(node predicate) expr {
	return expr{scalar: truthValue{node}, typ: boolType, name: "a condition"}
}

func literal(v column.Value) expr {
	e := expr{scalar: &constant{v}, typ: anyType, name: "NULL", literal: true}
	switch v.Kind {
	case column.IsText:
		e.typ, e.name = textType, "'"+v.Text+"'"
	case column.IsInt:
		e.typ, e.name = numberType, fmt.Sprint(v.Int)
	case column.IsFloat:
		e.typ, e.name = numberType, fmt.Sprint(v.Float)
	case column.IsFalse, column.IsTrue:
		e.typ, e.name = boolType, fmt.Sprint(v.Kind == column.IsTrue)
	}
	return e
}

// constant returns the value of an expression that is the same for every row.
func (x expr) constant() (column.Value, bool) {
	if c, ok := x.scalar.(*constant); ok {
		return c.Value, true
	}
	return column.Value{}, false
}

// isDate reports whether the expression is a field of dates.
func (x expr) isDate() bool {
	f, ok := x.scalar.(*field)
	return ok && f.Type == column.Date
}

// checkType fails if x is known not to have the type want.
func (p *parser) checkType(x expr, want exprType) {
	if x.typ != want && x.typ != anyType {
		p.fail("%s is %s, where %s is needed", x.name, x.typ, want)
	}
}

type constant struct{ column.Value }

func (c *constant) eval(_ *evaluation, _ []int, out []column.Value) {
	for i := range out {
		out[i] = c.Value
	}
}

// A field is the plain values of a column.
type field struct {
	column.Field
	slot int // its place in Condition.columns
}

func (f *field) in(e *evaluation) *column.Column { return &e.batch.Columns[e.columns[f.slot]] }

func (f *field) eval(e *evaluation, rows []int, out []column.Value) {
	c := f.in(e)
	switch f.Type {
	case column.Date, column.Timestamp, column.Bytes, column.Geometry: // their text goes in one buffer
		texts := column.Texts{Views: make([]column.View, 0, len(rows))}
		for i, row := range rows {
			texts.Build(func(b []byte) []byte { return c.AppendText(b, row) })
			out[i] = column.TextValue(texts.At(i))
			if c.IsNull(row) {
				out[i] = column.Value{}
			}
		}
	default:
		for i, row := range rows {
			out[i] = c.Value(row)
			if !isFinite(out[i].Float) {
				out[i] = column.Value{}
			}
		}
	}
}
