package geoparquet

import (
	"encoding/binary"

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
	distinct, repeats := e.distinctTexts(present)
	if repeats {
		e.addDictionaryPages(&chunk, appendTexts(nil, &distinct), len(distinct.Views))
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
