package flatgeobuf

// A feature's properties are a run of values, each after the 16-bit number of its column. A null is left out.
// A number has the size of its type, and any other value has a 32-bit length before it.

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A kind is the type of a column.
type kind byte

const (
	kindInt8 kind = iota
	kindUint8
	kindBool
	kindInt16
	kindUint16
	kindInt32
	kindUint32
	kindInt64
	kindUint64
	kindFloat32
	kindFloat64
	kindString
	kindJSON
	kindDateTime
	kindBinary
)

// kinds has the size of each kind's values, or 0 if that varies, and the type of its field.
var kinds = [...]struct {
	size  int
	field column.Type
}{
	kindInt8: {1, column.Int}, kindUint8: {1, column.Int}, kindBool: {1, column.Bool},
	kindInt16: {2, column.Int}, kindUint16: {2, column.Int},
	kindInt32: {4, column.Int}, kindUint32: {4, column.Int},
	kindInt64: {8, column.Int}, kindUint64: {8, column.JSON}, // only JSON holds integers beyond an int64
	kindFloat32: {4, column.Float32}, kindFloat64: {8, column.Float},
	kindString: {0, column.String}, kindJSON: {0, column.JSON}, kindDateTime: {0, column.DateTime}, kindBinary: {0, column.Bytes},
}

// kindOf returns the kind that a field is written as.
func kindOf(f column.Field) kind {
	switch f.Type {
	case column.Int:
		return kindInt64
	case column.Float:
		return kindFloat64
	case column.Float32:
		return kindFloat32
	case column.Decimal:
		return kindOf(f.Plain())
	case column.Bool:
		return kindBool
	case column.Date, column.DateTime, column.Timestamp:
		return kindDateTime
	case column.Bytes, column.Geometry:
		return kindBinary
	case column.JSON:
		return kindJSON
	}
	return kindString
}

// dateMetadata marks a column of kindDateTime that has no times. The format has no type for dates alone.
const dateMetadata = `{"type":"date"}`

const columnNumberSize = 2

// A field is a column of the header.
type field struct {
	column.Field
	kind kind
}

func parseFields(v tables) []field {
	if v.count > record.MaxFields {
		v.fail(record.ErrTooWide)
		return nil
	}
	fields := make([]field, v.count)
	for i := range fields {
		t := v.at(i)
		c := &fields[i]
		c.Name = string(t.vector(columnName, 1))
		if !utf8.ValidString(c.Name) {
			v.fail(fmt.Errorf("the name of field %.80q: %w", c.Name, driver.ErrNotUTF8))
		}
		c.kind = kind(t.number(columnType, 1, 0))
		if c.kind > kindBinary {
			v.fail(record.Unsupported("field %.80s is of the unknown type %d", c.Name, c.kind))
			return nil
		}
		c.Type = kinds[c.kind].field
		if c.kind == kindDateTime && t.text(columnMetadata) == dateMetadata {
			c.Type = column.Date
		}
	}
	return fields
}

func (c field) build(b *flatbuffers.Builder) flatbuffers.UOffsetT {
	name := b.CreateString(c.Name)
	var metadata flatbuffers.UOffsetT
	if c.Type == column.Date {
		metadata = b.CreateString(dateMetadata)
	}
	b.StartObject(columnSlots)
	b.PrependUOffsetTSlot(columnName, name, 0)
	b.PrependUOffsetTSlot(columnMetadata, metadata, 0)
	b.PrependByteSlot(columnType, byte(c.kind), 0)
	return b.EndObject()
}

// properties adds those of a feature to the wanted columns.
func (d *decoder) properties(b []byte) {
	fields := d.header.fields
	clear(d.values)
	for len(b) >= columnNumberSize { // some programs write one byte for no properties
		i := int(binary.LittleEndian.Uint16(b))
		if i >= len(fields) {
			d.fail(record.Corrupt("a value is for field number %d, and there are %d fields", i, len(fields)))
			return
		}
		var ok bool
		if d.values[i], b, ok = cutValue(b[columnNumberSize:], fields[i].kind); !ok {
			d.fail(record.Corrupt("the value of field %.80s is cut off", fields[i].Name))
			return
		}
	}
	for i, value := range d.values {
		switch c := &d.batch.Columns[i]; {
		case !d.parts.Has(i):
		case value == nil:
			c.AppendNull()
		case c.Type == column.Bytes:
			c.Text.Build(func(b []byte) []byte { return append(b, value...) })
		default:
			d.add(c, fields[i].kind, value)
		}
	}
}

func (d *decoder) add(to *column.Column, k kind, stored []byte) {
	v, err := d.value(k, stored)
	if err == nil && !to.AppendValue(v) {
		err = record.Corrupt("%.80q is not of the field's type, %s", v.Text, to.Type)
	}
	if err != nil {
		d.fail(fmt.Errorf("field %.80s: %w", to.Name, err))
	}
}

func cutValue(b []byte, k kind) (value, rest []byte, ok bool) {
	size := int64(kinds[k].size)
	if size == 0 {
		if len(b) < lengthSize {
			return nil, nil, false
		}
		size = int64(binary.LittleEndian.Uint32(b))
		b = b[lengthSize:]
	}
	if size > int64(len(b)) {
		return nil, nil, false
	}
	return b[:size], b[size:], true
}

func (d *decoder) value(k kind, b []byte) (column.Value, error) {
	switch {
	case k == kindJSON:
		return d.text.JSON(b)
	case kinds[k].size == 0:
		return d.text.Text(b)
	}
	return number(k, b), nil
}

func number(k kind, b []byte) column.Value {
	switch k {
	case kindBool:
		return column.BoolValue(b[0] != 0)
	case kindInt8, kindInt16, kindInt32, kindInt64:
		spare := 64 - 8*len(b)
		return column.IntValue(int64(unsigned(b)<<spare) >> spare)
	case kindFloat32:
		return column.FloatValue(float64(flatbuffers.GetFloat32(b)))
	case kindFloat64:
		return column.FloatValue(flatbuffers.GetFloat64(b))
	}
	n := unsigned(b)
	if n > math.MaxInt64 {
		return column.Value{Kind: column.IsJSON, Text: strconv.FormatUint(n, 10)}
	}
	return column.IntValue(int64(n))
}

func appendProperties(b []byte, fields []field, columns []column.Column, row int) []byte {
	for i := range columns {
		if !columns[i].IsNull(row) {
			b = binary.LittleEndian.AppendUint16(b, uint16(i))
			b = appendValue(b, fields[i].kind, &columns[i], row)
		}
	}
	return b
}

func appendValue(b []byte, k kind, c *column.Column, row int) []byte {
	switch k {
	case kindBool:
		return append(b, byte(c.Ints[row]))
	case kindInt64:
		return binary.LittleEndian.AppendUint64(b, uint64(c.Ints[row]))
	case kindFloat32:
		return binary.LittleEndian.AppendUint32(b, math.Float32bits(float32(c.Floats[row])))
	case kindFloat64:
		return binary.LittleEndian.AppendUint64(b, math.Float64bits(c.Value(row).Float))
	}
	start := len(b)
	b = binary.LittleEndian.AppendUint32(b, 0)
	if k == kindBinary {
		b = append(b, c.Text.Bytes(row)...)
	} else {
		b = driver.AppendCell(b, c, row)
	}
	binary.LittleEndian.PutUint32(b[start:], uint32(len(b)-start-lengthSize))
	return b
}
