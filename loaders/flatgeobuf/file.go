package flatgeobuf

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// leastFeatureSize is that of a length, the offset of a table, and the table's own offset to its slots.
const leastFeatureSize = 3 * lengthSize

// A file is open for reading. It never changes, so scans can share it.
type file struct {
	header   header
	layer    driver.Layer
	index    *index // nil unless the file has one that can be used
	features *io.SectionReader
	// expectsNone says that attributes are wanted and the header has no fields. Its features may still have some of their
	// own, which must not be lost in silence.
	expectsNone bool
}

func open(in driver.Input) (driver.File, error) {
	f := &file{}
	headerEnd, err := f.readHeader(in.File)
	if err != nil {
		return nil, err
	}
	rest := in.File.Size() - headerEnd
	if f.header.count > uint64(rest/leastFeatureSize) {
		return nil, record.Corrupt("the file is cut off or damaged: it is too short for the %d features that its header counts", f.header.count)
	}
	indexSize, err := f.openIndex(io.NewSectionReader(in.File, headerEnd, rest))
	if err != nil {
		return nil, cutOff(err, "the index")
	}
	f.features = io.NewSectionReader(in.File, headerEnd+indexSize, rest-indexSize)
	f.expectsNone = len(f.header.fields) == 0 && !in.SkipAttributes
	f.describe()
	if !in.SkipAttributes {
		f.narrowUnsigned()
	}
	return f, nil
}

// narrowUnsigned makes an Int of each field of 64-bit unsigned integers in which all values fit one.
func (f *file) narrowUnsigned() {
	var unsigned []int
	for i, c := range f.header.fields {
		if c.kind == kindUint64 {
			unsigned = append(unsigned, i)
		}
	}
	for _, i := range driver.WithoutLongNumbers(f, unsigned) {
		f.layer.Schema.Fields[i].Type = column.Int
	}
}

// readHeader returns where the header ends.
func (f *file) readHeader(r *io.SectionReader) (int64, error) {
	start := make([]byte, len(magic)+lengthSize)
	if _, err := r.ReadAt(start, 0); err != nil {
		return 0, cutOff(err, "the header")
	}
	const compared = len(magic) - 1 // any patch version will do
	if string(start[:compared]) != magic[:compared] {
		return 0, record.Corrupt("not FlatGeobuf: it starts with %.8q", start)
	}
	size := int64(binary.LittleEndian.Uint32(start[len(magic):]))
	if size > record.MaxRecord {
		return 0, record.Corrupt("the file is damaged: its header is said to have %d bytes", size)
	}
	end := int64(len(start)) + size
	if end > r.Size() {
		return 0, cutOff(io.EOF, "the header")
	}
	bytes := make([]byte, size)
	_, err := io.ReadFull(io.NewSectionReader(r, end-size, size), bytes)
	if err != nil {
		return 0, cutOff(err, "the header")
	}
	if f.header, err = parseHeader(bytes); err != nil {
		return 0, fmt.Errorf("the header: %w", err)
	}
	return end, nil
}

// openIndex is given all that follows the header, and returns how much of that is the index.
func (f *file) openIndex(rest *io.SectionReader) (size int64, err error) {
	if f.header.nodeSize == 0 {
		return 0, nil
	}
	x := &index{newTree(int64(f.header.count), int64(f.header.nodeSize)), rest}
	if x.size() > rest.Size() {
		return 0, io.EOF
	}
	usable, err := x.followsFeatures()
	if usable {
		f.index = x
	}
	return x.size(), err
}

func (f *file) describe() {
	h := &f.header
	f.layer = driver.Layer{
		CRS:       h.system.definition(),
		Rows:      cmp.Or(int(h.count), driver.UnknownRows),
		Dimension: h.shape.dimension(),
		Indexed:   f.index != nil,
		Extent:    h.extent,
	}
	fields := make([]column.Field, len(h.fields))
	for i := range fields {
		fields[i] = h.fields[i].Field
	}
	for i, name := range record.UniqueNames(column.Names(fields)) {
		fields[i].Name = name
	}
	f.layer.Schema.Fields = fields
}

func (f *file) Layer() driver.Layer { return f.layer }
func (f *file) Close() error        { return nil }

// checkEnd returns an error if the last feature is not whole. A search might never come to it.
func (f *file) checkEnd() error {
	leaves := f.index.levels[0]
	leaf, err := f.index.read(nil, leaves, leaves.count-1, 1)
	if err != nil {
		return cutOff(err, "the index")
	}
	offset := int64(min(nodeAt(leaf).offset, uint64(f.features.Size())))
	var length [lengthSize]byte
	_, err = f.features.ReadAt(length[:], offset)
	if err == nil && offset+lengthSize+int64(binary.LittleEndian.Uint32(length[:])) > f.features.Size() {
		err = io.EOF
	}
	return cutOff(err, "its features")
}

// cutOff says where a file has ended too soon. Other errors, and nil, pass through.
func cutOff(err error, place string) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return record.Corrupt("the file is cut off or damaged: it ends within %s", place)
	}
	return err
}
