package shp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/dbf"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A File is one of the files of a shapefile. Its Reader is nil if it is absent.
type File struct {
	io.Reader
	Size int64
}

// Files are the parts of a shapefile.
type Files struct {
	SHP, SHX, DBF File
	ReopenDBF     func() (io.Reader, error)         // for a second pass, which only dates or a count in doubt need
	UnzipSHP      func() (*io.SectionReader, error) // for a .shp that cannot seek, if its records are out of order
	Memos         *dbf.Memos                        // nil without a .dbt or an .fpt
	CRS           string
	Encoding      encoding.Encoding // nil if nothing outside the .dbf names it
	Warnings      record.Warnings
}

// A Source reads the shapes and the rows of a shapefile side by side.
type Source struct {
	files  Files
	header record.Header
	shapes *shapeReader
	table  *dbf.Header // nil without a .dbf
	rows   *bufio.Reader
	spare  chan chunk // decoded chunks, whose buffers can be reused

	row        int // the number of the next feature
	shapeCount int // records read from the .shp, deleted ones too
	rowCount   int // likewise from the .dbf
	shapeLimit int // the shapeCount at which to stop, or record.ToEnd
}

// NewSource reads the headers of the files. It must be told whether any attributes will be requested.
func NewSource(files Files, attributes bool) (*Source, error) {
	s := &Source{
		files:      files,
		shapeLimit: record.ToEnd,
		header:     record.Header{CRS: files.CRS, Warnings: slices.Clone(files.Warnings)},
		spare:      make(chan chunk, 16),
	}
	var err error
	if files.DBF.Reader == nil {
		s.shapes, err = newShapeReader(files, noTable)
		return s, err
	}
	s.rows = bufio.NewReaderSize(files.DBF, 64<<10)
	if s.table, err = dbf.ReadHeader(s.rows, files.DBF.Size, files.Encoding, files.ReopenDBF); err != nil {
		return nil, err
	}
	s.table.Memos = files.Memos
	if attributes {
		s.header.Columns = s.table.Columns
	}
	s.shapes, err = newShapeReader(files, int64(s.table.Rows))
	return s, err
}

// Header implements record.Source.
func (s *Source) Header() record.Header {
	h := s.header
	h.Rows = s.row
	if s.table == nil || !s.shapes.done || s.shapeCount == s.table.Counted {
		return h
	}
	message := fmt.Sprintf("the .shp has %d shapes but the .dbf has %d rows; what is missing is null", s.shapeCount, s.table.Rows)
	if s.shapeCount == s.table.Rows {
		message = fmt.Sprintf("the .dbf counts %d rows but holds %d, one for each shape; all are read", s.table.Counted, s.table.Rows)
	}
	h.Warnings = slices.Clone(h.Warnings)
	h.Warnings.Add(record.Note{Kind: record.WarnFile, Message: message}, -1)
	return h
}

// A chunk is the undecoded bytes of a batch. If the .shp and the .dbf differ in length, it may have
// fewer shapes or fewer rows than features.
type chunk struct {
	shapes []byte
	rows   []byte
}

// Next implements record.Source.
func (s *Source) Next(r record.Request) (record.Job, error) {
	var c chunk
	select {
	case used := <-s.spare:
		c.shapes = used.shapes[:0]
		c.rows = used.rows[:0]
	default:
	}
	b := record.NewBatch(s.row, 0)
	for len(c.shapes)+len(c.rows) < record.BatchBytes && b.Len < r.MaxRows && s.shapeCount != s.shapeLimit {
		shapes, err := s.shapes.next(c.shapes)
		if err != nil {
			return nil, record.At(s.row, 0, err)
		}
		row, err := s.nextRow()
		if err != nil {
			return nil, record.At(s.row, 0, err)
		}
		hasShape := len(shapes) > len(c.shapes)
		c.shapes = shapes[:len(c.shapes)] // keeps the grown buffer, but not yet the record in it
		if hasShape {
			s.shapeCount++
		} else if row == nil {
			break
		}
		if row != nil && dbf.Deleted(row) {
			continue
		}
		noteForm(b, shapes[len(c.shapes):])
		if r.Geometry {
			c.shapes = shapes
			if hasShape && s.shapes.skipsMeasures {
				b.Warnings.Add(skippedMeasures, s.row)
			}
		}
		if r.Attributes {
			c.rows = append(grow(c.rows, len(row)), row...)
		}
		b.Len++
		s.row++
	}
	if b.Len == 0 {
		return nil, io.EOF
	}
	return func() (*record.Batch, error) { return b, s.decode(b, c, r) }, nil
}

// grow makes room for n more bytes. It reaches a batch's size in two steps, where append would take twenty.
func grow(b []byte, n int) []byte {
	if len(b)+n > max(cap(b), 4<<10) {
		n = max(record.BatchBytes, n)
	}
	return slices.Grow(b, n)
}

// nextRow returns the row for the shape that has just been read. It is valid until the next call, and nil after the last.
func (s *Source) nextRow() ([]byte, error) {
	if s.table == nil {
		return nil, nil
	}
	if s.table.Rows != s.table.Counted && (s.shapes.done || s.rowCount == s.table.Rows) {
		return nil, s.checkMiscount()
	}
	if s.rowCount == s.table.Rows {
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

// checkMiscount is for a .dbf that holds another number of rows than it counts, when those or the shapes have ended. It
// returns an error unless the shapes show which number is right.
func (s *Source) checkMiscount() error {
	held, counted := s.table.Rows, s.table.Counted
	switch {
	case held < counted && (!s.shapes.done || s.shapeCount != held || s.shapes.looksCutOff()):
		return dbf.CutOff(held, counted)
	case s.shapes.done && (s.shapeCount == held || s.shapeCount == counted):
		return nil
	}
	return record.Corrupt("the .dbf counts %d rows but holds %d, and the .shp has neither number of shapes", counted, held)
}

func (s *Source) decode(b *record.Batch, c chunk, r record.Request) error {
	defer s.recycle(c)
	if s.table != nil {
		s.table.Decode(b, c.rows, r)
	}
	if !r.Geometry {
		return nil
	}
	b.Geometry.Grow(b.Len, 2*b.Len, countVertices(c.shapes))
	d := decoder{warnings: &b.Warnings}
	rest := c.shapes
	for d.row = b.First; len(rest) > 0; d.row++ {
		end := recordHeaderSize + readLength(rest[contentLengthOffset:])
		if err := b.Geometry.Build(func(to *column.Flat) error { return d.shape(to, rest[:end]) }); err != nil {
			return record.At(d.row, 0, err)
		}
		rest = rest[end:]
	}
	for b.Geometry.Len() < b.Len {
		b.Geometry.Append(column.Flat{})
	}
	return nil
}

// recycle offers a chunk's buffers for reuse. A sync.Pool would not do: the garbage collector would
// empty it many times as a table grows.
func (s *Source) recycle(c chunk) {
	select {
	case s.spare <- c:
	default:
	}
}

// cutOff turns an early end of the file with this extension into an ErrCorrupt. Other errors pass through.
func cutOff(err error, extension string) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return record.Corrupt("the %s is cut off", extension)
	}
	return err
}
