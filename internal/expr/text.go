package expr

// This file has the functions of text. They count characters, not bytes.

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/column"
)

// spell returns a value that is not null as text.
func (e *evaluation) spell(v *column.Value) column.Value {
	if v.Kind == column.IsText || v.Kind == column.IsJSON {
		return column.TextValue(v.Text)
	}
	return e.makeText(0, v.AppendText)
}

var lower, upper = eachLetter(unicode.ToLower), eachLetter(unicode.ToUpper)

func eachLetter(change func(rune) rune) kernel {
	return func(e *evaluation, s, _, _ *column.Value) column.Value {
		return e.makeText(int64(len(s.Text)), func(b []byte) []byte {
			for _, r := range s.Text {
				b = utf8.AppendRune(b, change(r))
			}
			return b
		})
	}
}

func characters(s string) int64 { return int64(utf8.RuneCountInString(s)) }

// cutAfter divides text after so many characters, or at its end.
func cutAfter(s string, n int64) (before, after string) {
	for at := range s {
		if n <= 0 {
			return s[:at], s[at:]
		}
		n--
	}
	return s, ""
}

func length(_ *evaluation, s, _, _ *column.Value) column.Value {
	return column.IntValue(characters(s.Text))
}

func trim(_ *evaluation, s, unwanted, _ *column.Value) column.Value {
	if unwanted.Kind == column.IsNull {
		return column.TextValue(trimPadding(s.Text))
	}
	return column.TextValue(strings.Trim(s.Text, unwanted.Text))
}

// substring counts from 1, or back from -1 at the end. A negative length takes the characters before the start.
func substring(_ *evaluation, s, start, length *column.Value) column.Value {
	first := countOf(start) - 1
	if first < -1 {
		first += characters(s.Text) + 1
	}
	end := int64(len(s.Text))
	if length.Kind != column.IsNull {
		other := first + countOf(length)
		first, end = min(first, other), max(first, other)
	}
	head, _ := cutAfter(s.Text, end)
	_, part := cutAfter(head, first)
	return column.TextValue(part)
}

func replace(e *evaluation, s, old, with *column.Value) column.Value {
	matches := int64(strings.Count(s.Text, old.Text))
	if old.Text == "" || matches == 0 {
		return *s
	}
	size := int64(len(s.Text)) + matches*int64(len(with.Text)-len(old.Text))
	return e.makeText(size, func(b []byte) []byte {
		rest := s.Text
		for range matches {
			var before string
			before, rest, _ = strings.Cut(rest, old.Text)
			b = append(append(b, before...), with.Text...)
		}
		return append(b, rest...)
	})
}

// padLeft fills text up to a length, with spaces by default. Longer text is cut to that length, as in PostgreSQL.
func padLeft(e *evaluation, v, length, given *column.Value) column.Value {
	fill := " "
	if given.Kind != column.IsNull {
		fill = given.Text
	}
	s, _ := cutAfter(e.spell(v).Text, countOf(length))
	missing := countOf(length) - characters(s)
	if missing <= 0 || fill == "" {
		return column.TextValue(s)
	}
	copies := missing / characters(fill)
	last, _ := cutAfter(fill, missing%characters(fill))
	return e.makeText(copies*int64(len(fill))+int64(len(last)+len(s)), func(b []byte) []byte {
		for range copies {
			b = append(b, fill...)
		}
		return append(append(b, last...), s...)
	})
}

// concat joins the texts of any values. A null adds nothing.
func concat(_ *parser, arguments []expr) expr {
	return computed(column.String, func(e *evaluation, rows []int, out []column.Value) {
		parts := make([][]column.Value, len(arguments))
		for i := range arguments {
			parts[i] = e.values(arguments[i].sure, rows)
		}
		for i := range out {
			var size int64
			for _, part := range parts {
				size += int64(len(part[i].Text))
			}
			out[i] = e.makeText(size, func(b []byte) []byte {
				for _, part := range parts {
					b = part[i].AppendText(b)
				}
				return b
			})
		}
		e.release(parts...)
	})
}
