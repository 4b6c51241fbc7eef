package expr

// The tree has two kinds of node. A vector gives rows their values, and a predicate gives them their truths. A new function
// or operator is a method of the parser, which checks the types of its operands and returns a node in an expr. Nodes never
// change once they are made.

import (
	"fmt"

	"github.com/polyq/polyq/internal/column"
)

// A vector sets the value for each of some rows, of which there is at least one. A number is always finite, and text is
// good until the next chunk.
type vector func(e *evaluation, rows []int, out []column.Value)

type predicate interface {
	// test sets the answer for each of some rows, of which there is at least one.
	test(e *evaluation, rows []int, out []truth)
	// within returns every answer that test may give for a row within some bounds, and perhaps more.
	within(bounds func(*field) Bounds) truth
}

// A sieve is a predicate with a way of its own to sift.
type sieve interface {
	sift(e *evaluation, rows []int, answer truth, possible bool) []int
}

// sift keeps the rows for which an answer, yes or no, is possible, or else those for which it is not. It may overwrite
// the rows that it is given.
func sift(e *evaluation, node predicate, rows []int, answer truth, possible bool) []int {
	if s, ok := node.(sieve); ok {
		return s.sift(e, rows, answer, possible)
	}
	return siftByTest(e, node, rows, answer, possible)
}

func siftByTest(e *evaluation, node predicate, rows []int, answer truth, possible bool) []int {
	answers := make([]truth, min(len(rows), chunkRows))
	kept := 0
	for chunk := range e.worked(rows, func(chunk []int) { node.test(e, chunk, answers[:len(chunk)]) }) {
		for i, row := range chunk { // with no branch to mispredict
			rows[kept] = row
			kept += oneIf(answers[i].may(answer) == possible)
		}
	}
	return rows[:kept]
}

// A blindTest is a predicate about which bounds tell nothing.
type blindTest func(e *evaluation, rows []int, out []truth)

func (blindTest) within(func(*field) Bounds) truth { return anything }

func (t blindTest) test(e *evaluation, rows []int, out []truth) {
	before := e.doubts
	t(e, rows, out)
	if e.doubts > before && out[0] == unknown {
		out[0] = anything
	}
}

// testOfValues returns the predicate that goes by the value of each row.
func testOfValues(of vector, answer func(*column.Value) truth) blindTest {
	return func(e *evaluation, rows []int, out []truth) {
		values := e.values(of, rows)
		for i := range values {
			out[i] = answer(&values[i])
		}
		e.release(values)
	}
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
	vector     vector
	typ        exprType
	stored     column.Field  // the type of a column that holds its values
	name       string        // for messages
	literal    bool          // it is a constant, and was written as one
	constant   *column.Value // if it is the same for every row
	decimal    bool          // it is reckoned from a Decimal field: see decimal.go
	field      *field        // if it is just a field
	predicate  predicate     // if it is a condition
	unmeasured predicate     // see Condition.Unmeasured
	steps      int           // see parser.counted
	reads      []int         // likewise
}

// computed returns an expression whose values are of one of the plain types.
func computed(t column.Type, v vector) expr { return storedAs(column.Field{Type: t}, v) }

func storedAs(f column.Field, v vector) expr {
	return expr{vector: v, typ: plainTypes[f.Plain().Type], stored: f, name: "an expression"}
}

func condition(node predicate) expr {
	kinds := [anything + 1]column.Kind{no: column.IsFalse, yes: column.IsTrue} // any other is null
	x := computed(column.Bool, func(e *evaluation, rows []int, out []column.Value) {
		answers := make([]truth, len(rows))
		node.test(e, rows, answers)
		for i, answer := range answers {
			out[i] = column.Value{Kind: kinds[answer]}
		}
	})
	x.name = "a condition"
	x.predicate = node
	return x
}

func constant(t column.Type, v column.Value) expr {
	x := computed(t, func(_ *evaluation, _ []int, out []column.Value) {
		for i := range out {
			out[i] = v
		}
	})
	x.constant = &v
	return x
}

func literal(v column.Value) expr {
	e := constant(typeOf(v), v)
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

// typeOf returns the plain type that holds a value. For null, that is text.
func typeOf(v column.Value) column.Type {
	return [...]column.Type{
		column.IsFalse: column.Bool, column.IsTrue: column.Bool, column.IsInt: column.Int, column.IsFloat: column.Float,
		column.IsText: column.String, column.IsJSON: column.JSON,
	}[v.Kind]
}

// is reports whether the expression's values are stored as a type.
func (x expr) is(t column.Type) bool { return x.stored.Type == t }

// isNULL reports whether the expression is the word NULL, which goes with any type.
func (x expr) isNULL() bool { return x.literal && x.typ == anyType }

// numeric returns the type of a number that is as whole as all of some operands are.
func numeric(operands ...expr) column.Type {
	for _, x := range operands {
		if x.stored.Plain().Type != column.Int && !x.isNULL() {
			return column.Float
		}
	}
	return column.Int
}

// checkType fails if x is known not to have the type want.
func (p *parser) checkType(x expr, want exprType) {
	switch {
	case x.typ == want || x.typ == anyType:
	case x.is(column.Date) || x.is(column.DateTime) || x.is(column.Timestamp):
		p.fail("%s is a date, where %s is needed", x.name, want)
	default:
		p.fail("%s is %s, where %s is needed", x.name, x.typ, want)
	}
}

// A field is the plain values of a column.
type field struct {
	column.Field
	slot int // its place in program.columns
}

func (f *field) in(e *evaluation) *column.Column { return e.batch.Column(e.columns[f.slot]) }

func (f *field) values(e *evaluation, rows []int, out []column.Value) {
	c := f.in(e)
	clear(out)
	for i, row := range rows {
		switch v := &out[i]; {
		case c.IsNull(row):
		case f.Type == column.Int:
			v.Kind, v.Int = column.IsInt, c.Ints[row]
		case f.Type == column.Float:
			setReal(v, c.Floats[row])
		case f.Type == column.String, f.Type == column.DateTime:
			v.Kind, v.Text = column.IsText, c.Text.At(row)
		case f.Type == column.Decimal && f.Scale > 0:
			*v = column.DecimalValue(c.Ints[row], f.Scale)
		case f.Type == column.Date, f.Type == column.Timestamp, f.Type == column.Bytes, f.Type == column.Geometry:
			*v = e.makeText(0, func(b []byte) []byte { return c.AppendText(b, row) })
		default:
			if *v = c.Value(row); !column.IsFinite(v.Float) {
				*v = column.Value{}
			}
		}
	}
}
