package where

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/polyq/polyq/loaders/internal/record"
)

// An exprType is the static type of an expression: what it is known to yield before any row is seen.
// Its value is how messages name it.
type exprType string

const (
	anyType    exprType = "anything" // NULL, or a JSON field
	numberType exprType = "a number"
	textType   exprType = "text"
	boolType   exprType = "true or false"
)

// An expr is a compiled expression.
type expr struct {
	eval     func(row []any) any // yields a value as record.NormalizeValue does, with nil for null
	typ      exprType
	name     string // for messages
	date     bool   // whether it is a field of dates
	constant bool   // whether it is a literal, whose eval needs no row
}

func constant(v any) expr {
	e := expr{eval: func([]any) any { return v }, typ: anyType, name: fmt.Sprint(v), constant: true}
	switch v.(type) {
	case string:
		e.typ = textType
		e.name = "'" + e.name + "'"
	case int64, float64:
		e.typ = numberType
	case bool:
		e.typ = boolType
	}
	return e
}

var fieldTypes = map[record.Type]exprType{
	record.String: textType,
	record.Date:   textType,
	record.Int:    numberType,
	record.Float:  numberType,
	record.Bool:   boolType,
	record.JSON:   anyType,
}

// field returns the expression for f, whose value is at index i of a row.
func field(i int, f record.Field) expr {
	return expr{typ: fieldTypes[f.Type], name: f.Name, date: f.Type == record.Date, eval: func(row []any) any {
		v, _ := record.NormalizeValue(row[i]) // a value of a type that it does not know counts as null
		return v
	}}
}

func condition(eval func([]any) any) expr {
	return expr{eval: eval, typ: boolType, name: "a condition"}
}

// checkType fails if e is known not to have the type want.
func (p *parser) checkType(e expr, want exprType) {
	if e.typ != want && e.typ != anyType {
		p.fail("%s is %s, where %s is needed", e.name, e.typ, want)
	}
}

// anyOf joins terms with OR, and allOf joins them with AND.
func (p *parser) anyOf(terms ...expr) expr { return p.shortCircuit(true, terms) }
func (p *parser) allOf(terms ...expr) expr { return p.shortCircuit(false, terms) }

// shortCircuit joins terms in SQL's three-valued logic. The result is decisive as soon as one term is.
// Failing that it is null if any term is null, and otherwise the opposite of decisive.
func (p *parser) shortCircuit(decisive bool, terms []expr) expr {
	if len(terms) == 1 {
		return terms[0]
	}
	for _, term := range terms {
		p.checkType(term, boolType)
	}
	return condition(func(row []any) any {
		var result any = !decisive
		for _, term := range terms {
			value, known := term.eval(row).(bool)
			if !known {
				result = nil
			} else if value == decisive {
				return decisive
			}
		}
		return result
	})
}

// negateIf returns NOT e if negated is true, and otherwise e.
func (p *parser) negateIf(e expr, negated bool) expr {
	if !negated {
		return e
	}
	p.checkType(e, boolType)
	return apply(e, boolType, func(b bool) any { return !b })
}

// apply returns an expression that yields f of e's value, or null if that value is not a T.
func apply[T any](e expr, result exprType, f func(T) any) expr {
	return expr{typ: result, name: "an expression", eval: func(row []any) any {
		if v, ok := e.eval(row).(T); ok {
			return f(v)
		}
		return nil
	}}
}

func isNull(e expr) expr { return condition(func(row []any) any { return e.eval(row) == nil }) }

// like returns "e LIKE pattern", in which % matches any text and _ matches any one character.
func (p *parser) like(e, pattern expr, ignoreCase bool) expr {
	p.checkType(e, textType)
	if !pattern.constant || pattern.typ != textType {
		p.fail("LIKE needs a pattern in quotes, such as 'Mill%%'")
		return e
	}
	flags := "(?s)" // a wildcard matches a line end too
	if ignoreCase {
		flags = "(?si)"
	}
	escaped := regexp.QuoteMeta(pattern.eval(nil).(string))
	body := strings.NewReplacer("%", ".*", "_", ".").Replace(escaped)
	re, err := regexp.Compile(flags + "^" + body + "$")
	if err != nil {
		p.fail("bad pattern %s: %w", pattern.name, err)
	}
	return apply(e, boolType, func(s string) any { return matchesPadded(re, s) })
}

// matchesPadded reports whether s matches as it is, or without the white space around it.
func matchesPadded(re *regexp.Regexp, s string) bool {
	trimmed := trimPadding(s)
	return re.MatchString(s) || trimmed != s && re.MatchString(trimmed)
}

// call returns the expression that applies the named function to e.
func (p *parser) call(function string, e expr) expr {
	switch strings.ToUpper(function) {
	case "LOWER":
		p.checkType(e, textType)
		return apply(e, textType, func(s string) any { return strings.ToLower(s) })
	case "UPPER":
		p.checkType(e, textType)
		return apply(e, textType, func(s string) any { return strings.ToUpper(s) })
	case "LENGTH":
		p.checkType(e, textType)
		return apply(e, numberType, func(s string) any { return int64(utf8.RuneCountInString(s)) })
	case "ABS":
		p.checkType(e, numberType)
		return apply(e, numberType, func(v any) any {
			if x, _ := toFloat(v); math.Signbit(x) {
				return calculate('-', int64(0), v)
			}
			return v
		})
	}
	p.fail("there is no function %s; there are LOWER, UPPER, LENGTH and ABS", function)
	return e
}
