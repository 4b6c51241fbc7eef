package geoparquet

import (
	"bytes"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
)

const (
	// maxPageEntries is a limit because a few bytes of run lengths can stand for any number of entries.
	maxPageEntries = 1 << 25
	// maxBatchEntries keeps the lists in the rows of a batch within memory.
	maxBatchEntries = 1 << 26
)

var errEntries = record.Corrupt("the values do not add up to the rows of their row group")

// A chunkReader finds the pages of one chunk, in order. Rows and entries count from the start of the row group.
type chunkReader struct {
	file       *io.SectionReader
	leaf       *node
	chunk      *format.ColumnMetaData
	offset     int64 // of the next page
	dictionary *page

	pages         []*page // those found that the next batch may need
	rows, entries int     // in all those found
}

func newChunkReader(file *io.SectionReader, leaf *node, chunk *format.ColumnMetaData) chunkReader {
	offset := chunk.DataPageOffset
	if chunk.DictionaryPageOffset > 0 && chunk.DictionaryPageOffset < offset {
		offset = chunk.DictionaryPageOffset
	}
	return chunkReader{file: file, leaf: leaf, chunk: chunk, offset: offset}
}

func (r *chunkReader) exhausted() bool { return int64(r.entries) == r.chunk.NumValues }

// pageOf returns the page in which a row starts. It must not be before any that was asked for earlier.
func (r *chunkReader) pageOf(row int) (*page, error) {
	for r.rows <= row {
		if err := r.findPage(); err != nil {
			return nil, err
		}
	}
	return r.pages[len(r.pages)-1], nil
}

// cut returns the pages that have a part of the rows since the last cut and before end.
func (r *chunkReader) cut(end int, endsGroup bool) ([]*page, error) {
	// In a list, the last row may go on in later pages.
	for r.leaf.repetition > 0 && r.rows == end && !r.exhausted() {
		if err := r.findPage(); err != nil {
			return nil, err
		}
	}
	if endsGroup && (r.rows != end || !r.exhausted()) {
		return nil, errEntries
	}
	pages := r.pages
	r.pages = slices.DeleteFunc(slices.Clone(pages), func(p *page) bool { return p.endRow <= end })
	return pages, nil
}

// findPage adds the next page of data.
func (r *chunkReader) findPage() error {
	if r.exhausted() {
		return errEntries
	}
	for {
		p, err := r.readHeader()
		if err != nil {
			return err
		}
		switch h := &p.header; {
		case h.Type == format.DataPage && h.DataPageHeader.Valid:
			return r.add(p, int(h.DataPageHeader.V.NumValues), h.DataPageHeader.V.Encoding)
		case h.Type == format.DataPageV2 && h.DataPageHeaderV2.Valid:
			return r.add(p, int(h.DataPageHeaderV2.V.NumValues), h.DataPageHeaderV2.V.Encoding)
		case h.Type == format.DictionaryPage && h.DictionaryPageHeader.Valid && r.dictionary == nil:
			p.entries = int(h.DictionaryPageHeader.V.NumValues)
			r.dictionary = p
		case h.Type != format.IndexPage:
			return record.Corrupt("a page is not of the kind that belongs there")
		}
	}
}

// add settles which entries and rows a page of data has.
func (r *chunkReader) add(p *page, entries int, encoding format.Encoding) error {
	switch {
	case entries < 0 || int64(r.entries+entries) > r.chunk.NumValues:
		return record.Corrupt("a page has more values than the column that it is part of")
	case entries > maxPageEntries:
		return record.Limit("a page has more than %d values", maxPageEntries)
	case entries == 0:
		return nil
	case r.leaf.repetition > 0 && len(r.pages) > 0 && r.entries+entries-r.pages[0].firstEntry > maxBatchEntries:
		return record.ErrTooLarge
	}
	p.entries = entries
	p.encoding = encoding
	if encoding == format.RLEDictionary || encoding == format.PlainDictionary { //nolint:staticcheck // DuckDB still writes it
		p.dictionary = r.dictionary
	}
	rows := entries
	if r.leaf.repetition > 0 { // only the levels tell where the rows of a list start
		if err := p.load(); err != nil {
			return err
		}
		if r.entries == 0 && p.repetition[0] != 0 {
			return errEntries
		}
		rows = bytes.Count(p.repetition, []byte{0})
	}
	p.firstEntry = r.entries
	p.firstRow = r.rows
	r.entries += entries
	r.rows += rows
	p.endRow = r.rows
	r.pages = append(r.pages, p)
	return nil
}

// readHeader moves past a page, and returns it with its sizes checked.
func (r *chunkReader) readHeader() (*page, error) {
	const maxHeader = 16 << 20
	left := r.file.Size() - r.offset
	// It reads more and more, since a header does not give its length and may quote whole values.
	for window := int64(256); ; window *= 16 {
		b, err := readAt(r.file, r.offset, min(window, left), nil)
		if err != nil {
			return nil, err
		}
		p := &page{file: r.file, leaf: r.leaf, codec: r.chunk.Codec}
		size, err := decodeThrift(b, &p.header)
		if err == nil {
			p.offset = r.offset + int64(size)
			r.offset = p.offset + int64(p.header.CompressedPageSize)
			return p, r.checkSizes(&p.header)
		}
		if window >= min(left, maxHeader) {
			return nil, record.Corrupt("the header of a page is damaged: %v", err)
		}
	}
}

func (r *chunkReader) checkSizes(header *format.PageHeader) error {
	stored := int64(header.CompressedPageSize)
	size := int64(header.UncompressedPageSize)
	// Not every writer gets the chunk's totals right, so they are asked only to confirm a surprise.
	const unsurprising = 16 << 20
	switch {
	case size < 0 || size > max(unsurprising, r.chunk.TotalUncompressedSize) || stored > max(unsurprising, r.chunk.TotalCompressedSize):
		return record.Corrupt("a page is larger than the column that it is part of")
	case stored < 0 || r.offset > r.file.Size():
		return errCutOff
	case size > grownSize(int(stored)):
		return record.Limit("a page of %d bytes would grow to %d", stored, size)
	}
	return nil
}
