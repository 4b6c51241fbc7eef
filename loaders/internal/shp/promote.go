package shp

import (
	"bufio"
	"errors"
	"io"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A shapefile has one shape type, but Point and MultiPoint are two, and so are a type with Z or M and one without.
// Records are written as they come. If several types have turned up by the end, the file is written again with each
// record promoted to the type that holds them all.

func isPuntal(shapeType uint32) bool { return shapeType == pointShape || shapeType == multiPointShape }

// promoteRecords rewrites the records and the index entries. It overwrites the spool, which the table
// must have done with.
func (s *Sink) promoteRecords() error {
	if err := s.copyRecordsToSpool(); err != nil {
		return err
	}
	if err := errors.Join(seek(s.out.Spool, 0), seek(s.out.SHP, headerSize), seek(s.out.SHX, headerSize)); err != nil {
		return err
	}
	old := bufio.NewReader(s.out.Spool)
	shapes := bufio.NewWriter(s.out.SHP)
	index := bufio.NewWriter(s.out.SHX)
	s.size = headerSize
	for row := range int(s.rows) {
		promoted, err := s.promoteRecord(shapes.AvailableBuffer(), old, row)
		if err != nil {
			return err
		}
		size := int64(len(promoted))
		if s.size+size > s.maxSize {
			return record.At(row, 0, tooLargeError(".shp"))
		}
		if _, err := shapes.Write(promoted); err != nil {
			return err
		}
		if _, err := index.Write(appendIndexEntry(index.AvailableBuffer(), s.size, size)); err != nil {
			return err
		}
		s.size += size
	}
	return errors.Join(shapes.Flush(), index.Flush())
}

func (s *Sink) copyRecordsToSpool() error {
	if err := errors.Join(seek(s.out.Spool, 0), seek(s.out.SHP, headerSize)); err != nil {
		return err
	}
	_, err := io.CopyN(s.out.Spool, s.out.SHP, s.size-headerSize)
	return err
}

// promoteRecord appends the next record, as one of the file's type.
func (s *Sink) promoteRecord(b []byte, r *bufio.Reader, row int) ([]byte, error) {
	head, err := r.Peek(recordHeaderSize)
	if err != nil {
		return nil, err
	}
	old := make([]byte, recordHeaderSize+readLength(head[contentLengthOffset:]))
	if _, err := io.ReadFull(r, old); err != nil {
		return nil, err
	}
	content := old[recordHeaderSize:]
	oldType := le.Uint32(content)
	if oldType == nullShape {
		return append(b, old...), nil
	}
	starts, xy, rest, err := layout(oldType%10, content)
	if err != nil {
		return nil, err
	}
	points := make([]orb.Point, len(xy)/pointSize)
	readPoints(points, xy)
	d := decoder{zm: findZM(oldType, len(points), rest), spans: []span{{0, len(points)}}}
	if len(starts) > 0 {
		if err := d.splitParts(oldType%10, points, starts); err != nil {
			return nil, err
		}
	}
	promoted := shape{shapeType: s.shapeType, ordinates: s.ordinates}
	for _, from := range d.spans {
		var path column.Flat
		d.addPath(&path, column.LineString, points[from.first:from.end], from)
		path.Pad()
		promoted.parts = append(promoted.parts, part{points: path.XY, z: path.Z, m: path.M})
	}
	b, written := promoted.appendRecord(b, row, geom.BoxAround(geom.AsPoints(points)))
	s.ranges.include(written)
	return b, nil
}

func seek(file io.Seeker, offset int64) error {
	_, err := file.Seek(offset, io.SeekStart)
	return err
}
