package flatgeobuf

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Sizes of read buffers: for going through a file, and for picking features from it.
const (
	bufferSize       = 32 << 10
	searchBufferSize = 4 << 10
)

// leastFeatureSize is that of a length, the offset of a table, and the table's own offset to its slots.
const leastFeatureSize = 3 * lengthSize

// A source cuts the features of a file into batches.
type source struct {
	header header
	parts  record.Parts
	used   chan *chunk // those that have been decoded

	r        *bufio.Reader
	features *io.SectionReader // nil for a stream
	offset   int64             // of r, from the first feature
	row      int               // of the feature that r is at
	index    *index            // nil unless the file has one that can be used
	search   *search           // nil if every row is wanted
}

func open(in driver.OldInput) (driver.OldSource, error) {
	s := &source{parts: in.Parts, used: make(chan *chunk, 2*runtime.GOMAXPROCS(0))}
	if in.File != nil {
		in.Stream = io.NewSectionReader(in.File, 0, in.File.Size())
	}
	s.r = bufio.NewReaderSize(in.Stream, bufferSize)
	headerEnd, err := s.readHeader()
	if err != nil {
		return nil, err
	}
	room := int64(math.MaxInt / (4 * nodeBytes)) // what is known of a stream: no size may overflow
	if in.File != nil {
		room = (in.File.Size() - headerEnd) / leastFeatureSize
	}
	if s.header.count > uint64(room) {
		return nil, record.Corrupt("the file is cut off or damaged: it is too short for the %d features that its header counts", s.header.count)
	}
	if in.File == nil {
		_, err = io.CopyN(io.Discard, s.r, s.indexSize())
		return s, cutOff(err, "the index")
	}
	return s, s.openFile(in, headerEnd)
}

// readHeader returns how many bytes of the file it has read.
func (s *source) readHeader() (int64, error) {
	start, err := appendRead(nil, s.r, len(magic)+lengthSize)
	if err != nil {
		return 0, cutOff(err, "the header")
	}
	const compared = len(magic) - 1 // any patch version will do
	if string(start[:compared]) != magic[:compared] {
		return 0, record.Corrupt("not FlatGeobuf: it starts with %.8q", start)
	}
	size := binary.LittleEndian.Uint32(start[len(magic):])
	if size > record.MaxRecord {
		return 0, record.Corrupt("the file is damaged: its header is said to have %d bytes", size)
	}
	bytes, err := appendRead(nil, s.r, int(size))
	if err != nil {
		return 0, cutOff(err, "the header")
	}
	if s.header, err = parseHeader(bytes); err != nil {
		return 0, fmt.Errorf("the header: %w", err)
	}
	return int64(len(start) + len(bytes)), nil
}

func (s *source) tree() tree { return newTree(int64(s.header.count), int64(s.header.nodeSize)) }

func (s *source) indexSize() int64 {
	if s.header.nodeSize == 0 {
		return 0
	}
	return s.tree().size()
}

// openFile finds the index and the features of a file that has random access.
func (s *source) openFile(in driver.OldInput, headerEnd int64) error {
	indexSize := s.indexSize()
	start := headerEnd + indexSize
	if start > in.File.Size() {
		return cutOff(io.EOF, "the index")
	}
	s.features = io.NewSectionReader(in.File, start, in.File.Size()-start)
	s.r.Reset(s.features)
	if indexSize == 0 {
		return nil
	}
	x := &index{s.tree(), io.NewSectionReader(in.File, headerEnd, indexSize)}
	if usable, err := x.followsFeatures(); !usable {
		return cutOff(err, "the index")
	}
	s.index = x
	if len(in.Windows) == 0 {
		return nil
	}
	s.search = x.search(in.Wants)
	s.r = bufio.NewReaderSize(s.features, searchBufferSize)
	return s.checkEnd()
}

// checkEnd returns an error if the last feature is not whole. A search might never come to it.
func (s *source) checkEnd() error {
	leaves := s.index.levels[0]
	leaf, err := s.index.read(nil, leaves, leaves.count-1, 1)
	if err != nil {
		return cutOff(err, "the index")
	}
	offset := int64(min(nodeAt(leaf).offset, uint64(s.features.Size())))
	var length [lengthSize]byte
	_, err = s.features.ReadAt(length[:], offset)
	if err == nil && offset+lengthSize+int64(binary.LittleEndian.Uint32(length[:])) > s.features.Size() {
		err = io.EOF
	}
	return cutOff(err, "its features")
}

func (s *source) Layer() driver.OldLayer {
	layer := driver.OldLayer{Rows: int(s.header.count), Indexed: s.index != nil, Extent: s.header.extent}
	if layer.Rows == 0 {
		layer.Rows = driver.UnknownRows
	}
	var names []string
	for _, c := range s.header.columns {
		names = append(names, c.Name)
	}
	for i, name := range record.UniqueNames(names) {
		layer.Fields = append(layer.Fields, record.Field{Name: name, Type: s.header.columns[i].Type})
	}
	return layer
}

func (s *source) Header() record.Header {
	return record.Header{CRS: s.header.system.definition()}
}

func (s *source) Close() error { return nil }

// A chunk is the features of one batch, not yet decoded.
type chunk struct {
	bytes []byte
	ends  []int // of each feature in bytes
	rows  []int
}

// chunkBytes is where a chunk ends. It is less than for text, since its decoding is little more than a copy.
const chunkBytes = record.BatchBytes / 2

// emptyChunk returns a used one if it can. A sync.Pool would lose them to the collector, which runs often
// while a layer grows.
func (s *source) emptyChunk() *chunk {
	select {
	case c := <-s.used:
		*c = chunk{c.bytes[:0], c.ends[:0], c.rows[:0]}
		return c
	default:
		return &chunk{bytes: make([]byte, 0, chunkBytes+chunkBytes/4)}
	}
}

func (s *source) recycle(c *chunk) {
	select {
	case s.used <- c:
	default:
	}
}

func (s *source) Next() (record.OldJob, error) {
	c := s.emptyChunk()
	// A row takes memory for each column, however few bytes it has in the file.
	maxRows := min(record.BatchRows, record.BatchBytes/(len(s.header.columns)+1))
	for len(c.bytes) < chunkBytes && len(c.rows) < maxRows {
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
	}
	if len(c.rows) == 0 {
		return nil, io.EOF
	}
	return func() (*record.OldBatch, error) {
		defer s.recycle(c)
		return s.decode(c)
	}, nil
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
	count := int(s.header.count)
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
	case s.features != nil && s.offset+lengthSize+size > s.features.Size():
		return cutOff(io.EOF, "this feature")
	case size > record.MaxRecord:
		return record.ErrTooLarge
	case s.features != nil: // the size is known to be true
		c.bytes = slices.Grow(c.bytes, int(size))
	}
	_, _ = s.r.Discard(lengthSize) // they are buffered
	if c.bytes, err = appendRead(c.bytes, s.r, int(size)); err != nil {
		return cutOff(err, "this feature")
	}
	c.ends = append(c.ends, len(c.bytes))
	c.rows = append(c.rows, s.row)
	s.offset += lengthSize + size
	s.row++
	return nil
}

func (s *source) decode(c *chunk) (*record.OldBatch, error) {
	b := &record.OldBatch{First: c.rows[0], Geometries: make([]orb.Geometry, len(c.rows))}
	if s.search != nil {
		b.Numbers = slices.Clone(c.rows)
	}
	if s.parts.Attributes {
		b.Rows = make([][]any, len(c.rows))
	}
	d := &decoder{header: &s.header, parts: s.parts, batch: b}
	start := 0
	for i, end := range c.ends {
		d.row = c.rows[i]
		if err := d.feature(c.bytes[start:end], i); err != nil {
			return nil, record.At(d.row, 0, err)
		}
		start = end
	}
	return b, nil
}

// appendRead appends n bytes of r to b. It allocates in step with what has come, since n may be false.
func appendRead(b []byte, r io.Reader, n int) ([]byte, error) {
	for n > 0 {
		step := min(n, max(len(b), record.BatchBytes))
		b = slices.Grow(b, step)[:len(b)+step]
		if _, err := io.ReadFull(r, b[len(b)-step:]); err != nil {
			return nil, err
		}
		n -= step
	}
	return b, nil
}

// cutOff says where a file has ended too soon. Other errors, and nil, pass through.
func cutOff(err error, place string) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return record.Corrupt("the file is cut off or damaged: it ends within %s", place)
	}
	return err
}
