package geopackage

import (
	"fmt"
	"slices"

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
}

// decode fills the wanted parts of a batch, whose rows are numbered already, from a chunk that has the given fields.
func decode(b *record.Batch, c *chunk, parts column.Parts, fields []int) error {
	d := &decoder{chunk: c, batch: b}
	d.parser.Warn = d.warn
	d.text.Warn = d.warn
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
			d.add(&b.IDs, cells[keyCell])
		}
		for j, field := range fields {
			d.add(&b.Columns[field], cells[firstFieldCell+j])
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
func (d *decoder) add(to *column.Column, v cell) {
	if to.Type == column.Bytes && v.storage == sqlite3.BLOB {
		to.Text.Build(func(b []byte) []byte { return append(b, d.bytesOf(v)...) })
		return
	}
	if !to.AppendValue(d.value(v, to.Type)) {
		message := "field " + to.Name + " has a value that is not of its type, " + declaredType(to.Field) + ", and is read as null"
		d.warn(record.Note{Kind: record.WarnAttribute, Message: message})
		to.AppendNull()
	}
}

// value returns a cell in the form that a column of a type takes, if it has one.
func (d *decoder) value(v cell, t column.Type) column.Value {
	switch v.storage {
	case sqlite3.INTEGER:
		const maxExact = 1 << 53 // a float64 holds every integer up to this
		n := v.int()
		if t == column.Bool && (n == 0 || n == 1) {
			return column.BoolValue(n == 1)
		}
		if (t == column.Float || t == column.Float32) && (n > maxExact || n < -maxExact) {
			return column.Value{Kind: column.IsJSON} // which no column of floats takes
		}
		return column.IntValue(n)
	case sqlite3.FLOAT:
		return column.FloatValue(v.float())
	case sqlite3.TEXT:
		return d.textValue(d.bytesOf(v), t)
	case sqlite3.BLOB:
		return d.textValue(fmt.Appendf(nil, "%X", d.bytesOf(v)), t) // as in GDAL
	default:
		return column.Value{}
	}
}

func (d *decoder) textValue(b []byte, t column.Type) column.Value {
	if t == column.JSON {
		return d.text.JSON(b)
	}
	s := d.text.String(b)
	switch {
	case s == "" && t != column.String && t != column.DateTime:
		return column.Value{}
	case t == column.Date && !calendar.IsISODate(s):
		date, ok := calendar.ParseDeclaredDate(s)
		if ok && date.Clock == 0 && date.DayFirst != 0 && date.DayFirst == date.MonthFirst {
			s = date.DayFirst.String()
		}
	}
	return column.TextValue(s)
}
