package geopackage

import (
	"bytes"
	"slices"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

func (s *sink) Encode(b *column.Batch, _ *record.Warnings) (func() error, error) {
	c := newChunk()
	c.cells = slices.Grow(c.cells, b.Len*(firstFieldCell+len(b.Columns)))
	c.bytes = slices.Grow(c.bytes, b.Size())
	shapes := make([]shape, b.Len)
	for row := range b.Len {
		if s.Schema.HasIDs {
			c.addID(&b.IDs, row)
		} else {
			c.addInt(int64(b.First + row + 1))
		}
		g := b.Geometry.At(row)
		shapes[row] = shape{g.Form(), g.Ordinates(), g.Box()}
		if g.Form() == 0 {
			c.addNull()
		} else {
			c.addBytes(sqlite3.BLOB, appendBlob(c.bytes, g, shapes[row].box, int32(s.systemID)))
		}
		for i := range b.Columns {
			c.addValue(&b.Columns[i], row)
		}
	}
	return func() error {
		defer chunks.Put(c)
		return s.write(c, shapes)
	}, nil
}

// A shape is what the catalog and the index need to know of a row's geometry.
type shape struct {
	form      column.Form
	ordinates column.Ordinates
	box       geom.Box
}

// addID adds an id as an integer if it is one, and otherwise as text.
func (c *chunk) addID(ids *column.Column, row int) {
	switch id := ids.Value(row); id.Kind {
	case column.IsNull:
		c.addNull()
	case column.IsInt:
		c.addInt(id.Int)
	default:
		c.addBytes(sqlite3.TEXT, id.AppendText(c.bytes))
	}
}

func (c *chunk) addValue(from *column.Column, row int) {
	switch t := from.Type; {
	case from.IsNull(row):
		c.addNull()
	case t == column.Int, t == column.Bool, t == column.Decimal && from.Scale == 0:
		c.addInt(from.Ints[row])
	case t == column.Float, t == column.Float32:
		c.addFloat(from.Floats[row])
	case t == column.Decimal:
		c.addFloat(from.Value(row).Float)
	case t == column.Timestamp:
		c.addBytes(sqlite3.TEXT, appendTimestamp(c.bytes, from, row))
	case t == column.Bytes, t == column.Geometry:
		c.addBytes(sqlite3.BLOB, append(c.bytes, from.Text.Bytes(row)...))
	default:
		c.addBytes(sqlite3.TEXT, driver.AppendCell(c.bytes, from, row))
	}
}

// appendTimestamp spells one as the standard does, with three decimals, or with more if it has more.
func appendTimestamp(b []byte, from *column.Column, row int) []byte {
	const standard = "0000-00-00T00:00:00.000"
	start := len(b)
	b, inUTC := bytes.CutSuffix(from.AppendText(b, row), []byte("Z"))
	b = append(b, standard[min(len(b)-start, len(standard)):]...)
	if inUTC {
		b = append(b, 'Z')
	}
	return b
}
