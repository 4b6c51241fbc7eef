package expr

import (
	"cmp"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/column"
)

// An operator is a comparison operator, given as the orders of its operands for which it is true.
type operator struct{ less, equal, greater bool }

var (
	equal    = operator{equal: true}
	notEqual = operator{less: true, greater: true}

	operators = map[string]operator{
		"=":  equal,
		"==": equal,
		"<>": notEqual,
		"!=": notEqual,
		"<":  {less: true},
		"<=": {less: true, equal: true},
		">":  {greater: true},
		">=": {greater: true, equal: true},
	}
)

// holds returns the operator's answer for operands whose order has this sign.
func (op operator) holds(sign int) truth {
	return truthOf(sign < 0 && op.less || sign == 0 && op.equal || sign > 0 && op.greater)
}

// orders reports whether the operator asks which operand is the less, and not just whether they are equal.
func (op operator) orders() bool { return op.less != op.greater }

// compare returns the expression "a op b".
func (p *parser) compare(op operator, a, b expr) expr {
	// In SQL "= NULL" is never true, which nobody who types it wants. Here it means IS NULL.
	if b.isNULL() && !op.orders() {
		return p.negateIf(condition(&isNull{a}), op == notEqual)
	}
	return condition(p.comparing(op, a, b).quickest())
}

// comparing checks the types of two operands, and returns their comparison.
func (p *parser) comparing(op operator, a, b expr) *comparison {
	a, b = coerce(a, b.typ), coerce(b, a.typ)
	a, b = narrow(a, b), narrow(b, a)
	if a.typ != anyType && b.typ != anyType && a.typ != b.typ {
		p.fail("cannot compare %s, which is %s, with %s, which is %s; text goes in single quotes", a.name, a.typ, b.name, b.typ)
	}
	return &comparison{op, a, b, p.dateRule(op, a, b), a.decimal || b.decimal}
}

// distinct returns the expression "a IS DISTINCT FROM b", for which null is a value like any other.
func (p *parser) distinct(a, b expr) expr {
	c := p.comparing(notEqual, a, b)
	return condition(blindTest(func(e *evaluation, rows []int, out []truth) {
		xs, ys := e.values(c.a.sure, rows), e.values(c.b.sure, rows)
		for i := range out {
			out[i] = c.of(e, &xs[i], &ys[i])
			if xs[i].Kind == column.IsNull || ys[i].Kind == column.IsNull {
				out[i] = truthOf(xs[i].Kind != ys[i].Kind)
			}
		}
		e.release(xs, ys)
	}))
}

// coerce converts a literal to the type that it is compared with, where the meaning is clear: '500' to a number, and 0
// or 1 to false or true. It returns any other expression as it is.
func coerce(x expr, other exprType) expr {
	switch v := x.constant; {
	case !x.literal:
	case other == numberType && v.Kind == column.IsText:
		if n := parseNumber(v.Text); n.Kind != column.IsNull {
			return literal(withDigits(n, v.Text))
		}
	case other == boolType && v.Kind == column.IsInt && (v.Int == 0 || v.Int == 1):
		return literal(column.BoolValue(v.Int == 1))
	}
	return x
}

// narrow rounds a constant that meets a Float32 field, as it would be rounded if it were stored there.
func narrow(x, other expr) expr {
	if x.constant == nil || x.typ != numberType || !other.is(column.Float32) {
		return x
	}
	n, ok := numberOf(x.constant)
	if !ok || math.Abs(n.float) > math.MaxFloat32 {
		return x
	}
	return constant(column.Float, column.FloatValue(column.Widen(float32(n.float))))
}

// A comparison is unknown if either value is null. Values whose types turn out to differ are unequal, and neither is
// the less.
type comparison struct {
	op      operator
	a, b    expr
	dates   *dateRule // nil if the values cannot be dates
	decimal bool      // numbers go by their digits
}

func (c *comparison) answer(e *evaluation, rows []int, out []truth) {
	xs, ys := e.values(c.a.vector, rows), e.values(c.b.vector, rows)
	for i := range out {
		out[i] = c.of(e, &xs[i], &ys[i])
	}
	e.release(xs, ys)
}

// of returns the answer for a value of each operand.
func (c *comparison) of(e *evaluation, x, y *column.Value) truth {
	switch {
	case x.Kind == column.IsNull || y.Kind == column.IsNull:
		return unknown
	case x.Kind == column.IsText && y.Kind == column.IsText:
		if c.dates != nil {
			if answer, decided := c.dates.compare(e, x.Text, y.Text); decided {
				return answer
			}
		}
		return c.op.holds(strings.Compare(trimPadding(x.Text), trimPadding(y.Text)))
	case isBool(x) && isBool(y):
		return c.op.holds(cmp.Compare(x.Kind, y.Kind))
	}
	sign, ok := c.order(x, y)
	if !ok {
		return truthOf(c.op == notEqual)
	}
	return c.op.holds(sign)
}

// order returns that of two values, if they are numbers.
func (c *comparison) order(x, y *column.Value) (sign int, ok bool) {
	if c.decimal {
		if sign, ok := compareDigits(x, y); ok {
			return sign, true
		}
	}
	m, mOK := numberOf(x)
	n, nOK := numberOf(y)
	return m.compare(n), mOK && nOK
}

// trimPadding removes the white space and NULs that fixed-width exports leave around text.
func trimPadding(s string) string {
	if s != "" && isNeverPadding(s[0]) && isNeverPadding(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool { return r == 0 || unicode.IsSpace(r) })
}

func isNeverPadding(b byte) bool { return ' ' < b && b < utf8.RuneSelf }
