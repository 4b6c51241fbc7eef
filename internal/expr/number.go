package expr

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/polyq/polyq/internal/column"
)

// A float64 result below maxSafeInt is further from 2^63 than its rounding error, so an int64 holds the true one.
const maxSafeInt = 0x1.fffp62

// A number is an int64 or a finite float64.
type number struct {
	float float64 // of an integer too, perhaps rounded
	int   int64
	isInt bool
}

// numberOf returns the number that a value is, or that its text spells.
func numberOf(v *column.Value) (number, bool) {
	if v.Kind == column.IsText {
		spelled := parseNumber(trimPadding(v.Text))
		v = &spelled
	}
	if v.Kind == column.IsInt {
		return number{float64(v.Int), v.Int, true}, true
	}
	return number{float: v.Float}, v.Kind == column.IsFloat
}

func (m number) value() column.Value {
	if m.isInt {
		return column.IntValue(m.int)
	}
	return finite(m.float)
}

// finite returns the value of a real number, or null for an infinity or NaN.
func finite(x float64) (v column.Value) {
	setReal(&v, x)
	return v
}

// setReal is finite for a loop, where to copy a value would take longer than the arithmetic.
func setReal(v *column.Value, x float64) {
	*v = column.Value{}
	if column.IsFinite(x) {
		v.Kind, v.Float = column.IsFloat, x
	}
}

// parseNumber returns an integer, a finite real number, or null if s is neither.
func parseNumber(s string) column.Value {
	if !strings.Contains(s, ".") { // or the attempt would allocate an error
		if n, err := strconv.ParseInt(s, 10, 64); err == nil {
			return column.IntValue(n)
		}
	}
	if x, err := strconv.ParseFloat(s, 64); err == nil && column.IsFinite(x) && !strings.ContainsAny(s, "xX") { // Go also reads 0x1p4
		return column.FloatValue(x)
	}
	return column.Value{}
}

// compare returns the exact order of two numbers. From 2^53 on, different integers can round to the same float64.
func (m number) compare(n number) int {
	switch {
	case m.float != n.float || !m.isInt && !n.isInt:
		return cmp.Compare(m.float, n.float)
	case !m.isInt:
		return -n.compare(m)
	case n.isInt:
		return cmp.Compare(m.int, n.int)
	case n.float == 1<<63:
		return -1
	}
	return cmp.Compare(m.int, int64(n.float))
}

// arithmetic returns the expression "a op b", where op is one of + - * / %.
func (p *parser) arithmetic(op byte, a, b expr) expr {
	p.checkType(a, numberType)
	p.checkType(b, numberType)
	typ := numeric(a, b)
	if op == '/' {
		typ = column.Float
	}
	if a.constant != nil && b.constant != nil {
		v, exact := *a.constant, *a.constant
		calculate(op, &v, b.constant)
		if calculateDigits(op, &exact, b.constant); exact.Scale > 0 { // for a Decimal that it may meet
			v.Int, v.Scale = exact.Int, exact.Scale
		}
		if v.Kind == column.IsFloat { // integers may have overflowed
			typ = column.Float
		}
		return constant(typ, v)
	}
	left, right, decimal := a.vector, b.vector, a.decimal || b.decimal
	apply := calculate
	if decimal {
		apply = calculateDigits
	}
	result := computed(typ, func(e *evaluation, rows []int, out []column.Value) {
		left(e, rows, out)
		others := e.values(right, rows)
		for i := range out {
			apply(op, &out[i], &others[i])
		}
		e.release(others)
	})
	result.decimal = decimal
	return result
}

// calculate sets a to "a op b". Two integers give an integer, unless op is / or the result overflows. The result is
// null if an operand is not a number, or if it would not be finite, as in division by zero.
func calculate(op byte, a, b *column.Value) {
	m, mOK := numberOf(a)
	n, nOK := numberOf(b)
	*a = column.Value{}
	if !mOK || !nOK {
		return
	}
	var result number
	bothInts := m.isInt && n.isInt
	switch op {
	case '+':
		result = number{m.float + n.float, m.int + n.int, bothInts}
	case '-':
		result = number{m.float - n.float, m.int - n.int, bothInts}
	case '*':
		result = number{m.float * n.float, m.int * n.int, bothInts}
	case '%':
		if bothInts && n.int != 0 {
			a.Kind, a.Int = column.IsInt, m.int%n.int
			return
		}
		result.float = math.Mod(m.float, n.float)
	default:
		result.float = m.float / n.float
	}
	if result.isInt && math.Abs(result.float-float64(result.int)) < 1<<62 { // one that has wrapped round is 2^64 off
		a.Kind, a.Int = column.IsInt, result.int
		return
	}
	setReal(a, result.float)
}
