package expr

// This file has the functions of text. They count characters, not bytes. One that makes new text appends it to the
// evaluation's buffer, which is used again for the next row.

import (
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
)

// maxMade is how many bytes of text the functions of one expression may make for a row.
const maxMade = 16 << 20

var errTooMuchText = misuse.Limitf("it makes more than 16 MiB of text")

// makeText returns the text that a function appends, which is about so many bytes.
func (e *evaluation) makeText(row int, bytes int64, appendTo func([]byte) []byte) column.Value {
	if e.madeFor != row {
		e.made, e.madeFor = e.made[:0], row
	}
	start := len(e.made)
	if bytes > int64(maxMade-start) {
		return e.fail(row, errTooMuchText)
	}
	if e.failure != nil { // the work is lost, and may be long
		return column.Value{}
	}
	e.made = appendTo(e.made)
	text := e.made[start:]
	return column.TextValue(unsafe.String(unsafe.SliceData(text), len(text)))
}

// spell returns a value that is not null as text.
func (e *evaluation) spell(row int, v column.Value) column.Value {
	if v.Kind == column.IsText || v.Kind == column.IsJSON {
		return column.TextValue(v.Text)
	}
	return e.makeText(row, 0, v.AppendText)
}

var lower, upper = eachLetter(unicode.ToLower), eachLetter(unicode.ToUpper)

func eachLetter(change func(rune) rune) kernel {
	return func(e *evaluation, row int, s, _, _ column.Value) column.Value {
		return e.makeText(row, int64(len(s.Text)), func(b []byte) []byte {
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

func length(_ *evaluation, _ int, s, _, _ column.Value) column.Value {
	return column.IntValue(characters(s.Text))
}

func trim(_ *evaluation, _ int, s, unwanted, _ column.Value) column.Value {
	if unwanted.Kind == column.IsNull {
		return column.TextValue(trimPadding(s.Text))
	}
	return column.TextValue(strings.Trim(s.Text, unwanted.Text))
}

// substring counts from 1, or back from -1 at the end. A negative length takes the characters before the start.
func substring(_ *evaluation, _ int, s, start, length column.Value) column.Value {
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

func replace(e *evaluation, row int, s, old, with column.Value) column.Value {
	matches := int64(strings.Count(s.Text, old.Text))
	if old.Text == "" || matches == 0 {
		return s
	}
	size := int64(len(s.Text)) + matches*int64(len(with.Text)-len(old.Text))
	return e.makeText(row, size, func(b []byte) []byte {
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
func padLeft(e *evaluation, row int, v, length, fill column.Value) column.Value {
	if fill.Kind == column.IsNull {
		fill.Text = " "
	}
	s, _ := cutAfter(e.spell(row, v).Text, countOf(length))
	missing := countOf(length) - characters(s)
	if missing <= 0 || fill.Text == "" {
		return column.TextValue(s)
	}
	copies := missing / characters(fill.Text)
	last, _ := cutAfter(fill.Text, missing%characters(fill.Text))
	return e.makeText(row, copies*int64(len(fill.Text))+int64(len(last)+len(s)), func(b []byte) []byte {
		for range copies {
			b = append(b, fill.Text...)
		}
		return append(append(b, last...), s...)
	})
}

// concat joins the texts of any values. A null adds nothing.
func concat(_ *parser, arguments []expr) expr {
	return computed(column.String, func(e *evaluation, row int) column.Value {
		values := make([]column.Value, 0, 8) // on the stack, unless there are more
		var size int64
		for i := range arguments {
			values = append(values, arguments[i].sure(e, row))
			size += int64(len(values[i].Text))
		}
		return e.makeText(row, size, func(b []byte) []byte {
			for _, v := range values {
				b = v.AppendText(b)
			}
			return b
		})
	})
}
