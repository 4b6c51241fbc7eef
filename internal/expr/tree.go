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
	stored    column.Field  // the type of a column that holds its values
	name      string        // for messages
	literal   bool          // it is a constant, and was written as one
	constant  *column.Value // if it is the same for every row
	decimal   bool          // it is reckoned from a Decimal field: see decimal.go
	field     *field        // if it is just a field
	predicate predicate     // if it is a condition
	steps     int           // see parser.counted
}

// computed returns an expression whose values are of one of the plain types.
func computed(t column.Type, value scalar) expr { return storedAs(column.Field{Type: t}, value) }

func storedAs(f column.Field, value scalar) expr {
	return expr{value: value, typ: plainTypes[f.Plain().Type], stored: f, name: "an expression"}
}

func condition(node predicate) expr {
	kinds := [anything + 1]column.Kind{no: column.IsFalse, yes: column.IsTrue} // any other is null
	value := func(e *evaluation, row int) column.Value { return column.Value{Kind: kinds[node.test(e, row)]} }
	return expr{value: value, typ: boolType, stored: column.Field{Type: column.Bool}, name: "a condition", predicate: node}
}

func constant(t column.Type, v column.Value) expr {
	e := computed(t, func(*evaluation, int) column.Value { return v })
	e.constant = &v
	return e
}

func literal(v column.Value) expr {
	e := constant(TypeOf(v), v)
	e.literal = true
	switch v.Kind {
	case column.IsNull:
		e.typ, e.name = anyType, "NULL"
	case column.IsText:
		e.name = "'" + v.Text + "'"
	default:
		e.name = fmt.Sprint(v.Any())
	}
	return e
}

// TypeOf returns the plain type that holds a value. For null, that is text.
func TypeOf(v column.Value) column.Type {
	return [...]column.Type{
		column.IsFalse: column.Bool, column.IsTrue: column.Bool, column.IsInt: column.Int, column.IsFloat: column.Float,
		column.IsText: column.String, column.IsJSON: column.JSON,
	}[v.Kind]
}

// is reports whether the expression's values are stored as a type.
func (x expr) is(t column.Type) bool { return x.stored.Type == t }

func (x expr) alwaysNull() bool { return x.constant != nil && x.constant.Kind == column.IsNull }

// numeric returns the type of a number that is as whole as all of some operands are.
func numeric(operands ...expr) column.Type {
	for _, x := range operands {
		if x.stored.Plain().Type != column.Int && !x.alwaysNull() {
			return column.Float
		}
	}
	return column.Int
}

// checkType fails if x is known not to have the type want.
func (p *parser) checkType(x expr, want exprType) {
	if x.typ != want && x.typ != anyType {
		p.fail("%s is %s, where %s is needed", x.name, x.typ, want)
	}
}

// A field is the plain values of a column.
type field struct {
	column.Field
	slot int // its place in program.columns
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
