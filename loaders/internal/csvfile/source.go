// Package csvfile reads and writes delimited text, with a column of geometry, two columns of coordinates, or neither.
//
// A Source first sniffs the delimiter, the header and the geometry's columns (layout.go). It then goes
// through the file on one goroutine, and only finds where each record ends (split.go). It hands them
// out in batches, which decoders turn into features in parallel (row.go, cell.go, geometry.go).
package csvfile

import (
	"bytes"
	"fmt"
	"io"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// Options say what is known of a file from outside it.
type Options struct {
	Attributes bool     // whether any will be requested
	Geometry   []string // a column of geometry, or an x and a y column; found by name if empty
	Types      string   // the text of a .csvt file
	CRS        string
	Projected  bool // the file is said to be in a system that is not one of degrees
	Shared     record.SharedCRS
}

// A Source reads the rows of a file.
type Source struct {
	*layout
	in            *text.Window
	header        record.Header
	cells         [][]byte // a buffer for splitRecord
	mayHaveTotals bool     // a file with a .csvt comes from a GIS, and its last row is a feature like any other
	lastBatchRows int      // a guess at the size of the next batch
}

// Sniffing starts with minSample bytes. While it finds no layout, or one that could yet change, it tries
// again with more, until it has had maxSample bytes of whole lines.
const (
	minSample = 64 << 10
	maxSample = 16 << 20
)

// NewSource reads up to the first row of UTF-8 text.
func NewSource(r io.Reader, o Options) (*Source, error) {
	s := &Source{in: text.NewWindow(r), mayHaveTotals: o.Types == ""}
	types := parseTypes(o.Types)
	for last := false; !last && (s.layout == nil || s.provisional); {
		if err := s.in.Grow(); err != nil {
			return nil, err
		}
		last = s.in.EOF || len(s.in.Rest) > maxSample && bytes.ContainsAny(s.in.Rest[maxSample:], "\r\n")
		if s.in.EOF || len(s.in.Rest) >= minSample {
			s.layout = sniff(s.in.Rest, s.in.EOF, o.Geometry, types)
		}
	}
	if len(o.Geometry) == 0 {
		if table := sniffTable(s.in.Rest, s.in.EOF, types); s.layout == nil || s.isRowOf(table) {
			s.layout = table
		}
	}
	if s.layout == nil {
		return nil, noHeader(s.in.Rest, o.Geometry)
	}
	if len(s.names) > record.MaxFields {
		return nil, record.ErrTooWide
	}
	if s.strayQuote {
		return nil, fmt.Errorf("in the header: %w", errStrayQuote)
	}
	s.suitSystem(o.Projected)
	s.in.Take(s.start)
	s.setHeader(o, types)
	return s, nil
}

// setHeader fills in s.header and s.types.
func (s *Source) setHeader(o Options, types []declaration) {
	s.header = record.Header{CRS: o.CRS, LonLat: s.lonLat, Shared: o.Shared}
	if s.tabular() {
		s.header = record.Header{Tabular: true}
	}
	if s.preamble > 0 {
		message := fmt.Sprintf("skipped the text above the header, which is on line %d", s.in.Line-1)
		s.header.Warnings.Add(record.Note{Kind: record.WarnFile, Message: message}, -1)
	}
	if !o.Attributes {
		return
	}
	for i, name := range s.names {
		s.names[i] = unescapeFormula(name)
	}
	s.types = make([]declaration, len(s.names))
	if len(types) == len(s.names) || len(types) == len(s.names)+1 && types[len(s.names)] == undeclared {
		copy(s.types, types)
	} else if len(types) > 0 && len(s.names) > 1 {
		message := fmt.Sprintf("the .csvt has %d types for %d columns, and is ignored", len(types), len(s.names))
		s.header.Warnings.Add(record.Note{Kind: record.WarnFile, Message: message}, -1)
	}
	marks := record.Unparsed
	if s.delimiter == ';' {
		marks |= record.Semicolons
	}
	for i, column := range record.NewColumns(s.names) {
		if i != s.shape {
			column.Kinds = marks | s.types[i].kinds()
			s.header.Columns = append(s.header.Columns, column)
		}
	}
}

// Header implements record.Source.
func (s *Source) Header() record.Header { return s.header }

// A line is the text of one record, which may hold line ends within quotes.
type line struct {
	text   []byte
	number int // of the line in the file on which it starts
}

// Next implements record.Source.
func (s *Source) Next(r record.Request) (record.Job, error) {
	lines := make([]line, 0, s.lastBatchRows)
	size := 0
	// A full batch goes on while it ends in what may be a row of totals, to see whether that is the last.
	for size < record.BatchBytes && len(lines) < r.MaxRows || s.endsInTotals(lines) && len(lines) < 2*record.BatchRows {
		if s.in.EOF && len(s.in.Rest) == 0 {
			var err error
			if lines, err = s.dropTotals(lines); err != nil {
				return nil, err
			}
			break
		}
		blank := false
		n := simpleRecordLength(s.in.Rest, s.delimiter)
		if n == 0 {
			s.cells, n = splitRecord(s.cells[:0], s.in.Rest, s.delimiter, s.in.EOF)
			blank = n > 0 && allBlank(s.cells) && !s.isRowOfNulls(s.in.Rest[:n])
		}
		if n == 0 {
			if err := s.grow(); err != nil {
				return nil, record.At(s.header.Rows+len(lines), s.in.Line, err)
			}
			continue
		}
		number := s.in.Line
		text := s.in.Take(n)
		if !blank {
			lines = append(lines, line{text, number})
			size += n
		}
	}
	if len(lines) == 0 {
		return nil, io.EOF
	}
	job := s.job(s.header.Columns, r, s.header.Rows, lines)
	s.header.Rows += len(lines)
	s.lastBatchRows = len(lines)
	return job, nil
}

// job decodes some lines, given the number of the first one's row. If they have too many vertices, it starts again with
// those that fit, since drafts cannot be cut.
func (l *layout) job(columns []record.Column, r record.Request, first int, lines []line) record.Job {
	return func() (*record.Batch, error) {
		d := &decoder{layout: l, request: r, batch: record.NewBatch(first, len(lines))}
		d.addDrafts(columns)
		done, err := d.decode(lines)
		if err != nil || done == len(lines) {
			return d.batch, err
		}
		b, err := l.job(columns, r, first, lines[:done])()
		if err == nil {
			b.Rest = l.job(columns, r, first+done, lines[done:])
		}
		return b, err
	}
}

// isRowOfNulls reports whether a record of blank cells is a row. It is in a table that has a .csvt, unless the line is empty.
func (s *Source) isRowOfNulls(text []byte) bool {
	return s.tabular() && !s.mayHaveTotals && bytes.ContainsAny(text, `"`+delimiters)
}

// grow reads more of the file, for a record that does not end within the window.
func (s *Source) grow() error {
	if s.in.EOF {
		return record.Corrupt("the file is cut off, or a quote is never closed")
	}
	return s.in.Grow()
}
