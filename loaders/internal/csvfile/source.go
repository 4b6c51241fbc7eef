// Package csvfile reads and writes delimited text with a WKT column or two columns of coordinates.
package csvfile

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// Options say what is known of a file from outside it.
type Options struct {
	Geometry []string // a WKT column, or an x and a y column; found by name if empty
	Types    string   // the text of a .csvt file
	CRS      string
}

// A Source reads the rows of a file.
type Source struct {
	*layout
	in        *text.Window
	parts     record.Parts
	header    record.Header
	row       int
	cells     [][]byte
	lastLines int // in the latest batch
}

// NewSource reads up to the first row of UTF-8 text.
func NewSource(r io.Reader, parts record.Parts, o Options) (*Source, error) {
	const firstLook, lastLook = 64 << 10, 16 << 20
	s := &Source{in: text.NewWindow(r), parts: parts}
	for s.layout == nil {
		if s.in.EOF || len(s.in.Rest) >= lastLook {
			return nil, noGeometry(s.in.Rest, o.Geometry)
		}
		if err := s.in.Grow(); err != nil {
			return nil, err
		}
		if s.in.EOF || len(s.in.Rest) >= firstLook {
			s.layout = sniff(s.in.Rest, s.in.EOF, o.Geometry)
		}
	}
	if len(s.names) > record.MaxFields {
		return nil, record.ErrTooWide
	}
	if s.runaway {
		return nil, fmt.Errorf("in the header: %w", errRunaway)
	}
	s.in.Take(s.start)
	s.describe(o)
	return s, nil
}

func (s *Source) describe(o Options) {
	s.header = record.Header{CRS: o.CRS, LonLat: s.lonLat}
	if s.srid != "" && s.srid != "0" {
		s.header.CRS = "EPSG:" + s.srid
	}
	if s.titles > 0 {
		message := fmt.Sprintf("skipped the text above the header, which is on line %d", s.in.Line-1)
		s.header.Warnings.Add(record.Note{Kind: record.WarnFile, Message: message}, -1)
	}
	if s.guessed {
		s.header.Warnings.Add(record.Guessed, -1)
	}
	if !s.parts.Attributes {
		return
	}
	for i, name := range s.names {
		s.names[i] = unguard(name)
	}
	types := strings.Split(o.Types, ",")
	for i, name := range record.Distinct(s.names) {
		column := record.Column{Name: name, Kinds: record.Spelled}
		if len(types) == len(s.names) && strings.HasPrefix(strings.Trim(types[i], "\" \r\n"), "String") {
			column.Kinds |= record.HasText | record.Declared
		}
		if i != s.wkt {
			s.header.Columns = append(s.header.Columns, column)
		}
	}
}

// Header implements record.Source.
func (s *Source) Header() record.Header { return s.header }

// A line is the text of one record.
type line struct {
	text   []byte
	number int
}

// Next implements record.Source.
func (s *Source) Next() (record.Job, error) {
	lines := make([]line, 0, s.lastLines)
	for size := 0; size < record.BatchBytes && len(lines) < record.BatchRows; {
		if s.in.EOF && len(s.in.Rest) == 0 {
			break
		}
		if n := plainLine(s.in.Rest, s.delimiter); n > 0 {
			number := s.in.Line
			lines, size = append(lines, line{s.in.Take(n), number}), size+n
			continue
		}
		var n int
		if s.cells, n = split(s.cells[:0], s.in.Rest, s.delimiter, s.in.EOF); n == 0 {
			if err := s.grow(); err != nil {
				return nil, record.At(s.row+len(lines), s.in.Line, err)
			}
			continue
		}
		number := s.in.Line
		if text := s.in.Take(n); !blank(s.cells) {
			lines, size = append(lines, line{text, number}), size+n
		}
	}
	if len(lines) == 0 {
		return nil, io.EOF
	}
	d := &decoder{layout: s.layout, parts: s.parts}
	d.batch = record.Batch{First: s.row, Columns: slices.Clone(s.header.Columns)}
	s.row, s.lastLines = s.row+len(lines), len(lines)
	return func() (*record.Batch, error) { return d.decode(lines) }, nil
}

func (s *Source) grow() error {
	if s.in.EOF {
		return record.Corrupt("the file is cut off, or a quote is never closed")
	}
	return s.in.Grow()
}
