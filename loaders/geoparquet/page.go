package geoparquet

import (
	"bytes"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
)

// maxPageEntries is a limit because a few bytes of run lengths can stand for any number of entries.
const maxPageEntries = 1 << 25

// A page is a decoded run of a leaf's entries. An entry has two levels, and a value unless it stands for a null or an
// empty list. A page does not change once it is decoded, so jobs can share it.
type page struct {
	entries    int
	repetition []byte // nil if the leaf is in no list
	definition []byte // nil if the leaf is never null
	values     values
}

// A pageReader decodes the pages of one chunk, in order.
type pageReader struct {
	file       *io.SectionReader
	leaf       *node
	chunk      *format.ColumnMetaData
	offset     int64 // of the next page
	unread     int64 // entries
	dictionary *values
}

func newPageReader(file *io.SectionReader, leaf *node, chunk *format.ColumnMetaData) pageReader {
	offset := chunk.DataPageOffset
	if chunk.DictionaryPageOffset > 0 && chunk.DictionaryPageOffset < offset {
		offset = chunk.DictionaryPageOffset
	}
	return pageReader{file: file, leaf: leaf, chunk: chunk, offset: offset, unread: chunk.NumValues}
}

// next returns the next page of data. It is to be called only while entries are unread.
func (r *pageReader) next() (p *page, err error) {
	defer recoverAsCorrupt(&err)
	for {
		header, body, err := r.read()
		switch {
		case err != nil:
			return nil, err
		case header.Type == format.DataPage && header.DataPageHeader.Valid:
			return r.decodeV1(header, body)
		case header.Type == format.DataPageV2 && header.DataPageHeaderV2.Valid:
			return r.decodeV2(header, body)
		case header.Type == format.DictionaryPage && header.DictionaryPageHeader.Valid && r.dictionary == nil:
			if err := r.decodeDictionary(header, body); err != nil {
				return nil, err
			}
		case header.Type != format.IndexPage:
			return nil, record.Corrupt("a page is not of the kind that belongs there")
		}
	}
}

// read returns the next page as it is stored, with its sizes checked.
func (r *pageReader) read() (*format.PageHeader, []byte, error) {
	header, err := r.readHeader()
	if err != nil {
		return nil, nil, err
	}
	stored := int64(header.CompressedPageSize)
	size := int64(header.UncompressedPageSize)
	// Not every writer gets the chunk's totals right, so they are asked only to confirm a surprise.
	const unsurprising = 16 << 20
	if size < 0 || size > max(unsurprising, r.chunk.TotalUncompressedSize) || stored > max(unsurprising, r.chunk.TotalCompressedSize) {
		return nil, nil, record.Corrupt("a page is larger than the column that it is part of")
	}
	body, err := readAt(r.file, r.offset, stored)
	if err != nil {
		return nil, nil, err
	}
	r.offset += stored
	if size > grownSize(len(body)) {
		return nil, nil, record.Limit("a page of %d bytes would grow to %d", stored, size)
	}
	if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(body) {
		return nil, nil, record.Corrupt("a page does not match its checksum")
	}
	return header, body, nil
}

// readHeader reads more and more, since a header does not give its length and may quote whole values.
func (r *pageReader) readHeader() (*format.PageHeader, error) {
	const maxHeader = 16 << 20
	left := r.file.Size() - r.offset
	for window := int64(256); ; window *= 16 {
		b, err := readAt(r.file, r.offset, min(window, left))
		if err != nil {
			return nil, err
		}
		header := new(format.PageHeader)
		size, err := decodeThrift(b, header)
		if err == nil {
			r.offset += int64(size)
			return header, nil
		}
		if window >= min(left, maxHeader) {
			return nil, record.Corrupt("the header of a page is damaged: %v", err)
		}
	}
}

func (r *pageReader) decodeDictionary(header *format.PageHeader, body []byte) error {
	count := int(header.DictionaryPageHeader.V.NumValues)
	if count < 0 {
		return errValues
	}
	body, err := decompress(r.chunk.Codec, body, int(header.UncompressedPageSize))
	if err != nil {
		return err
	}
	dictionary, err := decodeValues(r.leaf, format.Plain, body, count, nil)
	r.dictionary = &dictionary
	return err
}

// decodeV1 decodes a page that is compressed as a whole, and has a length before each kind of levels.
func (r *pageReader) decodeV1(header *format.PageHeader, body []byte) (*page, error) {
	h := &header.DataPageHeader.V
	if r.leaf.repetition > 0 && h.RepetitionLevelEncoding != format.RLE || r.leaf.definition > 0 && h.DefinitionLevelEncoding != format.RLE {
		return nil, record.Unsupported("levels in the encoding BIT_PACKED, or any other but RLE, are not read")
	}
	body, err := decompress(r.chunk.Codec, body, int(header.UncompressedPageSize))
	var repetition, definition []byte
	if err == nil && r.leaf.repetition > 0 {
		repetition, body, err = cutPrefixed(body)
	}
	if err == nil && r.leaf.definition > 0 {
		definition, body, err = cutPrefixed(body)
	}
	if err != nil {
		return nil, err
	}
	return r.decode(int(h.NumValues), repetition, definition, h.Encoding, body)
}

// decodeV2 decodes a page whose levels are not compressed, and have their lengths in the header.
func (r *pageReader) decodeV2(header *format.PageHeader, body []byte) (p *page, err error) {
	h := &header.DataPageHeaderV2.V
	split := int64(h.RepetitionLevelsByteLength)
	end := split + int64(h.DefinitionLevelsByteLength)
	if split < 0 || end < split || end > int64(min(header.CompressedPageSize, header.UncompressedPageSize)) {
		return nil, errValues
	}
	encoded := body[end:]
	if h.IsCompressed.V || !h.IsCompressed.Valid {
		if encoded, err = decompress(r.chunk.Codec, encoded, int(header.UncompressedPageSize)-int(end)); err != nil {
			return nil, err
		}
	}
	return r.decode(int(h.NumValues), body[:split], body[split:end], h.Encoding, encoded)
}

func (r *pageReader) decode(entries int, repetition, definition []byte, encoding format.Encoding, encoded []byte) (p *page, err error) {
	if entries < 0 || int64(entries) > r.unread {
		return nil, record.Corrupt("a page has more values than the column that it is part of")
	}
	if entries > maxPageEntries {
		return nil, record.Limit("a page has more than %d values", maxPageEntries)
	}
	r.unread -= int64(entries)
	p = &page{entries: entries}
	if p.repetition, err = decodeLevels(repetition, r.leaf.repetition, entries); err != nil {
		return nil, err
	}
	if p.definition, err = decodeLevels(definition, r.leaf.definition, entries); err != nil {
		return nil, err
	}
	p.values, err = decodeValues(r.leaf, encoding, encoded, p.countValues(r.leaf, 0, entries), r.dictionary)
	return p, err
}

// countValues counts the entries of a range that have a value.
func (p *page) countValues(leaf *node, from, to int) int {
	if p.definition == nil {
		return to - from
	}
	return bytes.Count(p.definition[from:to], []byte{leaf.definition})
}

func decodeLevels(src []byte, highest uint8, count int) ([]byte, error) {
	if highest == 0 || count == 0 {
		return nil, nil
	}
	levels, err := decodeRuns(src, bits.Len8(highest), count)
	if err != nil || slices.Max(levels) > highest {
		return nil, errValues
	}
	return levels, nil
}
