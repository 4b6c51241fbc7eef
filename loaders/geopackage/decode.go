package geopackage

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// A decoder turns a chunk into a batch.
type decoder struct {
	*chunk
	batch  *record.Batch
	row    int
	parser wkb.Parser
	text   driver.TextReader
	err    error // the first of a value
}

// decode fills the wanted parts of a batch, whose rows are numbered already, from a chunk that has the given fields.
func decode(b *record.Batch, c *chunk, parts column.Parts, fields []int, untyped map[int]bool) error {
	d := &decoder{chunk: c, batch: b}
	d.parser.Warn = d.warn
	d.makeRoom(parts, fields)
	i := 0
	for cells := range slices.Chunk(c.cells, firstFieldCell+len(fields)) {
		d.row = b.Number(i)
		i++
		if parts.Geometry {
			err := b.Geometry.Build(func(to *column.Flat) error { return parseBlob(&d.parser, to, c.bytesOf(cells[geometryCell])) })
			if err != nil {
				return record.At(d.row, 0, err)
			}
		}
		if parts.IDs {
			d.add(&b.IDs, cells[keyCell], false)
		}
		for j, field := range fields {
			to := &b.Columns[field]
			d.add(to, cells[firstFieldCell+j], to.Type == column.JSON && untyped[field])
		}
		if d.err != nil {
			return record.At(d.row, 0, d.err)
		}
	}
	return nil
}

func (d *decoder) warn(n record.Note) { d.batch.Warnings.Add(n, d.row) }

func (d *decoder) makeRoom(parts column.Parts, fields []int) {
	b := d.batch
	for _, field := range fields {
		b.Columns[field].Grow(b.Len)
	}
	if parts.IDs {
		b.IDs.Grow(b.Len)
	}
	if parts.Geometry {
		vertices := 0
		for i := geometryCell; i < len(d.cells); i += firstFieldCell + len(fields) {
			vertices += int(d.cells[i].length) / wkb.VertexSize
		}
		b.Geometry.Grow(b.Len, b.Len, vertices)
	}
}

// add appends a cell to a column. SQLite lets any column hold anything, so that may be impossible without loss.
func (d *decoder) add(to *column.Column, v cell, untyped bool) {
	if to.Type == column.Bytes && v.storage == sqlite3.BLOB {
		to.Text.Build(func(b []byte) []byte { return append(b, d.bytesOf(v)...) })
		return
	}
	as := to.Type
	if untyped && v.storage == sqlite3.TEXT && !isNested(d.bytesOf(v)) {
		as = column.String // so that a parcel's number which a view has put together stays text
	}
	value, err := d.value(v, as)
	if err == nil && !to.AppendValue(value) {
		err = record.Corrupt("%.80q is not of the field's type, %s", value.AppendText(nil), declaredType(to.Field))
	}
	if err != nil && d.err == nil {
		d.err = fmt.Errorf("field %s: %w", to.Name, err)
	}
}

// isNested reports whether text starts as an object or an array of JSON does.
func isNested(text []byte) bool { return len(text) > 0 && (text[0] == '{' || text[0] == '[') }

// value returns a cell in the form that a column of a type takes, if it has one.
func (d *decoder) value(v cell, t column.Type) (column.Value, error) {
	switch v.storage {
	case sqlite3.INTEGER:
		return integerValue(v.int(), t), nil
	case sqlite3.FLOAT:
		return column.FloatValue(v.float()), nil
	case sqlite3.TEXT:
		return d.textValue(d.bytesOf(v), t)
	case sqlite3.BLOB:
		return column.TextValue(fmt.Sprintf("%X", d.bytesOf(v))), nil // as in GDAL
	default:
		return column.Value{}, nil
	}
}

func integerValue(n int64, t column.Type) column.Value {
	const maxExact = 1 << 53 // a float64 holds every integer up to this
	switch {
	case t == column.Bool && (n == 0 || n == 1):
		return column.BoolValue(n == 1)
	case t.Storage() == column.InFloats && (n > maxExact || n < -maxExact):
		return column.Value{Kind: column.IsJSON, Text: strconv.FormatInt(n, 10)} // which no column of floats takes
	}
	return column.IntValue(n)
}

func (d *decoder) textValue(b []byte, t column.Type) (column.Value, error) {
	if t == column.JSON {
		return d.text.JSON(b)
	}
	v, err := d.text.Text(b)
	switch {
	case v.Text == "" && t != column.String && t != column.DateTime: // as an empty cell of CSV is imported
		return column.Value{}, err
	case t == column.Date && !calendar.IsISODate(v.Text):
		date, ok := calendar.ParseDeclaredDate(v.Text)
		if ok && date.Clock == 0 && date.DayFirst != 0 && date.DayFirst == date.MonthFirst {
			v.Text = date.DayFirst.String()
		}
	}
	return v, err
}
