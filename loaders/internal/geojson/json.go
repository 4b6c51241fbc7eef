package geojson

import (
	"bytes"
	"encoding/json"
	"iter"
	"math"
	"strconv"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// fail keeps the first error. Once there is one, peek sees only the end of the text, and so every
// loop ends.
func (d *decoder) fail(err error) {
	if d.err == nil {
		d.err, d.b = err, d.b[:d.i]
	}
}

func (d *decoder) unexpected(want string) {
	if d.err == nil {
		d.fail(syntaxError(d.b[d.i:], want))
	}
}

func syntaxError(rest []byte, want string) error {
	if len(rest) == 0 {
		return record.Corrupt("expected %s, but the text ends", want)
	}
	rest, _, _ = bytes.Cut(rest[:min(len(rest), 20)], []byte{'\n'})
	return record.Corrupt("expected %s at %q", want, rest)
}

// peek returns the next byte that is not white space, or 0 at the end.
func (d *decoder) peek() byte {
	for ; d.i < len(d.b); d.i++ {
		if c := d.b[d.i]; c > ' ' {
			return c
		}
	}
	return 0
}

func (d *decoder) accept(c byte) bool {
	if d.peek() != c {
		return false
	}
	d.i++
	return true
}

func (d *decoder) expect(c byte) {
	if !d.accept(c) {
		d.unexpected(strconv.Quote(string(c)))
	}
}

func (d *decoder) word(w string) bool {
	if d.peek() != w[0] || !bytes.HasPrefix(d.b[d.i:], []byte(w)) {
		return false
	}
	d.i += len(w)
	return true
}

// enter starts an array or object and reports whether it has an element.
func (d *decoder) enter(opening, closing byte) bool {
	d.expect(opening)
	return !d.accept(closing) && d.err == nil
}

// more reports whether another element follows.
func (d *decoder) more(closing byte) bool {
	if d.accept(',') {
		return true
	}
	if !d.accept(closing) {
		d.unexpected(`"," or "` + string(closing) + `"`)
	}
	return false
}

// members yields the names of an object. The caller reads each value.
func (d *decoder) members() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for ok := d.enter('{', '}'); ok; ok = d.more('}') {
			name := d.stringBytes()
			if d.expect(':'); !yield(name) {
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
	end := stringEnd(d.b, d.i)
	if end == short {
		d.i = len(d.b)
		d.unexpected("a closing quote")
		return nil
	}
	quoted := d.b[d.i:end]
	if bytes.IndexByte(quoted, '\\') < 0 {
		d.i = end
		return quoted[1 : len(quoted)-1]
	}
	var s string
	if json.Unmarshal([]byte(d.utf8(quoted)), &s) != nil {
		d.unexpected("a string with valid escapes")
		return nil
	}
	d.i = end
	return []byte(s)
}

func (d *decoder) utf8(b []byte) string {
	s, guessed := text.String(b, nil)
	if guessed {
		d.warn(record.Guessed)
	}
	return s
}

// notFinite reads the words that Python and GDAL write for numbers that JSON lacks.
func (d *decoder) notFinite() bool {
	return d.word("NaN") || d.word("Infinity") || d.word("-Infinity")
}

// skip reads any value and keeps nothing.
func (d *decoder) skip() {
	if d.depth++; d.depth > record.MaxDepth {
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
		_, n := text.Float(d.b[d.i:])
		if d.i += n; n == 0 && !d.word("null") && !d.word("true") && !d.word("false") && !d.notFinite() {
			d.unexpected("a value")
		}
	}
	d.depth--
}

// leap passes over a value that is not wanted, or not yet, without looking into it.
func (d *decoder) leap() {
	if c := d.peek(); c == '{' || c == '[' {
		if end := valueEnd(d.b, d.i); end != short {
			d.i = end
			return
		}
	}
	d.skip()
}

// value reads an attribute value.
func (d *decoder) value() (any, record.Kinds) {
	switch c := d.peek(); {
	case c == '"':
		return d.utf8(d.stringBytes()), record.HasText
	case c == '{' || c == '[':
		return d.nested(), record.HasJSON
	case d.word("true"):
		return true, record.HasBool
	case d.word("false"):
		return false, record.HasBool
	case d.word("null"), d.notFinite():
		return nil, 0
	}
	return d.number()
}

func (d *decoder) nested() json.RawMessage {
	start := d.i
	d.skip()
	var compact bytes.Buffer
	if err := json.Compact(&compact, []byte(d.utf8(d.b[start:d.i]))); err != nil {
		d.fail(record.Corrupt("in a nested property: %w", err))
	}
	return compact.Bytes()
}

func (d *decoder) number() (any, record.Kinds) {
	x, n := text.Float(d.b[d.i:])
	digits := d.b[d.i : d.i+n]
	unsigned := bytes.TrimPrefix(digits, []byte{'-'})
	if n == 0 || unsigned[0] == '+' || len(unsigned) > 1 && unsigned[0] == '0' && unsigned[1]-'0' <= 9 {
		d.unexpected("a value")
		return nil, 0
	}
	d.i += n
	if x != math.Trunc(x) || bytes.ContainsAny(digits, ".eE") && !math.IsInf(x, 0) {
		return x, record.HasFloat
	}
	if whole, err := strconv.ParseInt(string(digits), 10, 64); err == nil {
		return whole, record.IntKind(whole)
	}
	if !json.Valid(digits) {
		d.fail(syntaxError(digits, "a number"))
	}
	return json.RawMessage(bytes.Clone(digits)), record.HasJSON
}
