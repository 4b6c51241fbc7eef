package expr

import (
	"unicode"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/column"
)

// like returns the expression "x LIKE pattern". It is true of text that matches as it is, or without its padding.
func (p *parser) like(x, pattern expr, ignoreCase bool) expr {
	p.checkType(x, textType)
	switch {
	case pattern.constant == nil || pattern.constant.Kind != column.IsText:
		p.fail("LIKE needs a pattern in quotes, such as 'Mill%%'")
		return x
	case !utf8.ValidString(pattern.constant.Text):
		p.fail("bad pattern %s: invalid UTF-8", pattern.name)
	}
	l := &like{[]rune(pattern.constant.Text), ignoreCase}
	return condition(testOfValues(x.vector, func(v *column.Value) truth {
		if v.Kind != column.IsText {
			return unknown
		}
		trimmed := trimPadding(v.Text)
		return truthOf(l.matches(v.Text) || len(trimmed) < len(v.Text) && l.matches(trimmed))
	}))
}

type like struct {
	pattern    []rune // % matches any text, and _ any one character
	ignoreCase bool
}

// matches lets each % match as little as it can. After a mismatch only the latest % need take more, since whatever an
// earlier one could take, that one can take instead.
func (l *like) matches(s string) bool {
	pattern := l.pattern
	var retryPattern []rune // what follows the latest %
	var retryText string    // and the text that it was last tried on
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case len(pattern) == 1 && pattern[0] == '%':
			return true
		case len(pattern) > 0 && pattern[0] == '%':
			pattern = pattern[1:]
			retryPattern, retryText = pattern, s
		case len(pattern) > 0 && (pattern[0] == r || pattern[0] == '_' || l.ignoreCase && differInCase(pattern[0], r)):
			pattern, s = pattern[1:], s[size:]
		case retryPattern == nil:
			return false
		default:
			_, size = utf8.DecodeRuneInString(retryText)
			retryText = retryText[size:]
			pattern, s = retryPattern, retryText
		}
	}
	for len(pattern) > 0 && pattern[0] == '%' {
		pattern = pattern[1:]
	}
	return len(pattern) == 0
}

// differInCase reports whether b is a in another letter case.
func differInCase(a, b rune) bool {
	for other := unicode.SimpleFold(a); other != a; other = unicode.SimpleFold(other) {
		if other == b {
			return true
		}
	}
	return false
}
