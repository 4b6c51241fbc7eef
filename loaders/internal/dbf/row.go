package dbf

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math"
	"strconv"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// Deleted reports whether a row is marked as deleted.
func Deleted(row []byte) bool { return row[0] == deletedFlag }

// Decode gives the rows in data to a batch, as drafts. If it has fewer than the batch, the rest are null.
func (h *Header) Decode(b *record.Batch, data []byte, request record.Request) {
	var cells []cellDecoder
	for draft, i := range b.AddDrafts(h.Columns, request) {
		cells = append(cells, cellDecoder{Header: h, field: h.fields[i], index: i, draft: &b.Drafts[draft], warnings: &b.Warnings})
	}
	for r := range len(data) / h.RowSize {
		row := data[r*h.RowSize:]
		for i := range cells {
			d := &cells[i]
			d.row = b.First + r
			d.draft.Set(r, d.decode(row[d.offset:][:d.width]))
		}
	}
}

// A cellDecoder reads the cells of one field.
type cellDecoder struct {
	*Header
	field
	index    int // of the field
	draft    *record.Draft
	warnings *record.Warnings
	row      int    // the number of the current one
	day      []byte // the text of the latest date
}

func (d *cellDecoder) warn(message string) {
	d.warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, d.row)
}

// decode returns the value of a cell, which holds until the next. That of a blank cell is null; so is that of a
// malformed one, with a warning.
func (d *cellDecoder) decode(cell []byte) column.Value {
	if d.dbfType == typeInteger {
		return column.IntValue(int64(int32(binary.LittleEndian.Uint32(cell))))
	}
	cell = trimRight(cell)
	if len(cell) == 0 || d.dbfType == typeSkipped {
		return column.Value{}
	}
	padding := len(cell) - len(bytes.TrimLeft(cell, " "))
	cell = cell[padding:]
	var v column.Value
	var ok bool
	switch d.dbfType {
	case typeCharacter:
		return column.TextValue(d.decodeText(cell, d.width-padding, d.warnings, d.row))
	case typeLogical:
		v, ok = parseLogical(cell)
	case typeDate:
		v, ok = d.date(cell)
	default:
		declaredInt := d.kinds() == record.HasInt
		v, ok = parseNumber(cell, &d.draft.Kinds, declaredInt)
	}
	if !ok {
		d.warn("a value of field " + d.draft.Name + " does not fit the field's type and was read as null")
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
func parseLogical(cell []byte) (v column.Value, ok bool) {
	switch cell[0] {
	case 'T', 't', 'Y', 'y', '1':
		return column.BoolValue(true), true
	case 'F', 'f', 'N', 'n', '0':
		return column.BoolValue(false), true
	}
	return column.Value{}, cell[0] == '?'
}

// parseNumber reads a numeric cell, in which asterisks mean null. It adds the value's kind to kinds,
// since a field declared without decimals may still hold fractions.
func parseNumber(cell []byte, kinds *record.Kinds, declaredInt bool) (v column.Value, ok bool) {
	if cell[0] == '*' {
		return column.Value{}, true
	}
	if declaredInt {
		if n, err := strconv.ParseInt(string(cell), 10, 64); err == nil {
			*kinds |= record.IntKind(n)
			return column.IntValue(n), true
		}
		// An integer too large for an int64 keeps all its digits as a JSON number.
		onlyDigits := len(bytes.Trim(cell, "-0123456789")) == 0
		if onlyDigits && json.Valid(cell) {
			*kinds |= record.HasJSON
			return column.Value{Kind: column.IsJSON, Text: string(cell)}, true
		}
	}
	x, n := text.Float(cell)
	if n < len(cell) && cell[n] == ',' { // a decimal comma
		x, n = text.Float(bytes.Replace(cell, []byte{','}, []byte{'.'}, 1))
	}
	if n < len(cell) || math.IsInf(x, 0) {
		return column.Value{}, false
	}
	*kinds |= record.HasFloat
	return column.FloatValue(x), true
}
