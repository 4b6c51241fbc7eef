package dbf

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// Deleted reports whether a row is marked as deleted.
func Deleted(row []byte) bool { return row[0] == '*' }

// Decode gives b its n rows. Those that data lacks are null.
func (h *Header) Decode(b *record.Batch, data []byte, n int) {
	b.Columns, b.Rows = slices.Clone(h.Columns), make([][]any, n)
	width := len(h.fields)
	values := make([]any, n*width)
	for r := range n {
		b.Rows[r] = values[r*width : (r+1)*width : (r+1)*width]
	}
	for r := range len(data) / h.RowSize {
		for i, f := range h.fields {
			at := r*h.RowSize + f.offset
			cell := data[at : at+f.width]
			if r > 0 && f.kind == 'C' && bytes.Equal(cell, data[at-h.RowSize:][:f.width]) && len(b.Warnings) == 0 {
				b.Rows[r][i] = b.Rows[r-1][i] // runs of one text are common, and can share a string
				continue
			}
			b.Rows[r][i] = h.value(b, b.First+r, i, cell)
		}
	}
}

func (h *Header) value(b *record.Batch, row, column int, cell []byte) any {
	f := h.fields[column]
	if f.kind == 'I' {
		return int64(int32(binary.LittleEndian.Uint32(cell)))
	}
	if end := bytes.IndexByte(cell, 0); end >= 0 {
		cell = cell[:end]
	}
	if cell = trimRight(cell); len(cell) == 0 || f.kind == 0 {
		return nil
	}
	if f.kind == 'C' {
		s, guessed := h.text(cell, f.width)
		if guessed {
			b.Warnings.Add(record.Guessed, row)
		}
		return s
	}
	var v any
	var ok bool
	switch cell = bytes.TrimLeft(cell, " "); f.kind {
	case 'L':
		v, ok = logical(cell)
	case 'D':
		v, ok = date(cell)
	default:
		v, ok = number(cell, &b.Columns[column].Kinds, f.kinds() == record.HasInt)
	}
	if !ok {
		message := "a value of field " + h.Columns[column].Name + " does not fit the field's type and was read as null"
		b.Warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, row)
	}
	return v
}

func trimRight(b []byte) []byte {
	for len(b) >= 8 && string(b[len(b)-8:]) == "        " {
		b = b[:len(b)-8]
	}
	return bytes.TrimRight(b, " ")
}

func (h *Header) text(b []byte, width int) (s string, guessed bool) {
	if h.encoding == unicode.UTF8 {
		// Writers cut text to the field's width, in the middle of a character if need be. But ASCII
		// and one odd byte, with room to spare, is a word like "café" under a wrong .cpg.
		for i := max(len(b)-3, 0); i < len(b); i++ {
			if !utf8.FullRune(b[i:]) && utf8.Valid(b[:i]) && (len(b) >= width || utf8.RuneCount(b[:i]) < i) {
				return string(b[:i]), false
			}
		}
	}
	return text.String(b, h.encoding)
}

func logical(cell []byte) (v any, ok bool) {
	switch cell[0] {
	case 'T', 't', 'Y', 'y', '1':
		return true, true
	case 'F', 'f', 'N', 'n', '0':
		return false, true
	}
	return nil, cell[0] == '?'
}

func date(cell []byte) (v any, ok bool) {
	day, err := time.Parse("20060102", string(cell))
	if err != nil {
		return nil, len(bytes.Trim(cell, "0*")) == 0
	}
	return day.Format(time.DateOnly), true
}

// number reads a number and adds its kind to kinds: a field declared whole may still hold fractions.
func number(cell []byte, kinds *record.Kinds, whole bool) (v any, ok bool) {
	if cell[0] == '*' {
		return nil, true
	}
	if whole {
		if n, err := strconv.ParseInt(string(cell), 10, 64); err == nil {
			*kinds |= record.IntKind(n)
			return n, true
		}
		if len(bytes.Trim(cell, "-0123456789")) == 0 && json.Valid(cell) {
			*kinds |= record.HasJSON
			return json.RawMessage(bytes.Clone(cell)), true
		}
	}
	x, n := text.Float(cell)
	if n < len(cell) && cell[n] == ',' {
		x, n = text.Float(bytes.Replace(cell, []byte{','}, []byte{'.'}, 1))
	}
	if n < len(cell) || math.IsInf(x, 0) {
		return nil, false
	}
	*kinds |= record.HasFloat
	return x, true
}
