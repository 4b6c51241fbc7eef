package expr

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/column"
)

// A function maps one value to another.
type function struct {
	takes, gives exprType
	apply        func(column.Value) column.Value
}

var functions = map[string]function{
	"LOWER":  {textType, textType, ofText(func(s string) column.Value { return column.TextValue(strings.ToLower(s)) })},
	"UPPER":  {textType, textType, ofText(func(s string) column.Value { return column.TextValue(strings.ToUpper(s)) })},
	"LENGTH": {textType, numberType, ofText(func(s string) column.Value { return column.IntValue(int64(utf8.RuneCountInString(s))) })},
	"ABS":    {numberType, numberType, abs},
}

// ofText returns a function that gives null for any value but text.
func ofText(f func(string) column.Value) func(column.Value) column.Value {
	return func(v column.Value) column.Value {
		if v.Kind != column.IsText {
			return column.Value{}
		}
		return f(v.Text)
	}
}

func abs(v column.Value) column.Value {
	if n, _ := numberOf(&v); math.Signbit(n.float) {
		return calculateDigits('-', &column.Value{Kind: column.IsInt}, &v)
	}
	return v
}

// call returns the expression that applies the named function to x.
func (p *parser) call(name string, x expr) expr {
	f, ok := functions[strings.ToUpper(name)]
	if !ok {
		p.fail("there is no function %s; there are LOWER, UPPER, LENGTH and ABS", name)
		return x
	}
	p.checkType(x, f.takes)
	result := computed(f.gives, func(e *evaluation, row int) column.Value { return f.apply(x.value(e, row)) })
	result.decimal = x.decimal
	return result
}
