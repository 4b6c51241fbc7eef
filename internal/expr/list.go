package expr

// This file takes apart the texts that hold expressions: lists, assignments, and conditions with arguments.

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
)

// Split divides a list at the commas that lie outside parentheses, brackets and quotes, and trims its items. An item may be
// the bare name of a field, with any characters, so a quote within a word, or one that is never closed, is no quote.
func Split(list string) (items []string) {
	start, depth := 0, 0
	for i := 0; i < len(list); i++ {
		switch list[i] {
		case '(', '[':
			depth++
		case ')', ']':
			depth = max(0, depth-1)
		case '\'', '"', '`':
			if before, _ := utf8.DecodeLastRuneInString(list[:i]); !unicode.IsLetter(before) && !unicode.IsDigit(before) {
				i += max(0, quotedLength(list[i:])-1)
			}
		case ',':
			if depth == 0 {
				items = append(items, strings.TrimSpace(list[start:i]))
				start = i + 1
			}
		}
	}
	return append(items, strings.TrimSpace(list[start:]))
}

// namePattern matches a word, or anything in double quotes or backquotes.
const namePattern = `([\pL\pN\pM_:]+|"(?:[^"]|"")+"|` + "`[^`]+`)"

var (
	named    = lazyRegexp(`(?is)^(.*\S)\s+AS\s+` + namePattern + `\s*$`)
	ordered  = lazyRegexp(`(?is)^(.*\S)\s+(ASC|DESC)\s*$`)
	assigned = lazyRegexp(`(?s)^\s*(?:` + namePattern + `|([^=<>!"'()\s][^=<>!]*?))\s*=\s*([^=\s].*)$`)
)

// lazyRegexp compiles a pattern at its first use, so that a program which never needs it starts no slower.
func lazyRegexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// CutName divides "EXPRESSION AS name". The name is empty if there is none. A field may itself have such a name, so look
// for that first.
func CutName(item string) (expression, name string) {
	if parts := named().FindStringSubmatch(item); parts != nil {
		return parts[1], Unquote(parts[2])
	}
	return item, ""
}

// CutOrder divides "EXPRESSION [ASC | DESC]". A field may itself have such a name, so look for that first.
func CutOrder(item string) (expression string, descending bool) {
	if parts := ordered().FindStringSubmatch(item); parts != nil {
		return parts[1], strings.EqualFold(parts[2], "DESC")
	}
	return item, false
}

// CutAssignment divides "NAME = EXPRESSION".
func CutAssignment(text string) (name, expression string, err error) {
	parts := assigned().FindStringSubmatch(text)
	if parts == nil {
		return "", "", misuse.Plainf("%.200q is not of the form NAME = EXPRESSION", text)
	}
	return Unquote(parts[1]) + parts[2], parts[3], nil
}

// Unquote returns a name without its quotes, and any other text as it is.
func Unquote(name string) string {
	if name == "" || !strings.ContainsAny(name[:1], "\"'`") || quotedLength(name) != len(name) {
		return name
	}
	quote := name[:1]
	return strings.ReplaceAll(name[1:len(name)-1], quote+quote, quote)
}

// Fill returns a text with a value in the place of each ? outside quotes. The value is written as one literal in
// parentheses, so whatever it holds, the text is parsed in the same way.
func Fill(text string, values []column.Value) (string, error) {
	var filled strings.Builder
	marks := 0
	for rest := text; rest != ""; {
		size := 1
		if strings.ContainsAny(rest[:1], "'\"`") {
			size = quotedLength(rest)
		}
		switch {
		case size == 0 || size > 1 && strings.HasPrefix(rest[size:], rest[:1]) && rest[0] != '`':
			return "", misuse.Plainf("in the condition %.200q: a quote is never closed", text)
		case rest[0] != '?':
			filled.WriteString(rest[:size])
		case marks < len(values):
			spelled, ok := spellLiteral(values[marks])
			if !ok {
				return "", misuse.Plainf("argument %d of the condition %.200q is not a finite number, text, a time, a bool or nil", marks+1, text)
			}
			filled.WriteString("(" + spelled + ")")
		}
		marks += oneIf(rest[0] == '?')
		rest = rest[size:]
	}
	if marks != len(values) {
		return "", misuse.Plainf("the condition %.200q has %d ?, and is given %d values", text, marks, len(values))
	}
	return filled.String(), nil
}

func spellLiteral(v column.Value) (string, bool) {
	switch {
	case v.Kind == column.IsNull:
		return "NULL", true
	case v.Kind == column.IsText:
		return "'" + strings.ReplaceAll(v.Text, "'", "''") + "'", true
	case v.Kind == column.IsInt && v.Int == math.MinInt64: // whose digits alone are no integer
		return fmt.Sprint(v.Int+1, " - 1"), true
	}
	return string(v.AppendText(nil)), v.Kind != column.IsJSON && column.IsFinite(v.Float)
}
