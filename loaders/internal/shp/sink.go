package shp

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/dbf"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// Output is where a shapefile goes. Spool is scratch space.
type Output struct {
	SHP   io.ReadWriteSeeker
	SHX   io.WriteSeeker
	DBF   io.Writer
	Spool io.ReadWriteSeeker
}

// A Sink writes a shapefile. Its first shape that is not null settles its type, except that a
// multipoint turns a file of points into one of multipoints, and a shape with Z or M gives them to all.
type Sink struct {
	out       Output
	table     *dbf.Writer
	shapeType uint32 // without Z or M
	ordinates column.Ordinates
	mixed     bool // the records are not all of one type
	ranges    ranges
	warnings  *record.Warnings
	lackZ     record.Warnings // of the rows with a vertex that has no height, in case others have
	bound     geom.Box
	rows      int64
	size      int64 // of the .shp
	maxSize   int64 // of each file
}

// NewSink leaves room for the headers, which Finish writes.
func NewSink(out Output, fields []column.Field, warnings *record.Warnings) (*Sink, error) {
	table, err := dbf.NewWriter(out.Spool, fields, warnings)
	if err != nil {
		return nil, err
	}
	s := &Sink{out: out, table: table, warnings: warnings, bound: geom.EmptyBox(), size: headerSize, maxSize: math.MaxInt32}
	return s, s.writeHeaders()
}

// An entry is what the index needs to know of an encoded record.
type entry struct {
	shapeType uint32
	ordinates column.Ordinates
	lacksZ    bool // a vertex has no height
	size      int64
}

// Encode implements record.Sink.
func (s *Sink) Encode(batch *column.Batch, warnings *record.Warnings) (func() error, error) {
	entries := make([]entry, batch.Len)
	bound := geom.EmptyBox()
	var all ranges
	var err error
	writeShapes := record.Encode(s.out.SHP, func(b []byte) []byte {
		var sh shape
		for i := range batch.Len {
			sh = shape{parts: sh.parts[:0]}
			f := batch.Geometry.At(i)
			if err = sh.add(f); err != nil {
				err = record.At(batch.First+i, 0, err)
				break
			}
			start := len(b)
			box := f.Box()
			var r ranges
			b, r = sh.appendRecord(b, batch.First+i, box)
			lacksZ := len(f.Z) < len(f.XY) || slices.ContainsFunc(f.Z, math.IsNaN)
			entries[i] = entry{sh.shapeType, sh.ordinates, lacksZ, int64(len(b) - start)}
			all.include(r)
			bound = bound.Union(box)
		}
		return b
	})
	if err != nil {
		return nil, err
	}
	writeRows, err := s.table.Encode(batch, warnings)
	if err != nil {
		return nil, err
	}
	return func() error {
		s.bound = s.bound.Union(bound)
		s.ranges.include(all)
		if err := s.writeIndex(entries); err != nil {
			return err
		}
		if err := writeRows(); err != nil {
			return err
		}
		if s.table.Size() > s.maxSize {
			return tooLargeError(".dbf")
		}
		return writeShapes()
	}, nil
}

func tooLargeError(extension string) error {
	return record.Limit("the %s would pass the shapefile format's limit of 2 GiB; write GeoJSON or CSV", extension)
}

// writeIndex adds a batch's entries to the .shx. Batches get here in order, so this is also where
// the size of the .shp is checked, and that it has one shape type.
func (s *Sink) writeIndex(entries []entry) error {
	b := make([]byte, 0, indexEntrySize*len(entries))
	for _, e := range entries {
		b = appendIndexEntry(b, s.size, e.size)
		if err := s.count(e); err != nil {
			return record.At(int(s.rows), 0, err)
		}
		s.rows++
	}
	_, err := s.out.SHX.Write(b)
	return err
}

func appendIndexEntry(b []byte, offset, recordSize int64) []byte {
	b = be.AppendUint32(b, words(offset))
	return be.AppendUint32(b, words(recordSize-recordHeaderSize))
}

// count adds a record to the file's type and size.
func (s *Sink) count(e entry) error {
	if e.shapeType != nullShape && s.shapeType != nullShape {
		s.mixed = s.mixed || typeWith(e.shapeType, e.ordinates) != typeWith(s.shapeType, s.ordinates)
	}
	switch {
	case e.shapeType == nullShape || e.shapeType == s.shapeType:
	case s.shapeType == nullShape:
		s.shapeType = e.shapeType
	case isPuntal(s.shapeType) && isPuntal(e.shapeType):
		s.shapeType = multiPointShape
	default:
		return mixedTypesError(s.shapeType, e.shapeType)
	}
	s.ordinates |= e.ordinates
	if e.lacksZ {
		s.lackZ.Add(zeroHeights, int(s.rows))
	}
	s.size += e.size
	if s.size > s.maxSize {
		return tooLargeError(".shp")
	}
	return nil
}

var zeroHeights = record.Note{
	Kind:    record.WarnZM,
	Message: "a shapefile has heights for all vertices or for none, so those without one have 0; a GeoPackage holds both kinds",
}

// Finish implements record.Sink.
func (s *Sink) Finish() error {
	if err := s.table.Finish(s.out.DBF); err != nil {
		return err
	}
	if s.ordinates.Has(column.Z) {
		s.warnings.Merge(s.lackZ)
	}
	if s.mixed {
		if err := s.promoteRecords(); err != nil {
			return err
		}
	}
	return s.writeHeaders()
}

func (s *Sink) writeHeaders() error {
	indexSize := headerSize + indexEntrySize*s.rows
	return errors.Join(s.writeHeader(s.out.SHP, s.size), s.writeHeader(s.out.SHX, indexSize))
}

func (s *Sink) writeHeader(w io.WriteSeeker, size int64) error {
	b := make([]byte, headerSize)
	be.PutUint32(b, fileCode)
	be.PutUint32(b[fileLengthOffset:], words(size))
	le.PutUint32(b[versionOffset:], version)
	le.PutUint32(b[shapeTypeOffset:], typeWith(s.shapeType, s.ordinates))
	if s.shapeType != nullShape {
		z, m := s.ranges.z, s.ranges.m
		copy(b[fileBoxOffset:], wkb.AppendDoubles(appendBox(nil, s.bound), z.least, z.greatest, m.least, m.greatest))
	}
	if err := seek(w, 0); err != nil {
		return err
	}
	_, err := w.Write(b)
	return err
}
