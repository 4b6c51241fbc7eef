package where

import (
	"cmp"
	"math"
	"math/big"
	"strings"
	"unicode"
)

// An operator is a comparison operator, given as the orders of its operands for which it is true.
type operator struct{ less, equal, greater bool }

var operators = map[string]operator{
	"=":  {equal: true},
	"==": {equal: true},
	"<>": {less: true, greater: true},
	"!=": {less: true, greater: true},
	"<":  {less: true},
	"<=": {less: true, equal: true},
	">":  {greater: true},
	">=": {greater: true, equal: true},
}

// holds reports whether the operator is true of operands whose order has this sign.
func (op operator) holds(sign int) bool {
	return sign < 0 && op.less || sign == 0 && op.equal || sign > 0 && op.greater
}

// compare returns the comparison of a with b by the operator with that symbol. It is null if either
// value is. Values whose types turn out to differ are unequal, and neither is the less.
func (p *parser) compare(symbol string, a, b expr) expr {
	op := operators[symbol]
	isEqual := op == operator{equal: true}
	isNotEqual := op == operator{less: true, greater: true}

	// In SQL "= NULL" is never true, which nobody who types it wants. Here it means IS NULL.
	withNull := b.constant && b.eval(nil) == nil
	if withNull && (isEqual || isNotEqual) {
		return p.negateIf(isNull(a), isNotEqual)
	}

	a, b = coerce(a, b.typ), coerce(b, a.typ)
	typesKnown := a.typ != anyType && b.typ != anyType
	if typesKnown && a.typ != b.typ {
		p.fail("cannot compare %s, which is %s, with %s, which is %s; text goes in single quotes", a.name, a.typ, b.name, b.typ)
	}
	asDates := p.dateComparison(op, a, b)
	return condition(func(row []any) any {
		x, y := a.eval(row), b.eval(row)
		if x == nil || y == nil {
			return nil
		}
		if asDates != nil {
			if result, decided := asDates(x, y); decided {
				return result
			}
		}
		sign, ok := order(x, y)
		if !ok {
			return isNotEqual
		}
		return op.holds(sign)
	})
}

// coerce converts a constant to the type that it is compared with, where the meaning is clear: '500'
// to a number, and 0 or 1 to false or true. It returns any other expression as it is.
func coerce(e expr, other exprType) expr {
	if !e.constant {
		return e
	}
	switch v := e.eval(nil).(type) {
	case string:
		if n := parseNumber(v); n != nil && other == numberType {
			return constant(n)
		}
	case int64:
		if other == boolType && (v == 0 || v == 1) {
			return constant(v == 1)
		}
	}
	return e
}

// order returns -1, 0 or +1 as a is less than, equal to or greater than b. ok is false unless both are
// text, both booleans or both numbers. White space around text is ignored, and beside a number, text that
// spells one is that number.
func order(a, b any) (sign int, ok bool) {
	switch a := a.(type) {
	case string:
		if b, ok := b.(string); ok {
			return strings.Compare(trimPadding(a), trimPadding(b)), true
		}
	case bool:
		b, ok := b.(bool)
		rank := map[bool]int{false: 0, true: 1}
		return rank[a] - rank[b], ok
	}
	a = asNumber(a)
	b = asNumber(b)
	x, okX := toFloat(a)
	y, okY := toFloat(b)
	if !okX || !okY {
		return 0, false
	}
	// From 2^53 on, different integers can round to the same float64.
	if x == y && math.Abs(x) >= 1<<53 {
		return toBigFloat(a).Cmp(toBigFloat(b)), true
	}
	return cmp.Compare(x, y), true
}

// trimPadding removes the white space and NULs that fixed-width exports leave around text.
func trimPadding(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return r == 0 || unicode.IsSpace(r) })
}

// asNumber returns the number that text spells, or nil. It returns any other value as it is.
func asNumber(v any) any {
	if s, ok := v.(string); ok {
		return parseNumber(trimPadding(s))
	}
	return v
}

// toBigFloat converts an int64 or a float64 without rounding.
func toBigFloat(v any) *big.Float {
	if n, ok := v.(int64); ok {
		return new(big.Float).SetInt64(n)
	}
	return big.NewFloat(v.(float64))
}

// toFloat converts an int64 or a float64, and returns false for any other value.
func toFloat(v any) (float64, bool) {
	if n, ok := v.(int64); ok {
		return float64(n), true
	}
	x, ok := v.(float64)
	return x, ok
}

// arithmetic returns the expression "a op b", where op is one of + - * / %.
func (p *parser) arithmetic(op byte, a, b expr) expr {
	p.checkType(a, numberType)
	p.checkType(b, numberType)
	return expr{typ: numberType, name: "an expression", eval: func(row []any) any {
		return calculate(op, asNumber(a.eval(row)), asNumber(b.eval(row)))
	}}
}

// calculate returns "a op b". Two integers give an integer, unless op is / or the result might overflow.
// The result is null if an operand is not a number, or if it would not be finite, as in division by zero.
func calculate(op byte, a, b any) any {
	// A float64 result below this is further from 2^63 than its rounding error, so an int64 holds the true one.
	const maxSafeInt = 0x1.fffp62

	x, okX := toFloat(a)
	y, okY := toFloat(b)
	if !okX || !okY {
		return nil
	}
	m, aIsInt := a.(int64)
	n, bIsInt := b.(int64)
	isInt := aIsInt && bIsInt

	var result float64
	var intResult int64
	switch op {
	case '+':
		result = x + y
		intResult = m + n
	case '-':
		result = x - y
		intResult = m - n
	case '*':
		result = x * y
		intResult = m * n
	case '%':
		if isInt && n != 0 {
			return m % n
		}
		result = math.Mod(x, y)
		isInt = false
	default:
		result = x / y
		isInt = false
	}
	switch {
	case !isFinite(result):
		return nil
	case isInt && math.Abs(result) < maxSafeInt:
		return intResult
	}
	return result
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
