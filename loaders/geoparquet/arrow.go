package geoparquet

// Arrow's writers keep their own schema in the footer, as a FlatBuffers message in base 64. If a table of GeoArrow was
// written as plain Parquet, only that schema says which columns are geometry, and in what system.

import (
	"encoding/base64"
	"encoding/json"
	"strings"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
)

// The slots of the tables in Arrow's Message.fbs and Schema.fbs, as offsets in their vtables.
const (
	messageHeader = 8
	schemaFields  = 6
	fieldName     = 4
	fieldChildren = 14
	fieldMetadata = 16
	pairKey       = 4
	pairValue     = 6
)

// arrowColumns returns the columns that Arrow's schema gives a type of GeoArrow, by name.
func arrowColumns(footer *format.FileMetaData) (columns map[string]geometryColumn, err error) {
	const prefixSize = 8 // a marker, and the message's length
	b, _ := base64.StdEncoding.DecodeString(keyValue(footer, "ARROW:schema"))
	if !strings.Contains(string(b), "geoarrow.") {
		return nil, nil
	}
	defer recoverAsCorrupt(&err)
	message := arrowTable{flatbuffers.Table{Bytes: b}}.at(prefixSize)
	schema := message.at(message.field(messageHeader))
	columns = map[string]geometryColumn{}
	for i := range min(schema.length(schemaFields), record.MaxFields) {
		field := schema.element(schemaFields, i)
		encoding, isGeometry := strings.CutPrefix(field.metadata("ARROW:extension:name"), "geoarrow.")
		if encoding == "wkb" {
			encoding = wkbEncoding
		}
		if !isGeometry || encoding != wkbEncoding && arrowForms[encoding] == 0 {
			continue
		}
		c := geometryColumn{CRS: json.RawMessage("null")} // unlike GeoParquet, it has no default
		if text := field.metadata("ARROW:extension:metadata"); text != "" {
			if err := json.Unmarshal([]byte(text), &c); err != nil {
				return nil, record.Corrupt("the GeoArrow metadata is damaged: %v", err)
			}
		}
		c.Encoding = encoding
		c.measured = field.innermost().text(fieldName) == "xym"
		columns[field.text(fieldName)] = c
	}
	return columns, nil
}

// An arrowTable is a table of the message. Its methods panic if that is damaged.
type arrowTable struct{ flatbuffers.Table }

// at returns the table that the offset at a position points to.
func (t arrowTable) at(position flatbuffers.UOffsetT) arrowTable {
	t.Pos = t.Indirect(position)
	return t
}

// offset returns where in the table a slot is, or 0 if it is empty.
func (t arrowTable) offset(slot flatbuffers.VOffsetT) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(slot))
}

func (t arrowTable) field(slot flatbuffers.VOffsetT) flatbuffers.UOffsetT {
	return t.Pos + t.offset(slot)
}

func (t arrowTable) text(slot flatbuffers.VOffsetT) string {
	if t.offset(slot) == 0 {
		return ""
	}
	return t.String(t.field(slot))
}

func (t arrowTable) length(slot flatbuffers.VOffsetT) int {
	if t.offset(slot) == 0 {
		return 0
	}
	return t.VectorLen(t.offset(slot))
}

func (t arrowTable) element(slot flatbuffers.VOffsetT, i int) arrowTable {
	return t.at(t.Vector(t.offset(slot)) + flatbuffers.UOffsetT(i*flatbuffers.SizeUOffsetT))
}

// metadata returns the value that a field has for a key, or "".
func (t arrowTable) metadata(key string) string {
	for i := range t.length(fieldMetadata) {
		if pair := t.element(fieldMetadata, i); pair.text(pairKey) == key {
			return pair.text(pairValue)
		}
	}
	return ""
}

// innermost returns the first leaf of a field.
func (t arrowTable) innermost() arrowTable {
	for depth := 0; depth < record.MaxDepth && t.length(fieldChildren) > 0; depth++ {
		t = t.element(fieldChildren, 0)
	}
	return t
}
