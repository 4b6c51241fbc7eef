package flatgeobuf

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Sizes of read buffers: for going through a file, and for picking features from it.
const (
	bufferSize       = 32 << 10
	searchBufferSize = 4 << 10
)

// A source cuts the features of a file into batches.
type source struct {
	file     *file
	parts    column.Parts
	features *io.SectionReader
	r        *bufio.Reader // of features
	offset   int64         // of r
	row      int           // of the feature that r is at
	peek     buffer        // for a look at a feature before it is decoded
	search   *search       // nil if every row is wanted
}

func (f *file) Scan(r driver.Request) (driver.Source, error) {
	s := &source{file: f, parts: r.Parts, features: io.NewSectionReader(f.features, 0, f.features.Size())}
	if f.index == nil || len(r.Windows) == 0 {
		s.r = bufio.NewReaderSize(s.features, bufferSize)
		return s, nil
	}
	if err := f.checkEnd(); err != nil {
		return nil, err
	}
	s.search = f.index.search(r.Wants)
	s.r = bufio.NewReaderSize(s.features, searchBufferSize)
	return s, nil
}

func (s *source) Close() error { return nil }

// A chunk is the features of one batch, not yet decoded.
type chunk struct {
	bytes  []byte
	bounds []int // where each feature starts in bytes, and the last ends
	rows   []int
}

var chunks = sync.Pool{New: func() any { return new(chunk) }}

func (c *chunk) feature(i int) []byte { return c.bytes[c.bounds[i]:c.bounds[i+1]] }

func (s *source) Next() (record.Job, error) {
	c := chunks.Get().(*chunk)
	*c = chunk{c.bytes[:0], append(c.bounds[:0], 0), c.rows[:0]}
	// Decoding is little more than a copy, but a row takes memory for each column, however few bytes it has in the file.
	rowBytes := 8 * (1 + len(s.parts.Columns))
	for growth := 0; len(c.bytes)+len(c.rows)*rowBytes+growth < column.BatchBytes; {
		more, err := s.advance()
		if err != nil {
			return nil, err
		}
		if !more {
			break
		}
		if err := s.readFeature(c); err != nil {
			return nil, record.At(s.row, 0, err)
		}
		growth += s.growthOf(c.feature(len(c.rows) - 1))
	}
	if len(c.rows) == 0 {
		chunks.Put(c)
		return nil, io.EOF
	}
	return func() (*record.Batch, error) {
		defer chunks.Put(c)
		return s.file.decode(c, s.parts)
	}, nil
}

// growthOf returns about how many bytes a feature gains when it is decoded. Only arcs gain any.
func (s *source) growthOf(feature []byte) int {
	form := s.file.header.shape
	if form == shapeUnknown {
		form = shape(s.peek.root(feature).child(featureGeometry).number(geometryType, 1, 0))
	}
	if form < shapeCollection || form > shapeMultiSurface {
		return 0
	}
	return min(len(feature), column.BatchBytes) * record.ArcGrowth
}

// advance moves to the next feature that is wanted, and reports whether there is one.
func (s *source) advance() (bool, error) {
	if s.search != nil {
		return s.advanceToHit()
	}
	_, err := s.r.Peek(1)
	if err != nil && !errors.Is(err, io.EOF) {
		return false, err
	}
	count := int(s.file.header.count)
	switch atEnd := err != nil; {
	case atEnd && s.row < count:
		return false, record.Corrupt("the file is cut off after %d of its %d features", s.row, count)
	case !atEnd && s.row == count && count > 0:
		return false, record.Corrupt("the file is damaged: it goes on after the %d features that its header counts", count)
	}
	return err == nil, nil
}

func (s *source) advanceToHit() (bool, error) {
	found, err := s.search.next()
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	if found.offset < uint64(s.offset) || found.offset > uint64(s.features.Size()) {
		return false, record.At(found.row, 0, record.Corrupt("the index is damaged: it does not lead to this feature"))
	}
	if gap := int64(found.offset) - s.offset; gap <= int64(s.r.Buffered()) {
		_, err = s.r.Discard(int(gap))
	} else {
		_, err = s.features.Seek(int64(found.offset), io.SeekStart)
		s.r.Reset(s.features)
	}
	s.offset = int64(found.offset)
	s.row = found.row
	return true, err
}

func (s *source) readFeature(c *chunk) error {
	length, err := s.r.Peek(lengthSize)
	if err != nil {
		return cutOff(err, "this feature")
	}
	size := int64(binary.LittleEndian.Uint32(length))
	switch {
	case s.offset+lengthSize+size > s.features.Size():
		return cutOff(io.EOF, "this feature")
	case size > record.MaxRecord:
		return record.ErrTooLarge
	}
	_, _ = s.r.Discard(lengthSize) // they are buffered
	start := len(c.bytes)
	end := start + int(size)
	c.bytes = slices.Grow(c.bytes, int(size))[:end]
	if _, err := io.ReadFull(s.r, c.bytes[start:]); err != nil {
		return cutOff(err, "this feature")
	}
	c.bounds = append(c.bounds, end)
	c.rows = append(c.rows, s.row)
	s.offset += lengthSize + size
	s.row++
	return nil
}
