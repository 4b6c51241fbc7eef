package indexfile

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// This file stores a layer's attribute table. The schema is one block of JSON. The rows come blockRows to
// a block, so that reading one row checksums little else. A row is its size, as a uvarint, its id and then its
// values, each a tag byte and what that tag calls for. In version 1 a row has no size, and a block starts with
// blockRows offsets of 8 bytes.

type savedSchema struct {
	Fields []savedField `json:"fields"`
	CRS    loaders.CRS  `json:"crs"`
	HasIDs bool         `json:"ids"`
}

type savedField struct {
	Name string `json:"name"`
	Type string `json:"type"`
}

func saveSchema(s loaders.Schema) savedSchema {
	saved := savedSchema{CRS: s.CRS, HasIDs: s.HasIDs}
	for _, f := range s.Fields {
		saved.Fields = append(saved.Fields, savedField{f.Name, f.Type.String()})
	}
	return saved
}

func (s savedSchema) load() loaders.Schema {
	schema := loaders.Schema{CRS: s.CRS, HasIDs: s.HasIDs}
	for _, f := range s.Fields {
		field := loaders.Field{Name: f.Name, Type: loaders.JSON}
		for _, t := range []loaders.Type{loaders.String, loaders.Int, loaders.Float, loaders.Bool, loaders.Date} {
			if t.String() == f.Type {
				field.Type = t
			}
		}
		schema.Fields = append(schema.Fields, field)
	}
	return schema
}

const blockRows = 64

// The tags, and what follows each. Their numbers are part of the file format.
const (
	tagNull byte = iota
	tagFalse
	tagTrue
	tagInt    // a varint
	tagFloat  // 8 bytes
	tagString // the length as a uvarint, and the bytes
	tagJSON   // the same
)

// encodeRows returns the block that starts with the given row.
func encodeRows(table *loaders.Table, first int) ([]byte, error) {
	var block, values []byte
	for row := first; row < min(first+blockRows, table.Len()); row++ {
		values = values[:0]
		f := table.Feature(row)
		if len(f.Values) != len(table.Fields) {
			return nil, &processor.RowError{Row: row, Err: misuse.Errorf("%d values for %d fields", len(f.Values), len(table.Fields))}
		}
		for _, value := range append([]any{f.ID}, f.Values...) {
			var err error
			values, err = appendValue(values, value)
			if err != nil {
				return nil, &processor.RowError{Row: row, Err: err}
			}
		}
		block = binary.AppendUvarint(block, uint64(len(values)))
		block = append(block, values...)
	}
	return block, nil
}

func appendValue(block []byte, value any) ([]byte, error) {
	switch v := value.(type) {
	case nil:
		return append(block, tagNull), nil
	case bool:
		if v {
			return append(block, tagTrue), nil
		}
		return append(block, tagFalse), nil
	case int:
		return appendValue(block, int64(v))
	case int64:
		return binary.AppendVarint(append(block, tagInt), v), nil
	case float64:
		return binary.LittleEndian.AppendUint64(append(block, tagFloat), math.Float64bits(v)), nil
	case string:
		return appendText(block, tagString, v), nil
	case json.RawMessage:
		return appendText(block, tagJSON, v), nil
	}
	return nil, misuse.Errorf("a value of type %T cannot be saved", value)
}

func appendText[T string | json.RawMessage](block []byte, tag byte, text T) []byte {
	block = append(block, tag)
	block = binary.AppendUvarint(block, uint64(len(text)))
	return append(block, text...)
}

// attributeBlock is a block of attributes, with the place where each of its rows starts.
type attributeBlock struct {
	data   []byte
	starts [blockRows]int
}

func splitRows(data []byte) (*attributeBlock, bool) {
	block := &attributeBlock{data: data}
	at := 0
	for i := 0; i < blockRows && at < len(data); i++ {
		size, n := binary.Uvarint(data[at:])
		if n <= 0 || size > uint64(len(data)-at-n) {
			return nil, false
		}
		block.starts[i] = at + n
		at += n + int(size)
	}
	return block, at == len(data)
}

func splitRowsOfVersion1(data []byte) (*attributeBlock, bool) {
	if len(data) < 8*blockRows {
		return nil, false
	}
	block := &attributeBlock{data: data}
	for i := range block.starts {
		block.starts[i] = int(min(binary.LittleEndian.Uint64(data[8*i:]), uint64(len(data))))
	}
	return block, true
}

// decodeRow returns the row that the data starts with, or false if it is malformed.
func decodeRow(data []byte, fields int) (loaders.Feature, bool) {
	values := make([]any, 1+fields) // the id comes first
	for i := range values {
		value, size := decodeValue(data)
		if size <= 0 {
			return loaders.Feature{}, false
		}
		values[i] = value
		data = data[size:]
	}
	return loaders.Feature{ID: values[0], Values: values[1:]}, true
}

// decodeValue returns the value that the data starts with, and its size in bytes, which is 0 if it is malformed.
func decodeValue(data []byte) (any, int) {
	if len(data) == 0 {
		return nil, 0
	}
	tag := data[0]
	rest := data[1:]
	switch tag {
	case tagNull:
		return nil, 1
	case tagFalse, tagTrue:
		return tag == tagTrue, 1
	case tagInt:
		if v, n := binary.Varint(rest); n > 0 {
			return v, 1 + n
		}
	case tagFloat:
		if len(rest) >= 8 {
			return math.Float64frombits(binary.LittleEndian.Uint64(rest)), 9
		}
	case tagString, tagJSON:
		if length, n := binary.Uvarint(rest); n > 0 && length <= uint64(len(rest)-n) {
			text := rest[n : n+int(length)]
			if tag == tagJSON {
				return json.RawMessage(bytes.Clone(text)), 1 + n + len(text)
			}
			return string(text), 1 + n + len(text)
		}
	}
	return nil, 0
}
