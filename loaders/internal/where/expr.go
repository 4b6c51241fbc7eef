package where

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A class is what an expression is known to yield before any row is seen.
type class string

const (
	anything class = "anything"
	number   class = "a number"
	text     class = "text"
	truth    class = "true or false"
)

// An expr yields nil, a string, an int64, a float64 or a bool.
type expr struct {
	eval     func(row []any) any
	class    class
	name     string // for messages
	constant bool
}

func constant(v any) expr {
	e := expr{eval: func([]any) any { return v }, class: anything, name: fmt.Sprint(v), constant: true}
	switch v.(type) {
	case string:
		e.class, e.name = text, "'"+e.name+"'"
	case int64, float64:
		e.class = number
	case bool:
		e.class = truth
	}
	return e
}

var classes = map[record.Type]class{
	record.String: text, record.Date: text, record.Int: number, record.Float: number, record.Bool: truth, record.JSON: anything,
}

func field(i int, f record.Field) expr {
	return expr{class: classes[f.Type], name: f.Name, eval: func(row []any) any {
		v, _ := record.Plain(row[i]) // what cannot be made plain is null
		return v
	}}
}

func condition(eval func([]any) any) expr { return expr{eval: eval, class: truth, name: "a condition"} }

func (p *parser) need(e expr, want class) {
	if e.class != want && e.class != anything {
		p.fail("%s is %s, where %s is needed", e.name, e.class, want)
	}
}

// logical is OR if true decides it, and AND if false does.
func (p *parser) logical(decisive bool, terms ...expr) expr {
	if len(terms) == 1 {
		return terms[0]
	}
	for _, term := range terms {
		p.need(term, truth)
	}
	return condition(func(row []any) any {
		var result any = !decisive
		for _, term := range terms {
			if b, known := term.eval(row).(bool); !known {
				result = nil
			} else if b == decisive {
				return decisive
			}
		}
		return result
	})
}

func (p *parser) negate(e expr, negated bool) expr {
	if !negated {
		return e
	}
	p.need(e, truth)
	return apply(e, truth, func(b bool) any { return !b })
}

// apply yields f of e's value, or null if that is not a T.
func apply[T any](e expr, result class, f func(T) any) expr {
	return expr{class: result, name: "an expression", eval: func(row []any) any {
		if v, ok := e.eval(row).(T); ok {
			return f(v)
		}
		return nil
	}}
}

func isNull(e expr) expr { return condition(func(row []any) any { return e.eval(row) == nil }) }

func (p *parser) like(e, pattern expr, anyCase bool) expr {
	if p.need(e, text); !pattern.constant || pattern.class != text {
		p.fail("LIKE needs a pattern in quotes, such as 'Mill%%'")
		return e
	}
	flags := "(?s)"
	if anyCase {
		flags = "(?si)"
	}
	wild := strings.NewReplacer("%", ".*", "_", ".").Replace(regexp.QuoteMeta(pattern.eval(nil).(string)))
	re, err := regexp.Compile(flags + "^" + wild + "$")
	if err != nil {
		p.fail("bad pattern %s: %w", pattern.name, err)
	}
	return apply(e, truth, func(s string) any { return re.MatchString(s) })
}

func (p *parser) call(function string, e expr) expr {
	switch strings.ToUpper(function) {
	case "LOWER":
		p.need(e, text)
		return apply(e, text, func(s string) any { return strings.ToLower(s) })
	case "UPPER":
		p.need(e, text)
		return apply(e, text, func(s string) any { return strings.ToUpper(s) })
	case "LENGTH":
		p.need(e, text)
		return apply(e, number, func(s string) any { return int64(utf8.RuneCountInString(s)) })
	case "ABS":
		p.need(e, number)
		return apply(e, number, func(v any) any {
			if x, _ := toFloat(v); math.Signbit(x) {
				return calculate('-', int64(0), v)
			}
			return v
		})
	}
	p.fail("there is no function %s; there are LOWER, UPPER, LENGTH and ABS", function)
	return e
}
