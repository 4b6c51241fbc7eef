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
// a block, so that reading one row checksums little else. A block starts with blockRows offsets of 8 bytes,
// one to each of its rows. A row is its id and then its values, each a tag byte and what that tag calls for.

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
	block := make([]byte, 8*blockRows)
	for row := first; row < min(first+blockRows, table.Len()); row++ {
		binary.LittleEndian.PutUint64(block[8*(row-first):], uint64(len(block)))
		f := table.Feature(row)
		if len(f.Values) != len(table.Fields) {
			return nil, &processor.RowError{Row: row, Err: misuse.Errorf("%d values for %d fields", len(f.Values), len(table.Fields))}
		}
		for _, value := range append([]any{f.ID}, f.Values...) {
			var err error
			block, err = appendValue(block, value)
			if err != nil {
				return nil, &processor.RowError{Row: row, Err: err}
			}
		}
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

// decodeRow returns row i of a block, or false if the block is malformed.
func decodeRow(block []byte, i, fields int) (loaders.Feature, bool) {
	if len(block) < 8*blockRows {
		return loaders.Feature{}, false
	}
	offset := binary.LittleEndian.Uint64(block[8*i:])
	data := block[min(offset, uint64(len(block))):]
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
