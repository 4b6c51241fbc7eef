package geoparquet

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/plain"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// Every leaf is written in the form that all readers know: pages of version 1 with plain values, and a definition
// level of 1 for a value and 0 for a null.

func element(name string, physical format.Type, repetition format.FieldRepetitionType) format.SchemaElement {
	return format.SchemaElement{Name: name, Type: thrift.New(physical), RepetitionType: thrift.New(repetition)}
}

func elementOf(field record.Field) format.SchemaElement {
	annotated := func(physical format.Type, logical format.LogicalTypeValue, converted deprecated.ConvertedType) format.SchemaElement {
		e := element(field.Name, physical, format.Optional)
		e.LogicalType.Value = logical
		e.ConvertedType = thrift.New(converted)
		return e
	}
	switch field.Type {
	case record.Int:
		return element(field.Name, format.Int64, format.Optional)
	case record.Float:
		return element(field.Name, format.Double, format.Optional)
	case record.Bool:
		return element(field.Name, format.Boolean, format.Optional)
	case record.Date:
		return annotated(format.Int32, &format.DateType{}, deprecated.Date)
	case record.JSON:
		return annotated(format.ByteArray, &format.JsonType{}, deprecated.Json)
	}
	return annotated(format.ByteArray, &format.StringType{}, deprecated.UTF8)
}

// statistics describe a page or a chunk. Only floats have a range.
type statistics struct {
	nulls           int64
	hasRange        bool
	least, greatest float64
}

func (s *statistics) include(least, greatest float64) {
	if s.hasRange {
		least = min(least, s.least)
		greatest = max(greatest, s.greatest)
	}
	*s = statistics{s.nulls, true, least, greatest}
}

// A pageBuilder collects the entries of one leaf in one batch.
type pageBuilder struct {
	statistics
	levels  []byte
	values  []byte
	scratch []byte
}

func (p *pageBuilder) addNull() {
	p.levels = append(p.levels, 0)
	p.nulls++
}

func (p *pageBuilder) addBytes(b []byte) {
	p.levels = append(p.levels, 1)
	p.values = plain.AppendByteArray(p.values, b)
}

func (p *pageBuilder) addFloat(x float64) {
	p.levels = append(p.levels, 1)
	p.values = plain.AppendDouble(p.values, x)
	if !math.IsNaN(x) {
		p.include(x, x)
	}
}

// addValue adds a value that the field's type holds.
func (p *pageBuilder) addValue(field record.Field, v any, warn func(record.Note)) {
	switch {
	case v == nil:
		p.addNull()
	case field.Type == record.Int:
		p.values = plain.AppendInt64(p.values, v.(int64))
		p.levels = append(p.levels, 1)
	case field.Type == record.Bool:
		p.values = plain.AppendBoolean(p.values, len(p.levels)-int(p.nulls), v.(bool))
		p.levels = append(p.levels, 1)
	case field.Type == record.Date:
		date, _ := time.Parse(time.DateOnly, v.(string))
		p.values = plain.AppendInt32(p.values, int32(date.Unix()/secondsPerDay))
		p.levels = append(p.levels, 1)
	case field.Type == record.Float:
		x, isFloat := v.(float64)
		if !isFloat {
			x = float64(v.(int64))
		}
		if !isFloat && math.Abs(x) > 1<<53 {
			warn(fieldNote(field.Name, "has integers of more than 53 bits, which are rounded to the nearest float"))
		}
		p.addFloat(x)
	default:
		p.addText(field, v, warn)
	}
}

func (p *pageBuilder) addText(field record.Field, v any, warn func(record.Note)) {
	if field.Type == record.JSON {
		p.scratch = text.AppendJSON(p.scratch[:0], v)
	} else {
		p.scratch = text.AppendValue(p.scratch[:0], v)
	}
	if !utf8.Valid(p.scratch) { // other readers would refuse the whole file
		warn(fieldNote(field.Name, "has bytes that are not UTF-8, which are written as U+FFFD"))
		p.scratch = bytes.ToValidUTF8(p.scratch, []byte("\uFFFD"))
	}
	p.addBytes(p.scratch)
}

// An encodedPage is a page as it is stored.
type encodedPage struct {
	statistics
	stored []byte // with its header
	size   int64  // the same before compression
}

func (p *pageBuilder) encode() (encodedPage, error) {
	if len(p.values) > record.MaxRecord {
		return encodedPage{}, record.ErrTooLarge
	}
	levels, err := (&rle.Encoding{BitWidth: 1}).EncodeLevels(nil, p.levels)
	if err != nil {
		return encodedPage{}, err
	}
	body := append(plain.AppendByteArray(nil, levels), p.values...)
	compressed := zstdEncoder().EncodeAll(body, nil)
	header, err := thrift.Marshal(compact, &format.PageHeader{
		Type:                 format.DataPage,
		UncompressedPageSize: int32(len(body)),
		CompressedPageSize:   int32(len(compressed)),
		CRC:                  int32(crc32.ChecksumIEEE(compressed)),
		DataPageHeader: thrift.New(format.DataPageHeader{
			NumValues:               int32(len(p.levels)),
			Encoding:                format.Plain,
			DefinitionLevelEncoding: format.RLE,
			RepetitionLevelEncoding: format.RLE,
		}),
	})
	return encodedPage{p.statistics, append(header, compressed...), int64(len(header) + len(body))}, err
}

// A chunkWriter holds the pages of one leaf until their row group ends.
type chunkWriter struct {
	statistics
	physical format.Type
	path     []string
	pages    [][]byte
	stored   int64
	size     int64 // before compression
}

func newChunkWriter(physical format.Type, path []string) chunkWriter {
	return chunkWriter{physical: physical, path: path}
}

func (c *chunkWriter) add(p encodedPage) {
	c.pages = append(c.pages, p.stored)
	c.stored += int64(len(p.stored))
	c.size += p.size
	c.nulls += p.nulls
	if p.hasRange {
		c.include(p.least, p.greatest)
	}
}

// describe returns the footer's entry for the chunk, if it is written at an offset.
func (c *chunkWriter) describe(offset, rows int64) format.ColumnMetaData {
	m := format.ColumnMetaData{
		Type:                  c.physical,
		Encoding:              []format.Encoding{format.Plain, format.RLE},
		PathInSchema:          c.path,
		Codec:                 format.Zstd,
		NumValues:             rows,
		TotalUncompressedSize: c.size,
		TotalCompressedSize:   c.stored,
		DataPageOffset:        offset,
		Statistics:            format.Statistics{NullCount: c.nulls},
	}
	if c.hasRange {
		m.Statistics.MinValue = encodeBound(c.least, -1)
		m.Statistics.MaxValue = encodeBound(c.greatest, +1)
	}
	return m
}

// encodeBound gives a zero the sign that makes the range hold both zeros, as Parquet asks.
func encodeBound(x, sign float64) []byte {
	if x == 0 {
		x = math.Copysign(0, sign)
	}
	return binary.LittleEndian.AppendUint64(nil, math.Float64bits(x))
}
