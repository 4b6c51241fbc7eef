// Package where compiles conditions on attributes, written as in SQL's WHERE clause. As in SQL, a
// comparison with null is neither true nor false, and its row does not match.
package where

import (
	"slices"
	"strconv"
	"strings"

	"github.com/polyq/polyq/loaders/internal/record"
)

const maxLength = 1 << 20

// Compile returns the test of a row that has the given fields.
func Compile(condition string, fields []record.Field) (func(row []any) bool, error) {
	if len(condition) > maxLength {
		return nil, record.Limit("the condition is longer than 1 MiB")
	}
	condition = strings.TrimSpace(condition)
	p := &parser{source: condition, rest: condition, fields: fields}
	p.advance()
	e := p.or()
	if p.kind != endToken {
		p.unexpected("AND, OR or a comparison")
	}
	if p.need(e, truth); p.err != nil {
		return nil, p.err
	}
	return func(row []any) bool { return e.eval(row) == true }, nil
}

// A parser has a method for each level of precedence, from or, the loosest, to primary.
type parser struct {
	token
	source, rest string
	fields       []record.Field
	depth        int
	onRight      bool // of a comparison, where "x" may be text
	err          error
}

// fail keeps the first error and skips to the end, so that every loop stops.
func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = record.BadArgument(format, args...)
	}
	p.rest, p.token = "", token{at: len(p.source)}
}

func (p *parser) or() expr {
	terms := []expr{p.and()}
	for p.accept("OR", "||") != "" {
		terms = append(terms, p.and())
	}
	return p.logical(true, terms...)
}

func (p *parser) and() expr {
	terms := []expr{p.not()}
	for p.accept("AND", "&&") != "" {
		terms = append(terms, p.not())
	}
	return p.logical(false, terms...)
}

func (p *parser) not() expr {
	negated := false
	for p.accept("NOT", "!") != "" {
		negated = !negated
	}
	return p.negate(p.comparison(), negated)
}

func (p *parser) comparison() expr {
	defer func(was bool) { p.onRight = was }(p.onRight)
	left := p.sum()
	p.onRight = true
	if op := p.accept("=", "==", "<>", "!=", "<", "<=", ">", ">="); op != "" {
		return p.compare(op, left, p.sum())
	}
	if p.accept("IS") != "" {
		negated := p.accept("NOT") != ""
		p.expect("NULL")
		return p.negate(isNull(left), negated)
	}
	negated := p.accept("NOT") != ""
	switch op := p.accept("IN", "BETWEEN", "LIKE", "ILIKE"); op {
	case "IN":
		left = p.list(left)
	case "BETWEEN":
		low := p.compare(">=", left, p.sum())
		p.expect("AND")
		left = p.logical(false, low, p.compare("<=", left, p.sum()))
	case "LIKE", "ILIKE":
		left = p.like(left, p.sum(), op == "ILIKE")
	default:
		if negated {
			p.unexpected("IN, BETWEEN or LIKE")
		}
	}
	return p.negate(left, negated)
}

func (p *parser) list(left expr) expr {
	closing := "]"
	if p.accept("[") == "" {
		closing = ")"
		p.expect("(")
	}
	terms := []expr{p.compare("=", left, p.sum())}
	for p.accept(",") != "" {
		terms = append(terms, p.compare("=", left, p.sum()))
	}
	p.expect(closing)
	return p.logical(true, terms...)
}

func (p *parser) sum() expr     { return p.chain(p.product, "+", "-") }
func (p *parser) product() expr { return p.chain(p.primary, "*", "/", "%") }

func (p *parser) chain(operand func() expr, operators ...string) expr {
	e := operand()
	for op := p.accept(operators...); op != ""; op = p.accept(operators...) {
		e = p.arithmetic(op[0], e, operand())
	}
	return e
}

func (p *parser) primary() expr {
	defer func() { p.depth-- }()
	if p.depth++; p.depth > record.MaxDepth {
		p.fail("%w", record.ErrTooDeep)
	}
	t := p.token
	switch word := p.accept("(", "-", "+", "TRUE", "FALSE", "NULL", "NIL"); {
	case word == "(":
		e := p.or()
		p.expect(")")
		return e
	case word == "-" || word == "+":
		return p.arithmetic(word[0], constant(int64(0)), p.primary())
	case word == "TRUE" || word == "FALSE":
		return constant(word == "TRUE")
	case word != "":
		return constant(nil)
	case t.kind == endToken || t.kind == symbolToken:
		p.unexpected("a field or a value")
		return constant(nil)
	}
	switch p.advance(); {
	case t.kind == numberToken:
		return constant(parseNumber(t.text))
	case t.kind == stringToken:
		return constant(t.text)
	case t.kind == wordToken && p.accept("(") != "":
		argument := p.sum()
		p.expect(")")
		return p.call(t.text, argument)
	}
	return p.name(t)
}

func (p *parser) name(t token) expr {
	// On the right, "name" is text unless it is a field to the letter.
	exact := slices.ContainsFunc(p.fields, func(f record.Field) bool { return f.Name == t.text })
	if t.kind == quotedToken && p.onRight && !exact {
		return constant(t.text)
	}
	i, err := record.Find(p.fields, t.text)
	switch {
	case err == nil:
		return field(i, p.fields[i])
	case p.onRight:
		p.fail("%w. If it is text, write '%s'", err, t.text)
	default:
		p.fail("%w", err)
	}
	return constant(nil)
}

// parseNumber returns an int64, a float64, or nil if s is neither.
func parseNumber(s string) any {
	if n, err := strconv.ParseInt(s, 10, 64); err == nil {
		return n
	}
	if x, err := strconv.ParseFloat(s, 64); err == nil && x*0 == 0 {
		return x
	}
	return nil
}
