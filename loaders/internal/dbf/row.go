package dbf

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// Deleted reports whether a row is marked as deleted.
func Deleted(row []byte) bool { return row[0] == deletedFlag }

// Decode sets b's columns, and decodes n rows into it from data. If data has fewer, the rest are null.
func (h *Header) Decode(b *record.OldBatch, data []byte, n int) {
	b.Columns = slices.Clone(h.Columns)
	b.Rows = make([][]any, n)
	width := len(h.fields)
	values := make([]any, n*width)
	for r := range n {
		b.Rows[r] = values[r*width : (r+1)*width : (r+1)*width]
	}
	for r := range len(data) / h.RowSize {
		for i, f := range h.fields {
			at := r*h.RowSize + f.offset
			cell := data[at : at+f.width]
			// Runs of one text are common, and can share a string. Once there are warnings, every
			// cell is decoded, so that each row is counted in them.
			canShare := r > 0 && f.dbfType == typeCharacter && len(b.Warnings) == 0
			if canShare && bytes.Equal(cell, data[at-h.RowSize:][:f.width]) {
				b.Rows[r][i] = b.Rows[r-1][i]
				continue
			}
			b.Rows[r][i] = h.decodeCell(b, b.First+r, i, cell)
		}
	}
}

// decodeCell returns the value of a cell. That of a blank cell is nil; so is that of a malformed
// one, with a warning in b.
func (h *Header) decodeCell(b *record.OldBatch, row, column int, cell []byte) any {
	f := h.fields[column]
	if f.dbfType == typeInteger {
		return int64(int32(binary.LittleEndian.Uint32(cell)))
	}
	cell = trimRight(cell)
	if len(cell) == 0 || f.dbfType == typeSkipped {
		return nil
	}
	padding := len(cell) - len(bytes.TrimLeft(cell, " "))
	cell = cell[padding:]
	if f.dbfType == typeCharacter {
		return h.decodeText(cell, f.width-padding, &b.Warnings, row)
	}
	var v any
	var ok bool
	switch f.dbfType {
	case typeLogical:
		v, ok = parseLogical(cell)
	case typeDate:
		v, ok = h.decodeDate(b, row, column, cell)
	default:
		declaredInt := f.kinds() == record.HasInt
		v, ok = parseNumber(cell, &b.Columns[column].Kinds, declaredInt)
	}
	if !ok {
		message := "a value of field " + h.Columns[column].Name + " does not fit the field's type and was read as null"
		b.Warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, row)
	}
	return v
}

// trimRight drops all from a zero byte on, and trailing spaces. Wide fields are mostly padding, so it
// starts with eight at a time.
func trimRight(b []byte) []byte {
	if end := bytes.IndexByte(b, 0); end >= 0 {
		b = b[:end]
	}
	for len(b) >= 8 && string(b[len(b)-8:]) == "        " {
		b = b[:len(b)-8]
	}
	return bytes.TrimRight(b, " ")
}

// parseLogical reads a logical cell, in which a question mark means null.
func parseLogical(cell []byte) (v any, ok bool) {
	switch cell[0] {
	case 'T', 't', 'Y', 'y', '1':
		return true, true
	case 'F', 'f', 'N', 'n', '0':
		return false, true
	}
	return nil, cell[0] == '?'
}

// parseNumber reads a numeric cell, in which asterisks mean null. It adds the value's kind to kinds,
// since a field declared without decimals may still hold fractions.
func parseNumber(cell []byte, kinds *record.Kinds, declaredInt bool) (v any, ok bool) {
	if cell[0] == '*' {
		return nil, true
	}
	if declaredInt {
		if n, err := strconv.ParseInt(string(cell), 10, 64); err == nil {
			*kinds |= record.IntKind(n)
			return n, true
		}
		// An integer too large for an int64 keeps all its digits as a JSON number.
		onlyDigits := len(bytes.Trim(cell, "-0123456789")) == 0
		if onlyDigits && json.Valid(cell) {
			*kinds |= record.HasJSON
			return json.RawMessage(bytes.Clone(cell)), true
		}
	}
	x, n := text.Float(cell)
	if n < len(cell) && cell[n] == ',' { // a decimal comma
		x, n = text.Float(bytes.Replace(cell, []byte{','}, []byte{'.'}, 1))
	}
	if n < len(cell) || math.IsInf(x, 0) {
		return nil, false
	}
	*kinds |= record.HasFloat
	return x, true
}
