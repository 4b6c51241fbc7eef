package geoparquet

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"slices"
	"sync"

	"github.com/parquet-go/parquet-go/encoding/plain"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// Every chunk is written in the form that all readers know: one page of version 1, with a definition level of 1 for a
// value and 0 for a null. Its values are plain, or where they repeat, indexes into a dictionary before it.

// An encodedChunk is a chunk as it is stored. Its offsets count from its own start.
type encodedChunk struct {
	format.ColumnMetaData
	pages []byte
}

// An encoder makes the chunks of row groups. It is only buffers, which are recycled.
type encoder struct {
	levels, body, compressed []byte
	sides                    [len(boxSides)][]float64
	indexOf                  map[string]int32
	indexes                  []int32
	edges                    meridian.Rule // of the sink that has it for now
}

var encoders = sync.Pool{New: func() any { return &encoder{indexOf: map[string]int32{}} }}

func (e *encoder) rowGroup(b *column.Batch, withGeometry bool) (*rowGroup, error) {
	g := &rowGroup{rows: b.Len}
	for i := range b.Columns {
		c := &b.Columns[i]
		if c.Type == column.DateTime {
			g.timestamps = append(g.timestamps, e.timestamps(c))
		}
		if physicalType(c.Field) == format.ByteArray {
			g.chunks = append(g.chunks, e.texts(storedText(c)))
		} else {
			g.chunks = append(g.chunks, e.numbers(c))
		}
	}
	if withGeometry {
		e.addGeometry(g, &b.Geometry)
	}
	if slices.ContainsFunc(g.chunks, func(c encodedChunk) bool { return c.TotalUncompressedSize > record.MaxRecord }) {
		return nil, record.At(b.First, 0, record.ErrTooLarge)
	}
	return g, nil
}

// addGeometry adds the chunk of the geometry, and the four of its covering.
func (e *encoder) addGeometry(g *rowGroup, geometries *column.Geometries) {
	nulls := make([]bool, g.rows)
	for row := range nulls {
		nulls[row] = geometries.At(row).Form() == 0
	}
	for i := range e.sides {
		e.sides[i] = slices.Grow(e.sides[i][:0], g.rows)[:g.rows]
	}
	chunk := e.begin(format.ByteArray, g.rows, nulls)
	for row := range g.rows {
		f := geometries.At(row)
		box := geom.Box{MinX: math.NaN(), MinY: math.NaN(), MaxX: math.NaN(), MaxY: math.NaN()} // an empty geometry needs one too
		if len(f.XY) > 0 {
			box = e.edges.Box(f)
		}
		e.sides[0][row], e.sides[1][row], e.sides[2][row], e.sides[3][row] = box.MinX, box.MinY, box.MaxX, box.MaxY
		if nulls[row] {
			continue
		}
		if f.Z == nil {
			g.forms[f.Form()].flat = true
		} else {
			g.forms[f.Form()].withZ = true
		}
		f.M = nil // the format has no place for them
		start := len(e.body)
		e.body = wkb.Append(append(e.body, 0, 0, 0, 0), f)
		binary.LittleEndian.PutUint32(e.body[start:], uint32(len(e.body)-start-lengthSize))
	}
	e.addDataPage(&chunk, format.Plain)
	g.chunks = append(g.chunks, chunk)

	var sides [len(boxSides)]encodedChunk
	for i, values := range e.sides {
		if i >= 2 && slices.Equal(values, e.sides[i-2]) { // as for points
			sides[i] = sides[i-2]
		} else {
			sides[i] = e.numbers(&column.Column{Field: column.Field{Type: column.Float}, Floats: values, Nulls: nulls})
		}
	}
	g.chunks = append(g.chunks, sides[:]...)
	g.extent.MinX, _ = floatRange(e.sides[0])
	g.extent.MinY, _ = floatRange(e.sides[1])
	_, g.extent.MaxX = floatRange(e.sides[2])
	_, g.extent.MaxY = floatRange(e.sides[3])
}

// numbers encodes a column that is not of text.
func (e *encoder) numbers(c *column.Column) encodedChunk {
	chunk := e.begin(physicalType(c.Field), c.Len(), c.Nulls)
	statistics := &chunk.Statistics
	levels := len(e.body)
	if c.Floats != nil {
		floats := withoutNulls(c.Floats, c.Nulls)
		e.body = appendFloats(e.body, chunk.Type, floats...)
		if least, greatest := floatRange(floats); least <= greatest {
			statistics.MinValue = appendFloats(nil, chunk.Type, signedZero(least, -1))
			statistics.MaxValue = appendFloats(nil, chunk.Type, signedZero(greatest, +1))
		}
	} else if ints := withoutNulls(c.Ints, c.Nulls); len(ints) > 0 {
		e.body = appendInts(e.body, chunk.Type, ints...)
		statistics.MinValue = appendInts(nil, chunk.Type, slices.Min(ints))
		statistics.MaxValue = appendInts(nil, chunk.Type, slices.Max(ints))
	}
	if chunk.Type == format.Int64 || chunk.Type == format.Double {
		if distinct, repeats := e.distinctWords(e.body[levels:]); repeats {
			e.body = e.body[:levels]
			e.addDictionaryPages(&chunk, distinct, len(distinct)/wordSize)
			return chunk
		}
	}
	e.addDataPage(&chunk, format.Plain)
	return chunk
}

func withoutNulls[T any](values []T, nulls []bool) []T {
	if !slices.Contains(nulls, true) {
		return values
	}
	present := make([]T, 0, len(values))
	for row, v := range values {
		if row >= len(nulls) || !nulls[row] {
			present = append(present, v)
		}
	}
	return present
}

func appendInts(b []byte, physical format.Type, ints ...int64) []byte {
	switch physical {
	case format.Boolean:
		var packed []byte
		for i, n := range ints {
			packed = plain.AppendBoolean(packed, i, n != 0)
		}
		return append(b, packed...)
	case format.Int32:
		for _, n := range ints {
			b = binary.LittleEndian.AppendUint32(b, uint32(n))
		}
	default:
		for _, n := range ints {
			b = binary.LittleEndian.AppendUint64(b, uint64(n))
		}
	}
	return b
}

func appendFloats(b []byte, physical format.Type, floats ...float64) []byte {
	for _, x := range floats {
		if physical == format.Float {
			b = binary.LittleEndian.AppendUint32(b, math.Float32bits(float32(x)))
		} else {
			b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
		}
	}
	return b
}

// floatRange passes over NaN. Without any number, the least is above the greatest.
func floatRange(floats []float64) (least, greatest float64) {
	least = math.Inf(1)
	greatest = math.Inf(-1)
	for _, x := range floats {
		if x < least {
			least = x
		}
		if x > greatest {
			greatest = x
		}
	}
	return least, greatest
}

// signedZero gives a bound of zero the sign that makes the range hold both zeros, as Parquet asks.
func signedZero(x, sign float64) float64 {
	if x == 0 {
		return math.Copysign(0, sign)
	}
	return x
}

// begin returns a chunk without pages, and starts the body of its page of data with the levels.
func (e *encoder) begin(physical format.Type, rows int, nulls []bool) encodedChunk {
	chunk := encodedChunk{ColumnMetaData: format.ColumnMetaData{Type: physical, Codec: format.Zstd, NumValues: int64(rows)}}
	e.levels = append(e.levels[:0], bytes.Repeat([]byte{1}, rows)...)
	for row, isNull := range nulls {
		if isNull {
			e.levels[row] = 0
			chunk.Statistics.NullCount++
		}
	}
	runs, _ := (&rle.Encoding{BitWidth: 1}).EncodeLevels(nil, e.levels) // the width is valid
	e.body = plain.AppendByteArray(e.body[:0], runs)
	return chunk
}

func (e *encoder) addDataPage(chunk *encodedChunk, encoding format.Encoding) {
	chunk.Encoding = []format.Encoding{format.Plain, format.RLE}
	if encoding != format.Plain {
		chunk.Encoding = append(chunk.Encoding, encoding)
	}
	chunk.DataPageOffset = chunk.TotalCompressedSize
	e.addPage(chunk, e.body, &format.PageHeader{Type: format.DataPage, DataPageHeader: thrift.New(format.DataPageHeader{
		NumValues:               int32(chunk.NumValues),
		Encoding:                encoding,
		DefinitionLevelEncoding: format.RLE,
		RepetitionLevelEncoding: format.RLE,
	})})
}

func (e *encoder) addPage(chunk *encodedChunk, body []byte, header *format.PageHeader) {
	e.compressed = zstdEncoder().EncodeAll(body, e.compressed[:0])
	header.UncompressedPageSize = int32(len(body))
	header.CompressedPageSize = int32(len(e.compressed))
	header.CRC = int32(crc32.ChecksumIEEE(e.compressed))
	encoded, _ := thrift.Marshal(compact, header) // it fails only for types that Thrift lacks
	chunk.pages = slices.Concat(chunk.pages, encoded, e.compressed)
	chunk.TotalCompressedSize = int64(len(chunk.pages))
	chunk.TotalUncompressedSize += int64(len(encoded) + len(body))
}
