package expr

// This file has the expressions whose value is that of one of their operands: CASE, COALESCE, NULLIF, LEAST and GREATEST.

import (
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
)

// oneOf returns an expression that passes on the values of some others, which must be of a kind. It keeps their type if
// they have just one, and otherwise takes the plain type that holds them all.
func (p *parser) oneOf(options []expr, value scalar) expr {
	options = slices.DeleteFunc(slices.Clone(options), expr.alwaysNull)
	if len(options) == 0 {
		return literal(column.Value{})
	}
	hasDate := slices.ContainsFunc(options, func(x expr) bool { return x.is(column.Date) })
	typed := options[max(0, slices.IndexFunc(options, func(x expr) bool { return x.typ != anyType }))]
	var common column.Field
	for i, x := range options {
		if x.typ != typed.typ && x.typ != anyType {
			p.fail("%s is %s and %s is %s, but the results must be of one type; use CAST", typed.name, typed.typ, x.name, x.typ)
		}
		f := x.stored
		f.Name = ""
		if hasDate && x.literal && calendar.IsISODate(x.constant.Text) {
			f.Type = column.Date
		}
		if i == 0 {
			common = f
		}
		common = widened(common, f)
	}
	result := storedAs(common, value)
	result.decimal = slices.ContainsFunc(options, func(x expr) bool { return x.decimal })
	return result
}

// widened returns the type that holds the values of two, which are of one kind unless one is JSON.
func widened(a, b column.Field) column.Field {
	if a == b {
		return a
	}
	a, b = a.Plain(), b.Plain()
	switch {
	case a.Type == b.Type:
		return a
	case a.Type == column.JSON || b.Type == column.JSON:
		return column.Field{Type: column.JSON}
	case plainTypes[a.Type] == numberType:
		return column.Field{Type: column.Float}
	}
	return column.Field{Type: column.String}
}

// beginsChoice reports whether the word CASE, which has been read, is the keyword and not a field of that name.
func (p *parser) beginsChoice() bool {
	if _, err := column.Find(p.fields, "case"); err != nil {
		return true
	}
	afterField := []string{"AND", "OR", "IS", "NOT", "IN", "BETWEEN", "LIKE", "ILIKE", "THEN", "ELSE", "END", "AS"}
	return p.kind == quotedToken || p.kind == wordToken && !slices.Contains(afterField, strings.ToUpper(p.text))
}

// choice reads what follows CASE.
func (p *parser) choice() expr {
	when := p.or
	if p.accept("WHEN") == "" {
		subject := p.counted(p.or)
		p.expect("WHEN")
		when = func() expr { return p.compare(equal, p.again(subject), p.or()) }
	}
	var tests []predicate
	var results []expr
	for more := true; more; more = p.accept("WHEN") != "" {
		tests = append(tests, p.predicate(when()))
		p.expect("THEN")
		results = append(results, p.or())
	}
	otherwise := literal(column.Value{})
	if p.accept("ELSE") != "" {
		otherwise = p.or()
	}
	p.expect("END")
	return p.oneOf(append(results, otherwise), func(e *evaluation, row int) column.Value {
		for i, test := range tests {
			switch answer := test.test(e, row); {
			case answer == yes:
				return results[i].value(e, row)
			case answer.may(yes):
				return e.fail(row, e.doubt.err())
			}
		}
		return otherwise.value(e, row)
	})
}

func (p *parser) coalesce(arguments []expr) expr {
	return p.oneOf(arguments, func(e *evaluation, row int) (v column.Value) {
		for i := 0; i < len(arguments) && v.Kind == column.IsNull; i++ {
			v = arguments[i].sure(e, row)
		}
		return v
	})
}

// holds reports whether a comparison is true of two values. A doubt fails the row.
func (c *comparison) holds(e *evaluation, row int, x, y column.Value) bool {
	before := e.doubts
	answer := c.of(e, x, y)
	if e.doubts > before {
		e.fail(row, e.doubt.err())
	}
	return answer == yes
}

func (p *parser) nullIf(arguments []expr) expr {
	same := p.comparing(equal, arguments[0], arguments[1])
	return p.oneOf([]expr{same.a}, func(e *evaluation, row int) column.Value {
		v := same.a.value(e, row)
		if same.holds(e, row, v, same.b.sure(e, row)) {
			return column.Value{}
		}
		return v
	})
}

// extreme returns what builds LEAST or GREATEST, given the operator by which one value beats another. Nulls are passed over.
func extreme(op operator) func(*parser, []expr) expr {
	return func(p *parser, arguments []expr) expr {
		best := arguments[0]
		for _, next := range arguments[1:] {
			beats := p.comparing(op, next, best)
			best = p.oneOf([]expr{beats.b, beats.a}, func(e *evaluation, row int) column.Value {
				held, challenger := beats.b.sure(e, row), beats.a.sure(e, row)
				if held.Kind == column.IsNull || beats.holds(e, row, challenger, held) {
					return challenger
				}
				return held
			})
		}
		return best
	}
}
