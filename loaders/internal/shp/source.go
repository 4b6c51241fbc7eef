// Package shp reads and writes shapefiles.
package shp

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding"

	"github.com/polyq/polyq/loaders/internal/dbf"
	"github.com/polyq/polyq/loaders/internal/record"
)

const (
	fileCode         = 9994
	headerSize       = 100
	recordHeaderSize = 8
	indexEntrySize   = 8
)

var le, be = binary.LittleEndian, binary.BigEndian

// A File is one of the files of a shapefile. Its Reader is nil if it is absent.
type File struct {
	io.Reader
	Size int64
}

// Files are the parts of a shapefile.
type Files struct {
	SHP, SHX, DBF File
	CRS           string
	Encoding      encoding.Encoding // nil if nothing outside the .dbf names it
	Warnings      record.Warnings
}

// A Source reads the shapes and the rows of a shapefile side by side.
type Source struct {
	header record.Header
	parts  record.Parts
	shapes *shapeReader
	table  *dbf.Header // nil without a .dbf
	rows   *bufio.Reader
	spare  chan chunk

	row                  int // the next feature
	shapeCount, rowCount int // records read, deleted ones too
}

// NewSource reads the headers of the files.
func NewSource(files Files, parts record.Parts) (*Source, error) {
	s := &Source{parts: parts, spare: make(chan chunk, 16), header: record.Header{CRS: files.CRS, Warnings: files.Warnings}}
	var err error
	if s.shapes, err = newShapeReader(files.SHP, files.SHX); err != nil {
		return nil, err
	}
	if files.DBF.Reader == nil {
		return s, nil
	}
	s.rows = bufio.NewReaderSize(files.DBF, 64<<10)
	if s.table, err = dbf.ReadHeader(s.rows, files.DBF.Size, files.Encoding); err != nil {
		return nil, err
	}
	if parts.Attributes {
		s.header.Columns = s.table.Columns
		s.header.Warnings.Merge(s.table.Warnings)
	}
	return s, nil
}

// Header implements record.Source.
func (s *Source) Header() record.Header {
	h := s.header
	if s.table != nil && s.shapes.done && s.shapeCount != s.table.Rows {
		message := fmt.Sprintf("the .shp has %d shapes but the .dbf has %d rows; what is missing is null", s.shapeCount, s.table.Rows)
		h.Warnings = slices.Clone(h.Warnings)
		h.Warnings.Add(record.Note{Kind: record.WarnFile, Message: message}, -1)
	}
	return h
}

// A chunk is the bytes of a batch. Either its shapes or its rows may stop short of n.
type chunk struct {
	first, n     int
	shapes, rows []byte
}

// Next implements record.Source.
func (s *Source) Next() (record.Job, error) {
	c := chunk{first: s.row}
	select {
	case used := <-s.spare:
		c.shapes, c.rows = used.shapes[:0], used.rows[:0]
	default:
	}
	for len(c.shapes)+len(c.rows) < record.BatchBytes && c.n < record.BatchRows {
		shapes, err := s.shapes.next(c.shapes)
		if err != nil {
			return nil, record.At(s.row, 0, err)
		}
		row, err := s.nextRow()
		if err != nil {
			return nil, record.At(s.row, 0, err)
		}
		start := len(c.shapes)
		if c.shapes = shapes[:start]; len(shapes) > start {
			s.shapeCount++
		} else if row == nil {
			break
		}
		if row != nil && dbf.Deleted(row) {
			continue
		}
		if s.parts.Geometry {
			c.shapes = shapes
		}
		if s.parts.Attributes {
			c.rows = append(grow(c.rows, len(row)), row...)
		}
		c.n++
		s.row++
	}
	if c.n == 0 {
		return nil, io.EOF
	}
	return func() (*record.Batch, error) { return s.decode(c) }, nil
}

// grow makes room for n more bytes. It reaches a batch's size in two steps, where append would take twenty.
func grow(b []byte, n int) []byte {
	if len(b)+n > max(cap(b), 4<<10) {
		n = max(record.BatchBytes, n)
	}
	return slices.Grow(b, n)
}

// nextRow returns a row that is valid until the next call, or nil after the last.
func (s *Source) nextRow() ([]byte, error) {
	if s.table == nil || s.rowCount == s.table.Rows {
		return nil, nil
	}
	row, err := s.rows.Peek(s.table.RowSize)
	if err != nil {
		return nil, cutOff(err, ".dbf")
	}
	s.rowCount++
	_, err = s.rows.Discard(len(row))
	return row, err
}

func (s *Source) decode(c chunk) (*record.Batch, error) {
	defer s.recycle(c)
	b := &record.Batch{First: c.first, Geometries: make([]orb.Geometry, c.n)}
	switch {
	case !s.parts.Attributes:
	case s.table == nil:
		b.Rows = make([][]any, c.n)
	default:
		s.table.Decode(b, c.rows, c.n)
	}
	d := decoder{warnings: &b.Warnings}
	for i, rest := 0, c.shapes; len(rest) > 0; i++ {
		var err error
		end := recordHeaderSize + 2*int(be.Uint32(rest[4:]))
		d.row = c.first + i
		if b.Geometries[i], err = d.shape(rest[:end]); err != nil {
			return nil, record.At(d.row, 0, err)
		}
		rest = rest[end:]
	}
	return b, nil
}

// recycle does the job of a sync.Pool, which the collector would empty many times as a table grows.
func (s *Source) recycle(c chunk) {
	select {
	case s.spare <- c:
	default:
	}
}

func cutOff(err error, extension string) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return record.Corrupt("the %s is cut off", extension)
	}
	return err
}
