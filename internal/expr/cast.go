package expr

import (
	"strings"

	"github.com/polyq/polyq/internal/column"
)

// casts has the conversion for each name of a type. A value that does not convert gives null, and the host is told.
var casts = map[string]func(p *parser, x expr) expr{
	"INTEGER": toInteger, "INT": toInteger, "BIGINT": toInteger,
	"REAL": toReal, "FLOAT": toReal, "DOUBLE": toReal,
	"TEXT": toText, "VARCHAR": toText,
	"BOOLEAN": toBoolean,
	"DATE":    (*parser).toDate,
}

// cast reads what follows "CAST(".
func (p *parser) cast() expr {
	x := p.or()
	p.expect("AS")
	convert, known := casts[strings.ToUpper(p.text)]
	if !known || p.kind != wordToken {
		p.unexpected("INTEGER, REAL, TEXT, BOOLEAN or DATE")
		return x
	}
	if p.accept("DOUBLE") != "" {
		p.accept("PRECISION")
	} else {
		p.advance()
	}
	p.expect(")")
	return convert(p, x)
}

// conversion returns the cast that applies a kernel to any value but null.
func conversion(to column.Type, apply kernel) func(*parser, expr) expr {
	return func(p *parser, x expr) expr { return p.unary(x, to, apply) }
}

// castNumber is numberOf, for which false and true are 0 and 1.
func castNumber(v *column.Value) (number, bool) {
	if isBool(v) {
		return numberOf(new(column.IntValue(int64(v.Kind - column.IsFalse))))
	}
	return numberOf(v)
}

// toInteger drops the fraction, as SQLite does.
var toInteger = conversion(column.Int, func(e *evaluation, v, _, _ *column.Value) column.Value {
	n, ok := castNumber(v)
	switch {
	case !ok:
		return e.lapse(v, "a number")
	case n.isInt:
		return n.value()
	}
	if whole := takenAsInteger(n.float); whole.Kind == column.IsInt {
		return whole
	}
	return e.lapse(v, "an integer of 64 bits")
})

var toReal = conversion(column.Float, func(e *evaluation, v, _, _ *column.Value) column.Value {
	if n, ok := castNumber(v); ok {
		return finite(n.float)
	}
	return e.lapse(v, "a number")
})

var toText = conversion(column.String, func(e *evaluation, v, _, _ *column.Value) column.Value {
	return e.spell(v)
})

var toBoolean = conversion(column.Bool, func(e *evaluation, v, _, _ *column.Value) column.Value {
	for i, word := range [...]string{"false", "true", "f", "t", "no", "yes", "n", "y"} {
		if strings.EqualFold(trimPadding(v.Text), word) {
			return column.BoolValue(i%2 == 1)
		}
	}
	if n, ok := castNumber(v); ok {
		return column.BoolValue(n.float != 0)
	}
	return e.lapse(v, "true or false")
})
