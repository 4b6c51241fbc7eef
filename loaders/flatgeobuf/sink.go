package flatgeobuf

// The header and the index come before the features, and depend on all of them. So the features, and the
// leaves of the index, wait in scratch files until the end. Rows keep their order.
//
// The header also declares Z and M for all features. If only some have turned out to have them, the features are
// encoded again, with NaN for what each lacks.

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"slices"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/polyq/polyq/internal/geom"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

type sink struct {
	w                       io.Writer
	header                  header
	features, leaves, upper *os.File
	size                    uint64 // of the features so far
	extent                  geom.Box
	shapes                  map[shape]bool
	ordinates               column.OrdinateTally
	scratch                 func() (*os.File, error)
}

func newSink(w io.Writer, o driver.Output) (record.Sink, error) {
	if len(o.Schema.Fields) > record.MaxFields {
		return nil, record.ErrTooWide
	}
	s := &sink{w: w, header: header{name: o.Layer}, extent: geom.EmptyBox(), shapes: map[shape]bool{}, scratch: o.Scratch}
	for _, f := range o.Schema.Fields {
		s.header.fields = append(s.header.fields, field{f, kindOf(f)})
	}
	var held bool
	if s.header.system, held = systemOf(o.CRS); !held {
		return nil, record.Unsupported("FlatGeobuf cannot name the coordinate system %.80q; write GeoJSON", o.CRS)
	}
	for _, file := range []**os.File{&s.features, &s.leaves, &s.upper} {
		var err error
		if *file, err = o.Scratch(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *sink) Encode(b *column.Batch, _ *record.Warnings) (func() error, error) {
	for row := range b.Len {
		if b.Geometry.Vertices(row) > record.MaxRecord/pointSize {
			return nil, record.At(b.First+row, 0, record.ErrTooLarge)
		}
	}
	e := &encoder{Builder: flatbuffers.NewBuilder(0)}
	leaves := make([]node, b.Len) // with offsets from the start of the batch
	var size uint64
	writeFeatures := record.Encode(s.features, func(features []byte) []byte {
		var properties []byte
		for row := range b.Len {
			g := b.Geometry.At(row)
			leaves[row] = node{g.Box(), uint64(len(features))}
			properties = appendProperties(properties[:0], s.header.fields, b.Columns, row)
			features = append(features, e.feature(g, g.Ordinates(), properties)...)
		}
		size = uint64(len(features))
		return features
	})
	return func() error {
		if err := writeFeatures(); err != nil {
			return err
		}
		return s.add(&b.Geometry, leaves, size)
	}, nil
}

// add takes note of a batch that has been written, in size bytes.
func (s *sink) add(geometries *column.Geometries, leaves []node, size uint64) error {
	b := make([]byte, 0, len(leaves)*nodeBytes)
	for row, leaf := range leaves {
		leaf.offset += s.size
		b = appendNode(b, leaf)
		s.extent = s.extent.Union(leaf.box)
		if g := geometries.At(row); g.Form() != 0 {
			s.shapes[shape(g.Form())] = true
			s.ordinates.Add(g.Ordinates())
		}
	}
	s.size += size
	s.header.count += uint64(len(leaves))
	_, err := s.leaves.Write(b)
	return err
}

// encodeAgain replaces the scratch files by ones in which every feature has the ordinates of the header.
func (s *sink) encodeAgain() (err error) {
	old := bufio.NewReader(io.NewSectionReader(s.features, 0, int64(s.size)))
	if s.features, err = s.scratch(); err != nil {
		return err
	}
	if s.leaves, err = s.scratch(); err != nil {
		return err
	}
	features, leaves := bufio.NewWriter(s.features), bufio.NewWriter(s.leaves)
	e := &encoder{Builder: flatbuffers.NewBuilder(0)}
	var (
		d     decoder
		g     column.Flat
		bytes []byte
	)
	s.size = 0
	for range s.header.count {
		if bytes, err = readFeature(bytes, old); err != nil {
			return err
		}
		t := d.root(bytes)
		g.Reset()
		if err := cmp.Or(d.appendGeometry(&g, t.child(featureGeometry), shapeUnknown), d.err); err != nil {
			return err
		}
		g.Pad()
		feature := e.feature(g, s.header.ordinates, t.vector(featureProperties, 1))
		_, _ = features.Write(feature) // an error sticks to the writer
		_, _ = leaves.Write(appendNode(leaves.AvailableBuffer(), node{g.Box(), s.size}))
		s.size += uint64(len(feature))
	}
	return cmp.Or(features.Flush(), leaves.Flush())
}

// readFeature reads the next feature of a scratch file into a buffer, without its length.
func readFeature(buffer []byte, r io.Reader) ([]byte, error) {
	var length [lengthSize]byte
	if _, err := io.ReadFull(r, length[:]); err != nil {
		return nil, err
	}
	size := int(flatbuffers.GetUint32(length[:]))
	buffer = slices.Grow(buffer[:0], size)[:size]
	_, err := io.ReadFull(r, buffer)
	return buffer, err
}

func (s *sink) Finish() error {
	s.header.ordinates = s.ordinates.Present
	if s.ordinates.Mixed() != 0 {
		if err := s.encodeAgain(); err != nil {
			return err
		}
	}
	if len(s.shapes) == 1 {
		for only := range s.shapes {
			s.header.shape = only
		}
	}
	indexed := !s.extent.Empty()
	if indexed {
		s.header.extent = new(s.extent.Orb())
		s.header.nodeSize = defaultNodeSize
	}
	if _, err := s.w.Write(append([]byte(magic), s.header.encode()...)); err != nil {
		return err
	}
	if indexed {
		if err := newTree(int64(s.header.count), defaultNodeSize).write(s.w, s.leaves, s.upper); err != nil {
			return err
		}
	}
	return copyFiles(s.w, s.features)
}

// copyFiles writes each file to w, from its start.
func copyFiles(w io.Writer, files ...*os.File) error {
	for _, file := range files {
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return err
		}
		if _, err := io.Copy(w, file); err != nil {
			return err
		}
	}
	return nil
}
