package expr

// This file is a recursive-descent parser. There is a method for each rule of this grammar, in which the loosest binding
// comes first:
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

import (
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
)

// Limits on a condition, far above real use.
const (
	maxLength = 1 << 20
	maxDepth  = 100
)

func parse(text string, fields []column.Field) (*Condition, error) {
	if len(text) > maxLength {
		return nil, misuse.Limitf("the condition is longer than 1 MiB")
	}
	source := strings.TrimSpace(text)
	p := &parser{source: source, rest: source, fields: fields}
	p.advance()
	whole := p.or()
	if p.kind != endToken {
		p.unexpected("AND, OR or a comparison")
	}
	root := p.predicate(whole)
	return &Condition{text, root, p.columns}, p.err
}

// A parser compiles one condition.
type parser struct {
	token          // the next token, which has not been accepted yet
	source  string // the whole condition
	rest    string // what follows the token
	fields  []column.Field
	depth   int   // how deeply the current expression is nested
	onRight bool  // whether this is the right side of a comparison, where "x" may be text
	err     error // the first error
	columns []int // see Condition
}

// fail keeps the first error and skips to the end, so that every loop stops.
func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = misuse.Plainf(format, args...)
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
		return p.compare(operators[op], left, p.sum())
	}
	if p.accept("IS") != "" {
		negated := p.accept("NOT") != ""
		p.expect("NULL")
		return p.negateIf(condition(&isNull{left}), negated)
	}
	negated := p.accept("NOT") != ""
	var test expr
	switch op := p.accept("IN", "BETWEEN", "LIKE", "ILIKE"); op {
	case "IN":
		test = p.list(left)
	case "BETWEEN":
		low := p.compare(operators[">="], left, p.sum())
		p.expect("AND")
		high := p.compare(operators["<="], left, p.sum())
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
	terms := []expr{p.compare(equal, left, p.sum())}
	for p.accept(",") != "" {
		terms = append(terms, p.compare(equal, left, p.sum()))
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
	if p.depth > maxDepth {
		p.fail("%w", misuse.Limitf("nested more than %d levels deep", maxDepth))
	}
	switch word := p.accept("(", "-", "+", "TRUE", "FALSE", "NULL", "NIL"); word {
	case "(":
		e := p.or()
		p.expect(")")
		return e
	case "-", "+":
		return p.arithmetic(word[0], literal(column.IntValue(0)), p.primary())
	case "TRUE", "FALSE":
		return literal(column.BoolValue(word == "TRUE"))
	case "NULL", "NIL":
		return literal(column.Value{})
	}

	t := p.token
	if t.kind == endToken || t.kind == symbolToken {
		p.unexpected("a field or a value")
		return literal(column.Value{})
	}
	p.advance()
	switch {
	case t.kind == numberToken:
		return literal(withDigits(parseNumber(t.text), t.text))
	case t.kind == stringToken:
		return literal(column.TextValue(t.text))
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
	exact := slices.ContainsFunc(p.fields, func(f column.Field) bool { return f.Name == t.text })
	if t.kind == quotedToken && p.onRight && !exact {
		return literal(column.TextValue(t.text))
	}
	i, err := column.Find(p.fields, t.text)
	switch {
	case err == nil:
		return p.field(i)
	case p.onRight:
		p.fail("%w. If it is text, write '%s'", err, t.text)
	default:
		p.fail("%w", err)
	}
	return literal(column.Value{})
}

// field returns the expression for one of the fields, and notes that the condition reads it.
func (p *parser) field(i int) expr {
	slot := slices.Index(p.columns, i)
	if slot < 0 {
		slot = len(p.columns)
		p.columns = append(p.columns, i)
	}
	f := &field{p.fields[i], slot}
	return expr{value: f.value, field: f, typ: plainTypes[f.Plain().Type], name: f.Name, decimal: f.Type == column.Decimal}
}
