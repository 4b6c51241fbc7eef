// Package where compiles conditions on attributes, written as in SQL's WHERE clause. As in SQL, a
// comparison with null is neither true nor false, and its row does not match.
package where

import (
	"slices"
	"strconv"
	"strings"

	"github.com/polyq/polyq/loaders/internal/record"
)

// This file is a recursive-descent parser. It builds no syntax tree: each method returns an expr, a
// closure that evaluates its part of the condition for a row. There is a method for each rule of this
// grammar, in which the loosest binding comes first:
//
//	or         = and {"OR" and}
//	and        = not {"AND" not}
//	not        = {"NOT"} comparison
//	comparison = sum [operator sum | "IS" ["NOT"] "NULL" | ["NOT"] test]
//	    test   = "IN" list | "BETWEEN" sum "AND" sum | ("LIKE" | "ILIKE") sum
//	list       = "(" sum {"," sum} ")"
//	sum        = product {("+" | "-") product}
//	product    = primary {("*" | "/" | "%") primary}
//	primary    = "(" or ")" | ("+" | "-") primary | literal | function "(" sum ")" | name
//
// Keywords may be in any letter case. ||, &&, ! and NIL stand for OR, AND, NOT and the literal NULL,
// and a list may be in square brackets.

const maxLength = 1 << 20

// Compile returns a function that reports whether a row with the given fields meets the condition.
// That function is for one goroutine, and fails if the answer hangs on a date that cannot be read.
func Compile(condition string, fields []record.Field) (func(row []any) (bool, error), error) {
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
	p.checkType(e, boolType)
	if p.err != nil {
		return nil, p.err
	}
	return func(row []any) (bool, error) {
		p.rowErr = nil
		result := e.eval(row)
		if result == nil {
			return false, p.rowErr
		}
		return result == true, nil
	}, nil
}

// A parser compiles one condition.
type parser struct {
	token          // the next token, which has not been accepted yet
	source  string // the whole condition
	rest    string // what follows the token
	fields  []record.Field
	depth   int   // how deeply the current expression is nested
	onRight bool  // whether this is the right side of a comparison, where "x" may be text
	err     error // the first error
	rowErr  error // why a comparison in the row being tested could not be made, and came out null
}

// fail keeps the first error and skips to the end, so that every loop stops.
func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = record.BadArgument(format, args...)
	}
	p.rest = ""
	p.token = token{kind: endToken, at: len(p.source)}
}

func (p *parser) or() expr {
	terms := []expr{p.and()}
	for p.accept("OR", "||") != "" {
		terms = append(terms, p.and())
	}
	return p.anyOf(terms...)
}

func (p *parser) and() expr {
	terms := []expr{p.not()}
	for p.accept("AND", "&&") != "" {
		terms = append(terms, p.not())
	}
	return p.allOf(terms...)
}

func (p *parser) not() expr {
	negated := false
	for p.accept("NOT", "!") != "" {
		negated = !negated
	}
	return p.negateIf(p.comparison(), negated)
}

func (p *parser) comparison() expr {
	wasOnRight := p.onRight
	defer func() { p.onRight = wasOnRight }()

	left := p.sum()
	p.onRight = true
	if op := p.accept("=", "==", "<>", "!=", "<", "<=", ">", ">="); op != "" {
		return p.compare(op, left, p.sum())
	}
	if p.accept("IS") != "" {
		negated := p.accept("NOT") != ""
		p.expect("NULL")
		return p.negateIf(isNull(left), negated)
	}
	negated := p.accept("NOT") != ""
	var test expr
	switch op := p.accept("IN", "BETWEEN", "LIKE", "ILIKE"); op {
	case "IN":
		test = p.list(left)
	case "BETWEEN":
		low := p.compare(">=", left, p.sum())
		p.expect("AND")
		high := p.compare("<=", left, p.sum())
		test = p.allOf(low, high)
	case "LIKE", "ILIKE":
		test = p.like(left, p.sum(), op == "ILIKE")
	default:
		if negated {
			p.unexpected("IN, BETWEEN or LIKE")
		}
		return left
	}
	return p.negateIf(test, negated)
}

// list reads the values after IN, and returns the condition that left equals one of them.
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
	return p.anyOf(terms...)
}

func (p *parser) sum() expr     { return p.leftAssociative(p.product, "+", "-") }
func (p *parser) product() expr { return p.leftAssociative(p.primary, "*", "/", "%") }

// leftAssociative reads operands joined by any of the symbols, and groups them from the left.
func (p *parser) leftAssociative(operand func() expr, symbols ...string) expr {
	e := operand()
	for {
		op := p.accept(symbols...)
		if op == "" {
			return e
		}
		e = p.arithmetic(op[0], e, operand())
	}
}

func (p *parser) primary() expr {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > record.MaxDepth {
		p.fail("%w", record.ErrTooDeep)
	}
	switch word := p.accept("(", "-", "+", "TRUE", "FALSE", "NULL", "NIL"); word {
	case "(":
		e := p.or()
		p.expect(")")
		return e
	case "-", "+":
		return p.arithmetic(word[0], constant(int64(0)), p.primary())
	case "TRUE", "FALSE":
		return constant(word == "TRUE")
	case "NULL", "NIL":
		return constant(nil)
	}

	t := p.token
	if t.kind == endToken || t.kind == symbolToken {
		p.unexpected("a field or a value")
		return constant(nil)
	}
	p.advance()
	switch {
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

// name returns the field that a word or a quoted name refers to. SQL keeps double quotes for names, but
// people write kind = "park". So on the right of a comparison, a quoted name is text unless a field has
// exactly that name.
func (p *parser) name(t token) expr {
	exact := slices.ContainsFunc(p.fields, func(f record.Field) bool { return f.Name == t.text })
	if t.kind == quotedToken && p.onRight && !exact {
		return constant(t.text)
	}
	i, err := record.FindField(p.fields, t.text)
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

// parseNumber returns an int64, a finite float64, or nil if s is neither.
func parseNumber(s string) any {
	if n, err := strconv.ParseInt(s, 10, 64); err == nil {
		return n
	}
	if x, err := strconv.ParseFloat(s, 64); err == nil && isFinite(x) {
		return x
	}
	return nil
}
