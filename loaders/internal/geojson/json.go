package geojson

import (
	"bytes"
	"encoding/json"
	"iter"
	"math"
	"strconv"
	"unicode/utf8"
	"unsafe"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// This file is the JSON half of the decoder: a recursive-descent parser that works in place on the text
// of one feature, so that coordinates go straight into points.
//
// Its methods return no errors. The first error stays in d.err, and the text is cut off where it was
// found. From then on every method sees the end of the text, so every loop ends, and the caller need
// check d.err only once. What a method returns after an error means nothing.
//
// An array is read like this:
//
//	for ok := d.enter('[', ']'); ok; ok = d.more(']') {
//		// read one element
//	}

// fail records err and cuts the text off at the current position, unless there is an error already.
func (d *decoder) fail(err error) {
	if d.err == nil {
		d.err = err
		d.text = d.text[:d.pos]
	}
}

func (d *decoder) unexpected(want string) {
	if d.err == nil {
		d.fail(syntaxError(d.text[d.pos:], want))
	}
}

// syntaxError says what was expected, and quotes the start of rest, which was found instead.
func syntaxError(rest []byte, want string) error {
	const maxQuoted = 20
	if len(rest) == 0 {
		return record.Corrupt("expected %s, but the text ends", want)
	}
	rest = rest[:min(len(rest), maxQuoted)]
	line, _, _ := bytes.Cut(rest, []byte{'\n'})
	return record.Corrupt("expected %s at %q", want, line)
}

// peek moves past white space and returns the next byte without consuming it, or 0 at the end.
func (d *decoder) peek() byte {
	for ; d.pos < len(d.text); d.pos++ {
		if c := d.text[d.pos]; c > ' ' {
			return c
		}
	}
	return 0
}

// accept consumes c if it comes next, and reports whether it did.
func (d *decoder) accept(c byte) bool {
	if d.peek() != c {
		return false
	}
	d.pos++
	return true
}

func (d *decoder) expect(c byte) {
	if !d.accept(c) {
		d.unexpected(strconv.Quote(string(c)))
	}
}

// acceptWord is accept for several bytes.
func (d *decoder) acceptWord(w string) bool {
	if d.peek() != w[0] || !bytes.HasPrefix(d.text[d.pos:], []byte(w)) {
		return false
	}
	d.pos += len(w)
	return true
}

// enter starts an array or object and reports whether it has an element.
func (d *decoder) enter(opening, closing byte) bool {
	d.expect(opening)
	return !d.accept(closing) && d.err == nil
}

// more consumes the comma or closing bracket after an element, and reports whether another follows.
func (d *decoder) more(closing byte) bool {
	if d.accept(',') {
		return true
	}
	if !d.accept(closing) {
		d.unexpected(`"," or "` + string(closing) + `"`)
	}
	return false
}

// members yields the name of each member of an object. The loop's body must read or skip the value.
func (d *decoder) members() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for ok := d.enter('{', '}'); ok; ok = d.more('}') {
			name := d.stringBytes()
			d.expect(':')
			if !yield(name) {
				return
			}
		}
	}
}

// stringBytes reads a string, and copies it only if it has escapes.
func (d *decoder) stringBytes() []byte {
	if d.peek() != '"' {
		d.unexpected("a string")
		return nil
	}
	end := stringEnd(d.text, d.pos)
	if end == incomplete {
		d.pos = len(d.text)
		d.unexpected("a closing quote")
		return nil
	}
	quoted := d.text[d.pos:end]
	if bytes.IndexByte(quoted, '\\') < 0 || !utf8.Valid(quoted) { // Unmarshal would hide bytes that are not UTF-8
		d.pos = end
		return quoted[1 : len(quoted)-1]
	}
	var s string
	if json.Unmarshal(quoted, &s) != nil {
		d.unexpected("a string with valid escapes")
		return nil
	}
	d.pos = end
	return []byte(s)
}

// acceptNonFinite accepts the words that Python and GDAL write for numbers that JSON lacks.
func (d *decoder) acceptNonFinite() bool {
	return d.acceptWord("NaN") || d.acceptWord("Infinity") || d.acceptWord("-Infinity")
}

// acceptLiteral accepts any value that is written as a bare word.
func (d *decoder) acceptLiteral() bool {
	return d.acceptWord("null") || d.acceptWord("true") || d.acceptWord("false") || d.acceptNonFinite()
}

// skip moves past any value, and checks its syntax.
func (d *decoder) skip() {
	d.depth++
	if d.depth > record.MaxDepth {
		d.fail(record.ErrTooDeep)
	}
	switch d.peek() {
	case '{':
		for range d.members() {
			d.skip()
		}
	case '[':
		for ok := d.enter('[', ']'); ok; ok = d.more(']') {
			d.skip()
		}
	case '"':
		d.stringBytes()
	default:
		_, n := text.Float(d.text[d.pos:])
		d.pos += n
		if n == 0 && !d.acceptLiteral() {
			d.unexpected("a value")
		}
	}
	d.depth--
}

// skipUnchecked is a quicker skip that does not check what is inside an array or object.
func (d *decoder) skipUnchecked() {
	if c := d.peek(); c == '{' || c == '[' {
		if end := valueEnd(d.text, d.pos); end != incomplete {
			d.pos = end
			return
		}
	}
	d.skip()
}

// value reads an attribute value, which holds until the next, and its kind. NaN is null. Text may not be UTF-8.
func (d *decoder) value() (column.Value, record.Kinds) {
	switch c := d.peek(); {
	case c == '"':
		return column.TextValue(view(d.stringBytes())), record.HasText
	case '0' <= c && c <= '9':
	case c == '{' || c == '[':
		return d.nested(), record.HasJSON
	case d.acceptWord("true"):
		return column.BoolValue(true), record.HasBool
	case d.acceptWord("false"):
		return column.BoolValue(false), record.HasBool
	case d.acceptWord("Infinity"):
		return column.FloatValue(math.Inf(1)), record.HasFloat
	case d.acceptWord("-Infinity"):
		return column.FloatValue(math.Inf(-1)), record.HasFloat
	case d.acceptWord("null"), d.acceptWord("NaN"):
		return column.Value{}, 0
	}
	return d.number()
}

// nested reads an array or object and returns its text without white space.
func (d *decoder) nested() column.Value {
	start := d.pos
	d.skip()
	d.compacted.Reset()
	if err := json.Compact(&d.compacted, d.text[start:d.pos]); err != nil {
		d.fail(record.Corrupt("in a nested property: %w", err))
	}
	return column.Value{Kind: column.IsJSON, Text: view(d.compacted.Bytes())}
}

func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// number reads a number as a float64 if it has a point or an exponent, and otherwise as an int64. One
// that is too large for its type is kept as JSON text, so that no digit is lost.
func (d *decoder) number() (column.Value, record.Kinds) {
	x, n := text.Float(d.text[d.pos:])
	literal := d.text[d.pos : d.pos+n]
	if n == 0 || hasForbiddenPrefix(literal) {
		d.unexpected("a value")
		return column.Value{}, 0
	}
	d.pos += n
	if x != math.Trunc(x) {
		return column.FloatValue(x), record.HasFloat
	}
	if bytes.ContainsAny(literal, ".eE") && !math.IsInf(x, 0) {
		return column.FloatValue(x), record.HasFloat
	}
	if integer, err := strconv.ParseInt(string(literal), 10, 64); err == nil {
		return column.IntValue(integer), record.IntKind(integer)
	}
	if !json.Valid(literal) {
		d.fail(syntaxError(literal, "a number"))
	}
	return column.Value{Kind: column.IsJSON, Text: string(literal)}, record.HasJSON
}

// hasForbiddenPrefix reports whether a number starts with a plus sign or a leading zero, which
// text.Float reads but JSON does not allow.
func hasForbiddenPrefix(number []byte) bool {
	if number[0] == '-' {
		number = number[1:]
	}
	leadingZero := len(number) > 1 && number[0] == '0' && '0' <= number[1] && number[1] <= '9'
	return leadingZero || number[0] == '+'
}
