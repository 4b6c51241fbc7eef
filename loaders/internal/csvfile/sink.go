package csvfile

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
	"github.com/polyq/polyq/loaders/internal/wkt"
)

// A Sink writes rows. Their geometry, unless it is left out, is a first column named WKT, where GDAL and QGIS look for it.
type Sink struct {
	w            io.Writer
	withGeometry bool
	delimiter    byte
}

// NewSink writes the header.
func NewSink(w io.Writer, fields []record.Field, withGeometry bool, delimiter byte, warnings *record.Warnings) (*Sink, error) {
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
func Types(fields []record.Field, withGeometry bool) string {
	names := [...]string{
		record.String: "String", record.Int: "Integer64", record.Float: "Real",
		record.Bool: "Integer(Boolean)", record.Date: "Date", record.JSON: "String",
	}
	var types []string
	if withGeometry {
		types = append(types, "WKT")
	}
	for _, f := range fields {
		types = append(types, names[f.Type])
	}
	return strings.Join(types, ",") + "\n"
}

// Encode implements record.Sink.
func (s *Sink) Encode(_ int, features []record.Feature, _ *record.Warnings) (func() error, error) {
	return record.Encode(s.w, func(b []byte) []byte {
		for _, f := range features {
			b = s.appendRow(b, f)
		}
		return b
	}), nil
}

func (s *Sink) appendRow(b []byte, f record.Feature) []byte {
	start := len(b)
	switch {
	case !s.withGeometry:
	case f.Geometry != nil:
		b = append(b, '"')
		b = wkt.Append(b, f.Geometry)
		b = append(b, '"')
	case looksBlank(f.Values):
		b = append(b, "GEOMETRYCOLLECTION EMPTY"...) // readers skip a blank row
	}
	for i, v := range f.Values {
		if i > 0 || s.withGeometry {
			b = append(b, s.delimiter)
		}
		switch v := v.(type) {
		case string:
			b = appendText(b, v)
		case json.RawMessage:
			b = appendText(b, string(v))
		default:
			b = text.AppendValue(b, v)
		}
	}
	if len(b) == start {
		b = append(b, `""`...) // readers skip an empty line
	}
	return append(b, '\n')
}

// looksBlank reports whether every value is null or white space.
func looksBlank(values []any) bool {
	for _, v := range values {
		if v == nil {
			continue
		}
		s, isString := v.(string)
		if !isString || strings.TrimSpace(s) != "" {
			return false
		}
	}
	return true
}

// appendText appends a text cell, in quotes if it needs them. It quotes text that holds any of the
// usual delimiters, not only this file's, since a spreadsheet may split at another.
func appendText(b []byte, s string) []byte {
	s = escapeFormula(s)
	needsQuotes := strings.ContainsAny(s, "\",;|\t\r\n\x1a\x00") || strings.TrimSpace(s) != s
	if !needsQuotes {
		return append(b, s...)
	}
	b = append(b, '"')
	b = append(b, strings.ReplaceAll(s, `"`, `""`)...)
	return append(b, '"')
}

// Finish implements record.Sink.
func (s *Sink) Finish() error { return nil }
