package dbf

import (
	"bytes"
	"encoding/json"
	"math"
	"regexp"
	"strconv"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// Deleted reports whether a row is marked as deleted.
func Deleted(row []byte) bool { return row[0] == deletedFlag }

// Decode gives the rows in data to a batch, as drafts. If it has fewer than the batch, the rest are null.
func (h *Header) Decode(b *record.Batch, data []byte, request record.Request) {
	decoder := text.NewDecoder(h.encoding)
	var cells []cellDecoder
	for draft, i := range b.AddDrafts(h.Columns, request) {
		cells = append(cells, cellDecoder{
			Header: h, field: h.fields[i], index: i, draft: &b.Drafts[draft], warnings: &b.Warnings, decoder: decoder,
		})
	}
	for r := range len(data) / h.RowSize {
		row := data[r*h.RowSize:]
		for i := range cells {
			d := &cells[i]
			d.row = b.First + r
			d.draft.Set(r, d.decode(row))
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

	decoder   *text.Decoder
	memoText  []byte // the latest
	memoBytes int64  // in all so far
}

func (d *cellDecoder) warn(message string) {
	d.warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, d.row)
}

// decode returns the field's value in a row, which holds until the next. One that cannot be read is null, and a fault.
func (d *cellDecoder) decode(row []byte) column.Value {
	cell := row[d.offset:][:d.width]
	if d.flagged(row, d.nullBit) {
		return column.Value{}
	}
	if d.flagged(row, d.shortBit) && len(cell) > 0 {
		cell = cell[:min(int(cell[len(cell)-1]), len(cell))]
	}
	var v column.Value
	var ok bool
	switch d.dbfType {
	case typeInteger, typeDouble, typeCurrency, typeDateTime:
		v, ok = d.binaryValue(cell)
	case typeMemo:
		v, ok = d.memo(cell)
	default:
		v, ok = d.paddedValue(cell)
	}
	if !ok {
		d.draft.Fail(d.row, "%.40q cannot be read as the dBASE type %q", bytes.TrimSpace(cell), d.dbfType)
		return column.Value{}
	}
	return v
}

// paddedValue reads a cell of text and padding. A blank one is null.
func (d *cellDecoder) paddedValue(cell []byte) (v column.Value, ok bool) {
	switch d.dbfType {
	case typeCharacter, typeVarchar, typeLogical, typeDate, typeNumeric, typeFloat:
	default:
		return column.Value{}, len(bytes.Trim(cell, " \x00")) == 0
	}
	filled := trimRight(cell)
	cell = bytes.TrimLeft(filled, " ")
	switch {
	case len(cell) == 0:
		return column.Value{}, true
	case d.dbfType == typeCharacter, d.dbfType == typeVarchar:
		return d.textValue(cell, d.mayBeCut(filled, d.width)), true
	case d.dbfType == typeLogical:
		return parseLogical(cell)
	case d.dbfType == typeDate:
		return d.date(cell)
	}
	declaredInt := d.kinds() == record.HasInt
	return parseNumber(cell, &d.draft.Kinds, declaredInt)
}

func (d *cellDecoder) textValue(b []byte, mayBeCut bool) column.Value {
	s, ok := d.decoder.String(b, false)
	if !ok && mayBeCut {
		if s, ok = d.decoder.String(b, true); ok {
			d.warn("field " + d.draft.Name + " has text that its writer cut off within a character; it is read up to that")
		}
	}
	if !ok {
		d.draft.FailToDecode(d.row)
		return column.Value{}
	}
	return column.TextValue(s)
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
		return column.Value{}, notANumber.Match(cell)
	}
	*kinds |= record.HasFloat
	return column.FloatValue(x), true
}

// notANumber matches what the C libraries print for NaN, which is null, and the word for that.
var notANumber = regexp.MustCompile(`(?i)^[-+]?(nan(\(\w*\))?|1\.#(QNAN|SNAN|IND)[0e+]*|null)$`)
