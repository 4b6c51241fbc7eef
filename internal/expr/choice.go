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
func (p *parser) oneOf(options []expr, values vector) expr {
	options = slices.DeleteFunc(slices.Clone(options), expr.isNULL)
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
	result := storedAs(common, values)
	result.decimal = slices.ContainsFunc(options, func(x expr) bool { return x.decimal })
	return result
}

// widened returns the type that holds the values of two.
func widened(a, b column.Field) column.Field {
	if a == b {
		return a
	}
	a, b = a.Plain(), b.Plain()
	switch {
	case a.Type == b.Type:
		return a
	case plainTypes[a.Type] != plainTypes[b.Type]:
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
	return p.kind == quotedToken || p.text == "(" || p.kind == wordToken && !slices.Contains(afterField, strings.ToUpper(p.text))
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
	return p.oneOf(append(results, otherwise), func(e *evaluation, rows []int, out []column.Value) {
		open, answers := everyRow(rows), make([]truth, len(rows))
		met := everyRow(rows)
		for n := 0; n < len(tests) && len(open.rows) > 0; n++ {
			tests[n].test(e, open.rows, answers[:len(open.rows)])
			if answers[0] != yes && answers[0].may(yes) {
				e.fail(e.doubt.err())
			}
			met = subset{append(met.rows[:0], open.rows...), append(met.places[:0], open.places...)}
			met.keep(func(i, _ int) bool { return answers[i] == yes })
			met.fill(e, results[n].vector, out)
			open.keep(func(i, _ int) bool { return answers[i] != yes })
		}
		open.fill(e, otherwise.vector, out)
	})
}

func (p *parser) coalesce(arguments []expr) expr {
	return p.oneOf(arguments, func(e *evaluation, rows []int, out []column.Value) {
		open := everyRow(rows)
		for n := range arguments {
			open.fill(e, arguments[n].sure, out)
			open.keep(func(_, place int) bool { return out[place].Kind == column.IsNull })
		}
	})
}

// settled returns the vector that gives the first operand of a comparison to a function, which may change it, with the
// second and whether the comparison is true. A doubt is an error.
func (c *comparison) settled(settle func(a, b *column.Value, holds bool)) vector {
	return func(e *evaluation, rows []int, out []column.Value) {
		c.a.sure(e, rows, out)
		others := e.values(c.b.sure, rows)
		before := e.doubts
		for i := range out {
			settle(&out[i], &others[i], c.of(e, &out[i], &others[i]) == yes)
		}
		if e.doubts > before {
			e.fail(e.doubt.err())
		}
		e.release(others)
	}
}

func (p *parser) nullIf(arguments []expr) expr {
	same := p.comparing(equal, arguments[0], arguments[1])
	return p.oneOf([]expr{same.a}, same.settled(func(v, _ *column.Value, isSame bool) {
		if isSame {
			*v = column.Value{}
		}
	}))
}

// extreme returns what builds LEAST or GREATEST, given the operator by which one value loses to another. Nulls are passed over.
func extreme(op operator) func(*parser, []expr) expr {
	return func(p *parser, arguments []expr) expr {
		best := arguments[0]
		for _, next := range arguments[1:] {
			c := p.comparing(op, best, next)
			best = p.oneOf([]expr{c.a, c.b}, c.settled(func(held, challenger *column.Value, loses bool) {
				if loses || held.Kind == column.IsNull {
					*held = *challenger
				}
			}))
		}
		return best
	}
}
