package expr

// The tree has two kinds of node. A scalar gives a row a value, and a predicate gives it a truth. A new function or
// operator is a method of the parser, which checks the types of its operands and returns a node in an expr. Nodes never
// change once they are made.

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// A scalar returns the value for a row. A number is always finite, and text is good until another row is asked about.
type scalar func(e *evaluation, row int) column.Value

type predicate interface {
	test(e *evaluation, row int) truth
	// within returns every answer that test may give for a row within some bounds, and perhaps more.
	within(bounds func(*field) Bounds) truth
}

// A sieve is a predicate with a loop of its own for sift.
type sieve interface {
	sift(e *evaluation, rows []int, answer truth, possible bool) []int
}

// sift keeps the rows for which an answer, yes or no, is possible, or else those for which it is not. It may overwrite
// the rows that it is given.
func sift(e *evaluation, node predicate, rows []int, answer truth, possible bool) []int {
	if s, ok := node.(sieve); ok {
		return s.sift(e, rows, answer, possible)
	}
	return slices.DeleteFunc(rows, func(row int) bool { return node.test(e, row).may(answer) != possible })
}

// A rowTest is a predicate about which bounds tell nothing.
type rowTest func(e *evaluation, row int) truth

func (rowTest) within(func(*field) Bounds) truth { return anything }

func (t rowTest) test(e *evaluation, row int) truth {
	before := e.doubts
	answer := t(e, row)
	if answer == unknown && e.doubts > before {
		return anything
	}
	return answer
}

// An evaluation is the state of one condition's work on a batch.
type evaluation struct {
	batch   *column.Batch
	columns []int          // see Condition
	cells   []column.Cells // for each of those
	doubts  int            // how many comparisons could not be made, and came out null
	doubt   doubt          // the last of those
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
	value     scalar
	typ       exprType
	name      string        // for messages
	literal   bool          // it is a constant, and was written as one
	constant  *column.Value // if it is the same for every row
	decimal   bool          // it is reckoned from a Decimal field: see decimal.go
	field     *field        // if it is just a field
	predicate predicate     // if it is a condition
}

func computed(typ exprType, value scalar) expr {
	return expr{value: value, typ: typ, name: "an expression"}
}

func condition(node predicate) expr {
	kinds := [anything + 1]column.Kind{no: column.IsFalse, yes: column.IsTrue} // any other is null
	value := func(e *evaluation, row int) column.Value { return column.Value{Kind: kinds[node.test(e, row)]} }
	return expr{value: value, typ: boolType, name: "a condition", predicate: node}
}

func constant(typ exprType, v column.Value) expr {
	e := computed(typ, func(*evaluation, int) column.Value { return v })
	e.constant = &v
	return e
}

func literal(v column.Value) expr {
	e := constant(anyType, v)
	e.name, e.literal = "NULL", true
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

// is reports whether the expression is a field of a type.
func (x expr) is(t column.Type) bool { return x.field != nil && x.field.Type == t }

// checkType fails if x is known not to have the type want.
func (p *parser) checkType(x expr, want exprType) {
	if x.typ != want && x.typ != anyType {
		p.fail("%s is %s, where %s is needed", x.name, x.typ, want)
	}
}

// A field is the plain values of a column.
type field struct {
	column.Field
	slot int // its place in Condition.columns
}

func (f *field) in(e *evaluation) *column.Column { return e.batch.Column(e.columns[f.slot]) }

func (f *field) value(e *evaluation, row int) column.Value {
	c := f.in(e)
	if f.Type == column.Decimal && f.Scale > 0 && !c.IsNull(row) {
		return column.DecimalValue(c.Ints[row], f.Scale)
	}
	v := e.cells[f.slot].Value(c, row)
	if !isFinite(v.Float) {
		return column.Value{}
	}
	return v
}
