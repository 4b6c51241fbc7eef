package geoparquet

import (
	"bytes"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"
	"sync"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A page is a run of a leaf's entries, or their dictionary. An entry has two levels, and a value unless it stands for a
// null or an empty list. Outside lists, each entry is a row.
//
// The first job that needs a page loads it. It never changes after that, so jobs share it and columns are views of it.
type page struct {
	file       *io.SectionReader
	leaf       *node
	codec      format.CompressionCodec
	header     format.PageHeader
	offset     int64 // of the body
	encoding   format.Encoding
	dictionary *page // nil unless the encoding has one

	firstEntry, entries int
	firstRow, endRow    int // those that start in the page

	loading sync.Mutex
	loaded  bool
	err     error

	repetition []byte  // nil if the leaf is in no list
	definition []byte  // nil if the leaf is never null
	values     values  // its own, or those of its dictionary
	indexes    []int32 // by entry, that of its value or noValue; nil if each has the value of its own index
}

const noValue = -1

// valueOf returns the index of the value of an entry, which counts from the start of the row group.
func (p *page) valueOf(entry int) int {
	if p.indexes == nil {
		return entry - p.firstEntry
	}
	return int(p.indexes[entry-p.firstEntry])
}

// decodedSize estimates the bytes of a page's entries in a batch. It takes each value of a dictionary to be of average
// length; that can be far too little, but then the rows share their bytes.
func (p *page) decodedSize() float64 {
	const numberSize, viewSize = 8, 12
	entries := float64(p.entries)
	size := float64(p.header.UncompressedPageSize)
	switch d := p.dictionary; {
	case p.leaf.width() > 0:
		return entries * float64(max(p.leaf.width(), numberSize))
	case d != nil:
		size = entries * float64(d.header.UncompressedPageSize) / float64(max(d.entries, 1))
	}
	return entries*viewSize + size
}

// load decodes the page, or waits for the job that is doing so.
func (p *page) load() error {
	p.loading.Lock()
	defer p.loading.Unlock()
	p.loadLocked()
	return p.err
}

// loadIfIdle is load for a job that has other pages to load, and so need not wait for this one yet.
func (p *page) loadIfIdle() bool {
	if p.dictionary != nil && !p.dictionary.loadIfIdle() || !p.loading.TryLock() {
		return false
	}
	defer p.loading.Unlock()
	p.loadLocked()
	return true
}

func (p *page) loadLocked() {
	if !p.loaded {
		p.err = p.decode()
		p.loaded = true
	}
}

// storedPages recycles the buffers that pages are read into, of which decompress keeps none.
var storedPages = sync.Pool{New: func() any { return new([]byte) }}

func (p *page) decode() (err error) {
	defer recoverAsCorrupt(&err)
	buffer := storedPages.Get().(*[]byte)
	defer storedPages.Put(buffer)
	body, err := readAt(p.file, p.offset, int64(p.header.CompressedPageSize), *buffer)
	if err != nil {
		return err
	}
	*buffer = body
	if p.header.CRC != 0 && uint32(p.header.CRC) != crc32.ChecksumIEEE(body) {
		return record.Corrupt("a page does not match its checksum")
	}
	if p.header.Type == format.DataPageV2 {
		return p.decodeV2(body)
	}
	if body, err = decompress(p.codec, body, int(p.header.UncompressedPageSize)); err != nil {
		return err
	}
	if p.header.Type == format.DataPage {
		return p.decodeV1(body)
	}
	p.values, err = decodeValues(p.leaf, format.Plain, body, p.entries)
	return err
}

// decodeV1 decodes a page that was compressed as a whole, and has a length before each kind of levels.
func (p *page) decodeV1(body []byte) (err error) {
	h := &p.header.DataPageHeader.V
	if p.leaf.repetition > 0 && h.RepetitionLevelEncoding != format.RLE || p.leaf.definition > 0 && h.DefinitionLevelEncoding != format.RLE {
		return record.Unsupported("levels in the encoding BIT_PACKED, or any other but RLE, are not read")
	}
	var repetition, definition []byte
	if p.leaf.repetition > 0 {
		repetition, body, err = cutPrefixed(body)
	}
	if err == nil && p.leaf.definition > 0 {
		definition, body, err = cutPrefixed(body)
	}
	if err != nil {
		return err
	}
	return p.decodeEntries(repetition, definition, body)
}

// decodeV2 decodes a page whose levels are not compressed, and have their lengths in the header.
func (p *page) decodeV2(body []byte) error {
	h := &p.header.DataPageHeaderV2.V
	split := int64(h.RepetitionLevelsByteLength)
	end := split + int64(h.DefinitionLevelsByteLength)
	if split < 0 || end < split || end > int64(min(p.header.CompressedPageSize, p.header.UncompressedPageSize)) {
		return errValues
	}
	codec := p.codec
	if h.IsCompressed.Valid && !h.IsCompressed.V {
		codec = format.Uncompressed
	}
	encoded, err := decompress(codec, body[end:], int(p.header.UncompressedPageSize)-int(end))
	if err != nil {
		return err
	}
	return p.decodeEntries(body[:split], body[split:end], encoded)
}

func (p *page) decodeEntries(repetition, definition, encoded []byte) (err error) {
	if p.repetition, err = decodeLevels(repetition, p.leaf.repetition, p.entries); err != nil {
		return err
	}
	if p.definition, err = decodeLevels(definition, p.leaf.definition, p.entries); err != nil {
		return err
	}
	count := p.entries
	if p.definition != nil {
		count = bytes.Count(p.definition, []byte{p.leaf.definition})
	}
	if p.dictionary == nil || count == 0 {
		p.values, err = decodeValues(p.leaf, p.encoding, encoded, count)
	} else if err = p.dictionary.load(); err == nil {
		p.values = p.dictionary.values
		p.indexes, err = decodeIndexes(encoded, count, p.dictionary.entries)
	}
	if err == nil && count < p.entries {
		p.indexes = p.spreadIndexes()
	}
	return err
}

// spreadIndexes returns the indexes with a noValue among them for each entry that has none.
func (p *page) spreadIndexes() []int32 {
	spread := make([]int32, p.entries)
	next := int32(0)
	for entry, level := range p.definition {
		if level < p.leaf.definition {
			spread[entry] = noValue
			continue
		}
		spread[entry] = next
		if p.indexes != nil {
			spread[entry] = p.indexes[next]
		}
		next++
	}
	return spread
}

func decodeLevels(src []byte, highest uint8, count int) ([]byte, error) {
	if highest == 0 {
		return nil, nil
	}
	levels, err := decodeRuns(src, bits.Len8(highest), count)
	if err != nil || bytes.Count(levels, []byte{highest}) < count && slices.Max(levels) > highest {
		return nil, errValues
	}
	return levels, nil
}
