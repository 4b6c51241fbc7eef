package loaders

// This file converts between the public tables, whose values are of type any, and the engine's typed columns. Its
// exported names are part of that engine, and may change.

import (
	"cmp"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// SchemaOf returns the public form of a schema, in which each field has its plain type.
func SchemaOf(s *column.Schema, system CRS) Schema {
	schema := Schema{CRS: system, HasIDs: s.HasIDs, Tabular: s.Tabular}
	for _, f := range s.Fields {
		schema.Fields = append(schema.Fields, Field{Name: f.Name, Type: Type(f.Plain().Type)})
	}
	return schema
}

// FeatureOf returns the public form of a row of a batch. A part that the batch lacks is nil.
func FeatureOf(b *column.Batch, row int) Feature {
	f := Feature{Values: make([]any, len(b.Columns))}
	for i := range b.Columns {
		if b.Columns[i].Len() > 0 {
			f.Values[i] = b.Columns[i].Value(row).Any()
		}
	}
	if b.IDs.Len() > 0 {
		f.ID = b.IDs.Value(row).Any()
	}
	if b.Geometry.Len() > 0 {
		flat := b.Geometry.At(row)
		f.Geometry, f.ZM = flat.Orb(), zmOf(flat)
	}
	return f
}

// tableOf returns the rows of a batch that has every part, as a table without a schema.
func tableOf(b *column.Batch, withRows bool) *Table {
	t := &Table{Offset: b.First, numbers: b.Numbers, Geometries: b.Geometry.Orb()}
	if b.Geometry.Ordinates() != 0 {
		t.ZM = make([]ZM, b.Len)
		for row := range t.ZM {
			t.ZM[row] = zmOf(b.Geometry.At(row))
		}
	}
	if b.IDs.Len() > 0 {
		t.IDs = make([]any, b.Len)
		spreadValues(t.IDs, 1, &b.IDs)
	}
	if !withRows || b.Len == 0 {
		return t
	}
	width := len(b.Columns)
	values := make([]any, b.Len*width)
	for i := range b.Columns {
		spreadValues(values[i:], width, &b.Columns[i])
	}
	t.Rows = make([][]any, b.Len)
	for row := range t.Rows {
		t.Rows[row] = values[row*width:][:width:width]
	}
	return t
}

// spreadValues puts those of a column in every so many places. Runs of one text are common, and so are repeats of a
// date, which is costly to spell. These share one boxed value.
func spreadValues(to []any, stride int, c *column.Column) {
	var dateRows [256]int32 // by the lowest byte of a date, the latest row that had one
	for row := range c.Len() {
		if c.IsNull(row) {
			continue
		}
		place := &to[row*stride]
		switch c.Type {
		case column.Int:
			*place = c.Ints[row]
		case column.Float:
			*place = c.Floats[row]
		case column.String:
			if text := c.Text.At(row); row > 0 && text == c.Text.At(row-1) && !c.IsNull(row-1) {
				*place = to[(row-1)*stride]
			} else {
				*place = text
			}
		case column.Date:
			earlier := &dateRows[uint8(c.Ints[row])]
			if boxed := to[int(*earlier)*stride]; boxed != nil && c.Ints[*earlier] == c.Ints[row] {
				*place = boxed
			} else {
				*place = c.Value(row).Any()
				*earlier = int32(row)
			}
		default:
			*place = c.Value(row).Any()
		}
	}
}

// unknownType stands for a [Type] that is none of the constants.
const unknownType = ^column.Type(0)

// columns returns the engine's form of a schema. Its ids may be of any type.
func (s Schema) columns() *column.Schema {
	schema := &column.Schema{HasIDs: s.HasIDs, Tabular: s.Tabular, ID: column.Field{Type: column.JSON}}
	for _, f := range s.Fields {
		field := column.Field{Name: f.Name, Type: column.Type(f.Type)}
		if f.Type > JSON {
			field.Type = unknownType
		}
		schema.Fields = append(schema.Fields, field)
	}
	return schema
}

// Batch returns a copy of the table as typed columns, whose rows count from 0. A ragged table, or a value that its
// field cannot hold, is an error that matches ErrArgument.
func (t *Table) Batch() (*column.Schema, *column.Batch, error) {
	if err := t.check(); err != nil {
		return nil, nil, err
	}
	schema := t.columns()
	schema.ID.Type = idType(t.IDs)
	b, err := t.batchOf(schema, schema.All())
	if err != nil {
		return nil, nil, err
	}
	b.First = 0
	return schema, b, nil
}

// idType returns the type that the ids would have in a file.
func idType(ids []any) column.Type {
	var c record.Column
	for _, id := range ids {
		switch id.(type) {
		case nil:
		case string:
			c.Kinds |= record.HasText
		case int, int64:
			c.Kinds |= record.HasInt
		default:
			return column.JSON
		}
	}
	return c.IDType()
}

// batchOf returns the wanted parts of a table that is not ragged. Its rows count from the table's offset.
func (t *Table) batchOf(schema *column.Schema, wanted column.Parts) (*column.Batch, error) {
	b := column.NewBatch(schema)
	b.First = t.Offset
	b.Len = t.Len()
	var fields []int
	for i, field := range schema.Fields {
		if !wanted.Has(i) {
			continue
		}
		if field.Type == unknownType {
			return nil, inFile(t.Path, record.BadArgument("field %s has an unknown type", field.Name))
		}
		fields = append(fields, i)
		b.Columns[i].Grow(b.Len)
	}
	if wanted.Geometry {
		if points, ok := t.points(); ok {
			b.Geometry.AppendPoints(points)
			wanted.Geometry = false
		} else {
			b.Geometry.GrowFor(t.Len(), func(row int) orb.Geometry { return t.Geometries[row] })
		}
	}
	if len(fields) == 0 && !wanted.IDs && !wanted.Geometry {
		return b, nil
	}
	for row := range b.Len {
		if err := appendFeature(b, t.Feature(row), fields, wanted); err != nil {
			return nil, inFile(t.Path, record.At(t.Offset+row, 0, err))
		}
	}
	return b, nil
}

// points returns a copy of the geometries, if there are some and each is a flat point.
func (t *Table) points() ([]orb.Point, bool) {
	if t.Len() == 0 || len(t.ZM) > 0 {
		return nil, false
	}
	if _, isPoint := t.Geometries[0].(orb.Point); !isPoint {
		return nil, false
	}
	points := make([]orb.Point, t.Len())
	for i, g := range t.Geometries {
		p, isPoint := g.(orb.Point)
		if !isPoint {
			return nil, false
		}
		points[i] = p
	}
	return points, true
}

func appendFeature(b *column.Batch, f Feature, fields []int, wanted column.Parts) error {
	for _, i := range fields {
		if err := appendAny(&b.Columns[i], f.Values[i]); err != nil {
			return err
		}
	}
	if wanted.IDs {
		if err := appendAny(&b.IDs, f.ID); err != nil {
			return err
		}
	}
	if wanted.Geometry {
		return appendGeometry(&b.Geometry, f.Geometry, f.ZM)
	}
	return nil
}

func appendAny(c *column.Column, given any) error {
	switch v := given.(type) { // nearly every value is of its field's own type, and needs no conversion
	case string:
		if c.Type == column.String {
			c.Text.Append(v)
			return nil
		}
	case int64:
		if c.Type == column.Int {
			c.Ints = append(c.Ints, v)
			return nil
		}
	case float64:
		if c.Type == column.Float && !math.IsNaN(v) {
			c.Floats = append(c.Floats, v)
			return nil
		}
	}
	v, err := column.ValueOf(given)
	if err != nil {
		return record.BadArgument("field %s: %w", cmp.Or(c.Name, "id"), err)
	}
	if !c.AppendValue(v) {
		return record.BadArgument("field %s is of type %s and cannot hold %#v", c.Name, c.Type, v.Any())
	}
	return nil
}
