package csvfile

import (
	"io"
	"strings"
	"unicode"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkt"
)

// A Sink writes rows. Their geometry, unless it is left out, is a first column named WKT, where GDAL and QGIS look for it.
type Sink struct {
	w            io.Writer
	withGeometry bool
	delimiter    byte
}

// NewSink writes the header.
func NewSink(w io.Writer, fields []column.Field, withGeometry bool, delimiter byte, warnings *record.Warnings) (*Sink, error) {
	var names []string
	if withGeometry {
		names = append(names, "WKT")
	}
	for _, f := range fields {
		if withGeometry && strings.EqualFold(f.Name, "WKT") {
			f.Name += "_2"
			warnings.Add(record.Note{Kind: record.WarnAttribute, Message: "the geometry takes the column WKT, so that field is renamed"}, -1)
		}
		names = append(names, f.Name)
	}
	var head []byte
	for i, name := range record.UniqueNames(names) {
		if i > 0 {
			head = append(head, delimiter)
		}
		head = appendText(head, name)
	}
	if withGeometry && len(fields) == 0 {
		head = append(head, delimiter) // GDAL takes a file without a delimiter for something else
	}
	head = append(head, '\n')
	_, err := w.Write(head)
	return &Sink{w, withGeometry, delimiter}, err
}

// Types returns the text of the .csvt file that gives GDAL and QGIS the types of the columns.
func Types(fields []column.Field, withGeometry bool) string {
	names := [...]string{
		column.String: "String", column.Int: "Integer64", column.Float: "Real",
		column.Bool: "Integer(Boolean)", column.Date: "Date", column.JSON: "String",
	}
	var types []string
	if withGeometry {
		types = append(types, "WKT")
	}
	for _, f := range fields {
		name := names[f.Plain().Type]
		if f.Type == column.Timestamp || f.Type == column.DateTime {
			name = "DateTime"
		}
		types = append(types, name)
	}
	return strings.Join(types, ",") + "\n"
}

// Encode implements record.Sink.
func (s *Sink) Encode(batch *column.Batch, _ *record.Warnings) (func() error, error) {
	return record.Encode(s.w, func(b []byte) []byte {
		var cells column.Cells
		for row := range batch.Len {
			b = s.appendRow(b, batch, row, &cells)
		}
		return b
	}), nil
}

func (s *Sink) appendRow(b []byte, batch *column.Batch, row int, cells *column.Cells) []byte {
	start := len(b)
	switch f := batch.Geometry.At(row); {
	case !s.withGeometry:
	case f.Form() != 0:
		b = append(b, '"')
		b = wkt.Append(b, f)
		b = append(b, '"')
	case looksBlank(batch, row, cells):
		b = append(b, "GEOMETRYCOLLECTION EMPTY"...) // readers skip a blank row
	}
	for i := range batch.Columns {
		if i > 0 || s.withGeometry {
			b = append(b, s.delimiter)
		}
		b = appendCell(b, &batch.Columns[i], row, cells)
	}
	if len(b) == start {
		b = append(b, `""`...) // readers skip an empty line
	}
	return append(b, '\n')
}

func appendCell(b []byte, c *column.Column, row int, cells *column.Cells) []byte {
	switch c.Type {
	case column.String, column.DateTime:
		return appendText(b, c.Text.At(row))
	case column.JSON, column.Timestamp: // a year may be negative, and so look like a formula
		if s := cells.Value(c, row).Text; s != "" {
			return appendText(b, s)
		}
	}
	return c.AppendText(b, row)
}

// looksBlank reports whether every value of a row is null or white space.
func looksBlank(batch *column.Batch, row int, cells *column.Cells) bool {
	for i := range batch.Columns {
		v := cells.Value(&batch.Columns[i], row)
		blank := v.Kind == column.IsNull || v.Kind == column.IsText && strings.TrimSpace(v.Text) == ""
		if !blank {
			return false
		}
	}
	return true
}

// appendText appends a text cell, in quotes if it needs them. It quotes text that holds any of the
// usual delimiters, not only this file's, since a spreadsheet may split at another, and text such as 12.10.
// It puts an apostrophe before a
// formula, which makes a spreadsheet show it as text.
func appendText(b []byte, s string) []byte {
	apostrophe, trimmed := "", strings.TrimSpace(s)
	if isFormula(s) {
		apostrophe, trimmed = "'", strings.TrimRightFunc(s, unicode.IsSpace)
	}
	looksLikeFraction := strings.IndexByte(s, '.') >= 0 && isDecimal(s)
	if len(trimmed) == len(s) && !hasSpecialByte(s) && !looksLikeFraction {
		b = append(b, apostrophe...)
		return append(b, s...)
	}
	b = append(b, '"')
	b = append(b, apostrophe...)
	for _, c := range []byte(s) {
		if c == '"' {
			b = append(b, '"')
		}
		b = append(b, c)
	}
	return append(b, '"')
}

var isSpecial = [256]bool{'"': true, ',': true, ';': true, '|': true, '\t': true, '\r': true, '\n': true, 0x1a: true, 0: true}

func hasSpecialByte(s string) bool {
	for _, c := range []byte(s) {
		if isSpecial[c] {
			return true
		}
	}
	return false
}

// Finish implements record.Sink.
func (s *Sink) Finish() error { return nil }
