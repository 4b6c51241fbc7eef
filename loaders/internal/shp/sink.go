package shp

import (
	"errors"
	"io"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/dbf"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Output is where a shapefile goes. Spool is scratch space for the attributes.
type Output struct {
	SHP, SHX io.WriteSeeker
	DBF      io.Writer
	Spool    io.ReadWriteSeeker
}

// A Sink writes a shapefile. Its first shape that is not null settles its type.
type Sink struct {
	out     Output
	table   *dbf.Writer
	kind    uint32
	bound   orb.Bound
	rows    int64
	size    int64 // of the .shp
	maxSize int64 // of each file
}

// NewSink leaves room for the headers, which Finish writes.
func NewSink(out Output, fields []record.Field, warnings *record.Warnings) (*Sink, error) {
	table, err := dbf.NewWriter(out.Spool, fields, warnings)
	if err != nil {
		return nil, err
	}
	s := &Sink{out: out, table: table, bound: noBound, size: headerSize, maxSize: math.MaxInt32}
	return s, s.writeHeaders()
}

// An entry is what must be known of a record to place it.
type entry struct {
	kind uint32
	size int64
}

// Encode implements record.Sink.
func (s *Sink) Encode(first int, features []record.Feature, warnings *record.Warnings) (func() error, error) {
	entries, bound := make([]entry, len(features)), noBound
	var err error
	writeShapes := record.Encode(s.out.SHP, func(b []byte) []byte {
		var sh shape
		for i, f := range features {
			sh = shape{parts: sh.parts[:0]}
			if err = sh.add(f.Geometry); err != nil {
				err = record.At(first+i, 0, err)
				break
			}
			start, box := len(b), sh.bound()
			b = sh.appendRecord(b, first+i, box)
			entries[i], bound = entry{sh.kind, int64(len(b) - start)}, union(bound, box)
		}
		return b
	})
	if err != nil {
		return nil, err
	}
	writeRows := s.table.Encode(first, features, warnings)
	return func() error {
		s.bound = union(s.bound, bound)
		if err := s.index(entries); err != nil {
			return err
		}
		if err := writeRows(); err != nil {
			return err
		}
		if s.table.Size() > s.maxSize {
			return tooLarge(".dbf")
		}
		return writeShapes()
	}, nil
}

func tooLarge(extension string) error {
	return record.Limit("the %s would pass the shapefile format's limit of 2 GiB; write GeoJSON or CSV", extension)
}

func (s *Sink) index(entries []entry) error {
	b := make([]byte, 0, indexEntrySize*len(entries))
	for _, e := range entries {
		switch {
		case s.size+e.size > s.maxSize:
			return record.At(int(s.rows), 0, tooLarge(".shp"))
		case s.kind == nullShape:
			s.kind = e.kind
		case e.kind != nullShape && e.kind != s.kind:
			return record.At(int(s.rows), 0, mixed(s.kind, e.kind))
		}
		b = be.AppendUint32(be.AppendUint32(b, uint32(s.size/2)), uint32((e.size-recordHeaderSize)/2))
		s.size, s.rows = s.size+e.size, s.rows+1
	}
	_, err := s.out.SHX.Write(b)
	return err
}

// Finish implements record.Sink.
func (s *Sink) Finish() error {
	if err := s.table.Finish(s.out.DBF); err != nil {
		return err
	}
	return s.writeHeaders()
}

func (s *Sink) writeHeaders() error {
	return errors.Join(s.writeHeader(s.out.SHP, s.size), s.writeHeader(s.out.SHX, headerSize+indexEntrySize*s.rows))
}

func (s *Sink) writeHeader(w io.WriteSeeker, size int64) error {
	const version = 1000
	b := make([]byte, headerSize)
	be.PutUint32(b, fileCode)
	be.PutUint32(b[24:], uint32(size/2))
	le.PutUint32(b[28:], version)
	le.PutUint32(b[32:], s.kind)
	if s.kind != nullShape {
		copy(b[36:], appendPoint(appendPoint(nil, s.bound.Min), s.bound.Max))
	}
	if _, err := w.Seek(0, io.SeekStart); err != nil {
		return err
	}
	_, err := w.Write(b)
	return err
}
