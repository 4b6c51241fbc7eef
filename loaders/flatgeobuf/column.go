package flatgeobuf

// A feature's properties are a run of values, each after the 16-bit number of its column. A null is left out.
// A number has the size of its type, and any other value has a 32-bit length before it.

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"math"
	"strconv"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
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
	field record.Type
}{
	kindInt8: {1, record.Int}, kindUint8: {1, record.Int}, kindBool: {1, record.Bool},
	kindInt16: {2, record.Int}, kindUint16: {2, record.Int},
	kindInt32: {4, record.Int}, kindUint32: {4, record.Int},
	kindInt64: {8, record.Int}, kindUint64: {8, record.JSON}, // only JSON holds integers beyond an int64
	kindFloat32: {4, record.Float}, kindFloat64: {8, record.Float},
	kindString: {0, record.String}, kindJSON: {0, record.JSON}, kindDateTime: {0, record.String}, kindBinary: {0, record.String},
}

// writtenKinds has the kind of column that each type of field is written as.
var writtenKinds = [...]kind{
	record.String: kindString, record.Int: kindInt64, record.Float: kindFloat64,
	record.Bool: kindBool, record.Date: kindDateTime, record.JSON: kindJSON,
}

// dateMetadata marks a column of kindDateTime that has no times. The format has no type for dates alone.
const dateMetadata = `{"type":"date"}`

const columnNumberSize = 2

type column struct {
	record.Field
	kind kind
}

func parseColumns(v tables) []column {
	if v.count > record.MaxFields {
		v.fail(record.ErrTooWide)
		return nil
	}
	columns := make([]column, v.count)
	for i := range columns {
		t := v.at(i)
		c := &columns[i]
		c.Name, _ = text.String(t.vector(columnName, 1), nil)
		c.kind = kind(t.number(columnType, 1, 0))
		if c.kind > kindBinary {
			v.fail(record.Unsupported("field %.80s is of the unknown type %d", c.Name, c.kind))
			return nil
		}
		c.Type = kinds[c.kind].field
		if c.kind == kindDateTime && t.text(columnMetadata) == dateMetadata {
			c.Type = record.Date
		}
	}
	return columns
}

func (c column) build(b *flatbuffers.Builder) flatbuffers.UOffsetT {
	name := b.CreateString(c.Name)
	var metadata flatbuffers.UOffsetT
	if c.Type == record.Date {
		metadata = b.CreateString(dateMetadata)
	}
	b.StartObject(columnSlots)
	b.PrependUOffsetTSlot(columnName, name, 0)
	b.PrependUOffsetTSlot(columnMetadata, metadata, 0)
	b.PrependByteSlot(columnType, byte(c.kind), 0)
	return b.EndObject()
}

// properties decodes those of a feature, which has a value or nil for each column.
func (d *decoder) properties(b []byte) []any {
	columns := d.header.columns
	values := d.values.Make(len(columns))
	for len(b) >= columnNumberSize { // some programs write one byte for no properties
		i := int(binary.LittleEndian.Uint16(b))
		if i >= len(columns) {
			d.fail(record.Corrupt("a value is for field number %d, and there are %d fields", i, len(columns)))
			break
		}
		value, rest, ok := cutValue(b[columnNumberSize:], columns[i].kind)
		if !ok {
			d.fail(record.Corrupt("the value of field %.80s is cut off", columns[i].Name))
			break
		}
		values[i] = d.value(&columns[i], value)
		b = rest
	}
	return values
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

func (d *decoder) value(c *column, b []byte) any {
	switch c.kind {
	case kindInt8:
		return int64(int8(b[0]))
	case kindUint8:
		return int64(b[0])
	case kindBool:
		return b[0] != 0
	case kindInt16:
		return int64(flatbuffers.GetInt16(b))
	case kindUint16:
		return int64(flatbuffers.GetUint16(b))
	case kindInt32:
		return int64(flatbuffers.GetInt32(b))
	case kindUint32:
		return int64(flatbuffers.GetUint32(b))
	case kindInt64:
		return flatbuffers.GetInt64(b)
	case kindUint64:
		return jsonValue(strconv.FormatUint(flatbuffers.GetUint64(b), 10))
	case kindFloat32:
		return finiteOrNull(float64(flatbuffers.GetFloat32(b)))
	case kindFloat64:
		return finiteOrNull(flatbuffers.GetFloat64(b))
	case kindBinary:
		return hex.EncodeToString(b)
	}
	s, guessed := text.String(b, nil)
	if guessed {
		d.warn(record.Note{Kind: record.WarnEncoding, Message: "text is not UTF-8 and was read as Windows-1252"})
	}
	switch {
	case c.Type == record.JSON:
		return jsonValue(s)
	case c.Type == record.Date && !calendar.IsISODate(s):
		d.warn(record.Note{Kind: record.WarnAttribute, Message: "field " + c.Name + " has a value that is no date, which is read as null"})
		return nil
	}
	return s
}

func finiteOrNull(x float64) any {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return x
}

// jsonValue returns what some JSON stands for. Text that is not JSON stands for itself.
func jsonValue(s string) any {
	if n, err := strconv.ParseInt(s, 10, 64); err == nil && s == strconv.FormatInt(n, 10) {
		return n
	}
	var compact bytes.Buffer
	if json.Compact(&compact, []byte(s)) != nil {
		return s
	}
	raw := compact.Bytes()
	isNested := raw[0] == '{' || raw[0] == '['
	isInteger := len(bytes.Trim(raw, "-0123456789")) == 0
	var scalar any
	if isNested || isInteger || json.Unmarshal(raw, &scalar) != nil {
		return json.RawMessage(raw)
	}
	return scalar
}

func appendProperties(b []byte, columns []column, values []any) []byte {
	for i, v := range values {
		if v != nil {
			b = binary.LittleEndian.AppendUint16(b, uint16(i))
			b = appendValue(b, columns[i].kind, v)
		}
	}
	return b
}

// appendValue takes a value that its field can hold.
func appendValue(b []byte, k kind, v any) []byte {
	switch k {
	case kindInt64:
		return binary.LittleEndian.AppendUint64(b, uint64(v.(int64)))
	case kindFloat64:
		if n, whole := v.(int64); whole {
			v = float64(n)
		}
		return binary.LittleEndian.AppendUint64(b, math.Float64bits(v.(float64)))
	case kindBool:
		if v.(bool) {
			return append(b, 1)
		}
		return append(b, 0)
	}
	if s, isText := v.(string); isText && k == kindJSON {
		quoted, _ := json.Marshal(s) // any string has a form in JSON
		v = json.RawMessage(quoted)
	}
	start := len(b)
	b = binary.LittleEndian.AppendUint32(b, 0)
	b = text.AppendValue(b, v)
	binary.LittleEndian.PutUint32(b[start:], uint32(len(b)-start-lengthSize))
	return b
}
