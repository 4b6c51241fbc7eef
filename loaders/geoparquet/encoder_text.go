package geoparquet

import (
	"encoding/binary"
	"math/bits"

	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
)

// maxBound is the longest text that is written as a statistic. The footer holds them all.
const maxBound = 64

// storedText returns a column with the bytes that the file is to have.
func storedText(c *column.Column) *column.Column {
	if c.Type != column.JSON {
		return c
	}
	stored := &column.Column{Field: c.Field, Nulls: c.Nulls}
	for row := range c.Len() {
		stored.Text.Build(func(b []byte) []byte { return c.Value(row).AppendJSON(b) })
	}
	return stored
}

// texts encodes a column of text or bytes.
func (e *encoder) texts(c *column.Column) encodedChunk {
	chunk := e.begin(format.ByteArray, c.Len(), c.Nulls)
	present := c.Text
	present.Views = withoutNulls(c.Text.Views, c.Nulls)
	distinct, repeats := e.dictionary(present)
	if repeats {
		header := format.DictionaryPageHeader{NumValues: int32(len(distinct.Views)), Encoding: format.Plain}
		e.addPage(&chunk, appendTexts(nil, &distinct), &format.PageHeader{Type: format.DictionaryPage, DictionaryPageHeader: thrift.New(header)})
		bitWidth := bits.Len(uint(len(distinct.Views)-1) | 1)
		runs, _ := (&rle.Encoding{BitWidth: bitWidth}).EncodeInt32(nil, e.indexes) // the width is valid
		e.body = append(append(e.body, byte(bitWidth)), runs...)
		e.addDataPage(&chunk, format.RLEDictionary)
		present = distinct
	} else {
		e.body = appendTexts(e.body, &present)
		e.addDataPage(&chunk, format.Plain)
	}
	if c.Type == column.String {
		chunk.Statistics.MinValue, chunk.Statistics.MaxValue = textBounds(&present)
	}
	return chunk
}

// dictionary returns the distinct values, and leaves each row's index among them in e.indexes. It gives up once most
// values have proved to be new, so that a column of names or keys costs little.
func (e *encoder) dictionary(t column.Texts) (distinct column.Texts, repeats bool) {
	const trial = 1024 // the first values are all new, however few kinds there are
	defer clear(e.indexOf)
	distinct = t
	distinct.Views = nil
	e.indexes = e.indexes[:0]
	for row, view := range t.Views {
		index, known := e.indexOf[t.At(row)]
		if !known {
			if len(distinct.Views) > trial+row/2 {
				return distinct, false
			}
			index = int32(len(distinct.Views))
			e.indexOf[t.At(row)] = index
			distinct.Views = append(distinct.Views, view)
		}
		e.indexes = append(e.indexes, index)
	}
	return distinct, len(distinct.Views) < len(t.Views)
}

func appendTexts(b []byte, t *column.Texts) []byte {
	for row := range t.Views {
		value := t.Bytes(row)
		b = binary.LittleEndian.AppendUint32(b, uint32(len(value)))
		b = append(b, value...)
	}
	return b
}

// textBounds returns the least and the greatest value, or nil if there is none or one is long.
func textBounds(t *column.Texts) (least, greatest []byte) {
	if len(t.Views) == 0 {
		return nil, nil
	}
	low, high := t.At(0), t.At(0)
	for row := range t.Views {
		low = min(low, t.At(row))
		high = max(high, t.At(row))
	}
	if max(len(low), len(high)) > maxBound {
		return nil, nil
	}
	return []byte(low), []byte(high)
}
