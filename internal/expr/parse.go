package expr

// This file is a recursive-descent parser. There is a method for each rule of this grammar, in which the loosest binding
// comes first:
//
//	or         = and {"OR" and}
//	and        = not {"AND" not}
//	not        = {"NOT"} comparison
//	comparison = sum [operator sum | "IS" ["NOT"] ("NULL" | "DISTINCT" "FROM" sum) | ["NOT"] test]
//	    test   = "IN" list | "BETWEEN" sum "AND" sum | ("LIKE" | "ILIKE") sum
//	list       = "(" sum {"," sum} ")"
//	sum        = product {("+" | "-") product}
//	product    = primary {("*" | "/" | "%") primary}
//	primary    = "(" or ")" | ("+" | "-") primary | literal | choice | call | name {"." name}
//	choice     = "CASE" [or] "WHEN" or "THEN" or {"WHEN" or "THEN" or} ["ELSE" or] "END"
//	call       = "CAST" "(" or "AS" type ")" | function "(" [or {"," or}] ")"
//
// A word is a keyword or a function only where it stands as one, so a field may be called end or year.
// Keywords may be in any letter case. ||, &&, ! and NIL stand for OR, AND, NOT and the literal NULL,
// and a list may be in square brackets.

import (
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
)

// Limits on a text, far above real use.
const (
	maxLength = 1 << 20
	maxDepth  = 100
	maxSteps  = 1 << 22
)

// A parser compiles one text.
type parser struct {
	program           // what it has found that the text reads
	token             // the next token, which has not been accepted yet
	source     string // the whole text, trimmed
	rest       string // what follows the token
	fields     []column.Field
	depth      int   // how deeply the current expression is nested
	steps      int   // how many operands a row may take to work out
	reads      []int // the slot of each field that it has read, in turn
	measurings int   // how many calls of a measure it has read
	onRight    bool  // whether this is the right side of a comparison, where "x" may be text
	err        error // the first error
}

// newParser returns the parser of a text, which messages call by a noun.
func newParser(noun, text string, fields []column.Field) *parser {
	source := strings.TrimSpace(text)
	p := &parser{program: program{noun: noun, given: text}, source: source, rest: source, fields: fields}
	if len(text) > maxLength {
		p.fail("%w", misuse.Limitf("the %s is longer than 1 MiB", noun))
	}
	p.advance()
	return p
}

// whole reads all of the text. If more follows an expression, the error says what could have.
func (p *parser) whole(continuations string) expr {
	e := p.or()
	if p.kind != endToken {
		p.unexpected(continuations)
	}
	return e
}

// again returns an operand for one more use, in which it is worked out again. Such uses may be nested, and then multiply.
func (p *parser) again(x expr) expr {
	p.steps += x.steps
	if p.steps > maxSteps {
		p.fail("%w", misuse.Limitf("it takes more than %d steps for a row", maxSteps))
	}
	return x
}

// counted reads an operand that may be given to again, and notes which fields it reads.
func (p *parser) counted(operand func() expr) expr {
	steps, reads := p.steps, len(p.reads)
	x := operand()
	x.steps, x.reads = p.steps-steps, p.reads[reads:]
	return x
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
		if terms[0].typ == textType {
			p.fail("%s is text, where true or false is needed; to join texts, use CONCAT", terms[0].name)
		}
		terms = append(terms, p.and())
	}
	return p.anyOf(terms...)
}

func (p *parser) and() expr {
	var terms, unmeasured []expr
	for more := true; more; more = p.accept("AND", "&&") != "" {
		before := p.measurings
		term := p.not()
		terms = append(terms, term)
		if p.measurings == before {
			unmeasured = append(unmeasured, term)
		}
	}
	all := p.allOf(terms...)
	if 0 < len(unmeasured) && len(unmeasured) < len(terms) {
		all.unmeasured = p.predicate(p.allOf(unmeasured...))
	}
	return all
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

	left := p.counted(p.sum)
	p.onRight = true
	if op := p.accept("=", "==", "<>", "!=", "<", "<=", ">", ">="); op != "" {
		return p.compare(operators[op], left, p.counted(p.sum))
	}
	if p.accept("IS") != "" {
		negated := p.accept("NOT") != ""
		if p.accept("DISTINCT") != "" {
			p.expect("FROM")
			return p.negateIf(p.distinct(left, p.sum()), negated)
		}
		p.expect("NULL")
		return p.negateIf(condition(&isNull{left}), negated)
	}
	negated := p.accept("NOT") != ""
	var test expr
	switch op := p.accept("IN", "BETWEEN", "LIKE", "ILIKE"); op {
	case "IN":
		test = p.list(left)
	case "BETWEEN":
		low := p.compare(operators[">="], left, p.counted(p.sum))
		p.expect("AND")
		high := p.compare(operators["<="], p.again(left), p.counted(p.sum))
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
		terms = append(terms, p.compare(equal, p.again(left), p.sum()))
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
	p.steps++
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
	case t.kind == wordToken && strings.EqualFold(t.text, "CASE") && p.beginsChoice():
		return p.choice()
	case t.kind == wordToken && p.accept("(") != "":
		return p.call(strings.ToUpper(t.text))
	case p.kind == symbolToken && p.text == ".":
		return p.path(t)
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

// field returns the expression for one of the fields, and notes that the text reads it.
func (p *parser) field(i int) expr {
	slot := slices.Index(p.columns, i)
	if slot < 0 {
		slot = len(p.columns)
		p.columns = append(p.columns, i)
	}
	p.reads = append(p.reads, slot)
	f := &field{p.fields[i], slot}
	x := storedAs(f.Field, f.values)
	x.field = f
	x.name = f.Name
	x.decimal = f.Type == column.Decimal
	return x
}
