package shp

import (
	"bufio"
	"errors"
	"io"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A shapefile has one shape type, and Point and MultiPoint are two. Records are written as they come,
// and if both have turned up by the end, the file is written again with each point as a multipoint.

// promotionSize is how much longer a record of one point is as a MultiPoint, by its box and its count.
const promotionSize = boxSize + intSize

func isPuntal(shapeType uint32) bool { return shapeType == pointShape || shapeType == multiPointShape }

// promotePoints rewrites the records and the index entries. It overwrites the spool, which the table
// must have done with.
func (s *Sink) promotePoints() error {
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
		size, err := promoteRecord(shapes, old, row)
		if err != nil {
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

// promoteRecord copies the next record, as a MultiPoint if it is a Point, and returns its new size.
func promoteRecord(w *bufio.Writer, r *bufio.Reader, row int) (size int64, err error) {
	head, err := r.Peek(recordHeaderSize + intSize)
	if err != nil {
		return 0, err
	}
	size = recordHeaderSize + readLength(head[contentLengthOffset:])
	if le.Uint32(head[recordHeaderSize:]) != pointShape {
		return io.CopyN(w, r, size)
	}
	var old [recordHeaderSize + intSize + pointSize]byte
	if _, err := io.ReadFull(r, old[:]); err != nil {
		return 0, err
	}
	xy := old[recordHeaderSize+intSize:]
	p := orb.Point{math.Float64frombits(le.Uint64(xy)), math.Float64frombits(le.Uint64(xy[8:]))}
	promoted := shape{shapeType: multiPointShape, parts: []part{{points: []orb.Point{p}}}}
	_, err = w.Write(promoted.appendRecord(w.AvailableBuffer(), row, geom.BoxOf(p.Bound())))
	return size + promotionSize, err
}

func seek(file io.Seeker, offset int64) error {
	_, err := file.Seek(offset, io.SeekStart)
	return err
}
