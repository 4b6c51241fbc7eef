package geoparquet

// A chunk whose values repeat is written as its distinct values, and an index into those for each row. That is smaller
// than plain values, and leaves Zstandard, which is most of the time of writing, little to do.

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
)

// addDictionaryPages ends a chunk with a page of so many distinct values, which are plain, and a page of e.indexes.
func (e *encoder) addDictionaryPages(chunk *encodedChunk, distinct []byte, count int) {
	header := format.DictionaryPageHeader{NumValues: int32(count), Encoding: format.Plain}
	e.addPage(chunk, distinct, &format.PageHeader{Type: format.DictionaryPage, DictionaryPageHeader: thrift.New(header)})
	bitWidth := bits.Len(uint(count-1) | 1)
	runs, _ := (&rle.Encoding{BitWidth: bitWidth}).EncodeInt32(nil, e.indexes) // the width is valid
	e.body = append(append(e.body, byte(bitWidth)), runs...)
	e.addDataPage(chunk, format.RLEDictionary)
}

// distinctTexts returns the distinct values, and leaves each row's index among them in e.indexes. It gives up once most
// values have proved to be new, so that a column of names or keys costs little.
func (e *encoder) distinctTexts(t column.Texts) (distinct column.Texts, repeats bool) {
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

// wordSize is the bytes of a plain 64-bit number.
const wordSize = 8

// distinctWords is distinctTexts for plain 64-bit numbers. It gives up once over a quarter of them are distinct. Go's map
// would cost what Zstandard is spared, so they go into a table with linear probing.
func (e *encoder) distinctWords(plain []byte) (distinct []byte, repeats bool) {
	const slotBits, maxProbes = 15, 64 // four slots for each word that a row group may have
	var slots [1 << slotBits]uint16    // 1 more than the index of a word, or 0
	count := len(plain) / wordSize
	distinct = make([]byte, 0, count/4*wordSize)
	e.indexes = slices.Grow(e.indexes[:0], count)
	for ; len(plain) > 0; plain = plain[wordSize:] {
		word := binary.LittleEndian.Uint64(plain)
		slot := (word ^ word>>32) * 0x9e3779b97f4a7c15 >> (64 - slotBits)
		for probes := 0; slots[slot] != 0 && binary.LittleEndian.Uint64(distinct[wordSize*int(slots[slot]-1):]) != word; probes++ {
			if probes == maxProbes {
				return nil, false
			}
			slot = (slot + 1) % uint64(len(slots))
		}
		if slots[slot] == 0 {
			if len(distinct) == cap(distinct) {
				return nil, false
			}
			distinct = binary.LittleEndian.AppendUint64(distinct, word)
			slots[slot] = uint16(len(distinct) / wordSize)
		}
		e.indexes = append(e.indexes, int32(slots[slot]-1))
	}
	return distinct, count > 0
}
