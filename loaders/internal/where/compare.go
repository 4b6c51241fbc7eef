package where

import (
	"cmp"
	"math"
	"math/big"
	"strings"
)

func (p *parser) compare(op string, a, b expr) expr {
	less, greater := strings.Contains(op, "<") || op == "!=", strings.Contains(op, ">") || op == "!="
	equal := strings.Contains(op, "=") && op != "!="
	// In SQL "= NULL" is never true, which nobody who types it wants.
	if less == greater && b.constant && b.eval(nil) == nil {
		return p.negate(isNull(a), less)
	}
	if a, b = coerce(a, b.class), coerce(b, a.class); a.class != b.class && a.class != anything && b.class != anything {
		p.fail("cannot compare %s, which is %s, with %s, which is %s; text goes in single quotes", a.name, a.class, b.name, b.class)
	}
	return condition(func(row []any) any {
		x, y := a.eval(row), b.eval(row)
		switch sign, ok := order(x, y); {
		case x == nil || y == nil:
			return nil
		case !ok:
			return less && greater
		default:
			return sign < 0 && less || sign == 0 && equal || sign > 0 && greater
		}
	})
}

// coerce reads the constant '500' as a number beside a number, and 1 as true beside true or false.
func coerce(e expr, other class) expr {
	if !e.constant {
		return e
	}
	switch v := e.eval(nil).(type) {
	case string:
		if n := parseNumber(v); n != nil && other == number {
			return constant(n)
		}
	case int64:
		if other == truth && (v == 0 || v == 1) {
			return constant(v == 1)
		}
	}
	return e
}

// order compares two values of one class. It is exact for integers that no float64 holds.
func order(a, b any) (sign int, ok bool) {
	switch a := a.(type) {
	case string:
		b, ok := b.(string)
		return strings.Compare(a, b), ok
	case bool:
		b, ok := b.(bool)
		rank := map[bool]int{true: 1}
		return rank[a] - rank[b], ok
	}
	x, okX := toFloat(a)
	y, okY := toFloat(b)
	if okX && okY && x == y && math.Abs(x) >= 1<<53 {
		return exact(a).Cmp(exact(b)), true
	}
	return cmp.Compare(x, y), okX && okY
}

func exact(v any) *big.Float {
	if n, ok := v.(int64); ok {
		return new(big.Float).SetInt64(n)
	}
	return big.NewFloat(v.(float64))
}

func toFloat(v any) (float64, bool) {
	if n, ok := v.(int64); ok {
		return float64(n), true
	}
	x, ok := v.(float64)
	return x, ok
}

func (p *parser) arithmetic(op byte, a, b expr) expr {
	p.need(a, number)
	p.need(b, number)
	return expr{class: number, name: "an expression", eval: func(row []any) any { return calculate(op, a.eval(row), b.eval(row)) }}
}

// calculate keeps integers whole where it can. Dividing by zero gives null.
func calculate(op byte, a, b any) any {
	x, okX := toFloat(a)
	y, okY := toFloat(b)
	m, wholeM := a.(int64)
	n, wholeN := b.(int64)
	var result float64
	var whole int64
	switch {
	case !okX || !okY:
		return nil
	case op == '+':
		result, whole = x+y, m+n
	case op == '-':
		result, whole = x-y, m-n
	case op == '*':
		result, whole = x*y, m*n
	case op == '%' && wholeM && n != 0:
		return m % n
	case op == '%':
		result, wholeM = math.Mod(x, y), false
	default:
		result, wholeM = x/y, false
	}
	switch {
	case math.IsNaN(result) || math.IsInf(result, 0):
		return nil
	case wholeM && wholeN && math.Abs(result) < 0x1.fffp62: // short of overflow by more than any rounding
		return whole
	}
	return result
}
