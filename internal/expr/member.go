package expr

// A nested value is a JSON text, and a.b is the member b of the object a. It is null if there is no such member.

import (
	"strings"

	"github.com/polyq/polyq/internal/column"
)

// path reads the names that follow a first one, each after a point. The name of a field may have points too, so the field is
// the longest run of them that names one.
func (p *parser) path(first token) expr {
	names := []string{first.text}
	for p.accept(".") != "" && len(names) <= maxDepth {
		if p.kind != wordToken && p.kind != quotedToken {
			p.unexpected("the name of a member")
		}
		names = append(names, p.text)
		p.advance()
	}
	var err error
	for n := len(names); n > 0; n-- {
		var i int
		if i, err = column.Find(p.fields, strings.Join(names[:n], ".")); err == nil {
			return p.members(p.field(i), names[n:])
		}
	}
	p.fail("%w", err)
	return literal(column.Value{})
}

// members returns the expression that goes down into x by some names. A format without nested values has them as text.
func (p *parser) members(x expr, names []string) expr {
	if len(names) == 0 {
		return x
	}
	if !x.is(column.JSON) && !x.is(column.String) {
		p.fail("%s is %s, and has no member %s", x.name, x.stored.Type, names[0])
	}
	result := p.unary(x, column.JSON, func(_ *evaluation, v, _, _ *column.Value) column.Value {
		text := v.Text
		for _, name := range names {
			text = member(text, name)
		}
		return jsonValue(text)
	})
	result.name = x.name + "." + strings.Join(names, ".")
	return result
}

// member returns the text of an object's first member of a name, or "".
func member(object, name string) string {
	rest, more := strings.CutPrefix(strings.TrimSpace(object), "{")
	for more {
		var key, value string
		key, rest = cutJSON(rest)
		value, rest = cutJSON(strings.TrimPrefix(rest, ":"))
		if k := jsonValue(key); k.Kind == column.IsText && k.Text == name {
			return value
		}
		rest, more = strings.CutPrefix(rest, ",")
	}
	return ""
}

// cutJSON divides text after the value that it starts with.
func cutJSON(s string) (value, rest string) {
	depth, quoted := 0, false
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{' || c == '[':
			depth++
		case depth == 0 && (c == ',' || c == ':' || c == '}' || c == ']'):
			return strings.TrimSpace(s[:i]), s[i:]
		case c == '}' || c == ']':
			depth--
		}
	}
	return "", ""
}

// jsonValue is column.ParseJSON, with null for what is malformed. The usual values take no memory.
func jsonValue(text string) column.Value {
	switch {
	case text == "" || text == "null":
		return column.Value{}
	case len(text) >= 2 && text[0] == '"' && strings.IndexAny(text[1:], `"\`) == len(text)-2:
		return column.TextValue(text[1 : len(text)-1])
	case text[0] == '-' || '0' <= text[0] && text[0] <= '9':
		return parseNumber(text)
	}
	v, _ := column.ParseJSON([]byte(text))
	return v
}
