package geoparquet

import (
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/format"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// A source reads one row group after another, and holds a page and a dictionary for each leaf that is wanted.
// Next decodes the pages, and the jobs make geometries and attribute values of them.
type source struct {
	in       driver.OldInput
	layer    driver.OldLayer
	header   record.Header
	leaves   []*node
	geometry *node
	columns  []*node   // one for each field
	covering *covering // nil if there is none to go by
	wanted   []*node   // the leaves that are read

	groups    []format.RowGroup // not yet begun
	chunks    []chunkReader     // of the present group, one for each wanted leaf
	row       int               // the next
	groupEnd  int
	batchRows int
}

func open(in driver.OldInput) (driver.OldSource, error) {
	footer, err := readFooter(in.File)
	if err != nil {
		return nil, err
	}
	root, leaves, err := parseSchema(footer.Schema)
	if err != nil {
		return nil, err
	}
	primary, geometry, err := primaryColumn(footer, root)
	if err != nil {
		return nil, err
	}
	if err := checkRowGroups(footer, leaves); err != nil {
		return nil, err
	}
	s := &source{in: in, leaves: leaves, geometry: geometry, groups: footer.RowGroups}
	s.header.CRS = primary.system()
	s.covering = findCovering(root, primary.Covering.BBox)
	s.chooseColumns(root)
	if !primary.planar() {
		message := fmt.Sprintf("the file's edges are %q, but are taken as straight lines in its coordinates", primary.Edges)
		s.header.Warnings.Add(record.Note{Kind: record.WarnGeometry, Message: message}, -1)
		s.covering = nil // its boxes need not hold those lines
	}
	s.layer = driver.OldLayer{Fields: fieldsOf(s.columns), Rows: int(footer.NumRows), Indexed: s.covering != nil, Extent: primary.extent()}
	return s, nil
}

// chooseColumns settles which columns are fields, and which leaves are read.
func (s *source) chooseColumns(root *node) {
	if s.in.Parts.Geometry {
		s.wanted = append(s.wanted, s.geometry)
	}
	for _, column := range root.children {
		if column == s.geometry || s.covering != nil && column == s.covering.column && s.covering.holdsOnlyBoxes() {
			continue
		}
		s.columns = append(s.columns, column)
		if s.in.Parts.Attributes {
			s.wanted = append(s.wanted, s.leaves[column.first:column.end]...)
		}
	}
}

func fieldsOf(columns []*node) []record.Field {
	fields := make([]record.Field, len(columns))
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = column.Name
		fields[i].Type = record.JSON
		if column.isScalar() {
			fields[i].Type = column.scalar.fieldType
		}
	}
	for i, name := range record.UniqueNames(names) {
		fields[i].Name = name
	}
	return fields
}

func (s *source) Layer() driver.OldLayer { return s.layer }
func (s *source) Header() record.Header  { return s.header }
func (s *source) Close() error           { return nil }

func (s *source) Next() (record.OldJob, error) {
	for s.row == s.groupEnd {
		if len(s.groups) == 0 {
			return nil, io.EOF
		}
		s.begin(&s.groups[0])
		s.groups = s.groups[1:]
	}
	first := s.row
	rows := min(s.batchRows, s.groupEnd-first)
	s.row += rows
	cursors := make([]cursor, len(s.leaves))
	for i := range s.chunks {
		chunk := &s.chunks[i]
		c, err := chunk.take(rows)
		if err == nil && s.row == s.groupEnd && !chunk.exhausted() {
			err = errEntries
		}
		if err != nil {
			return nil, inColumn(first, chunk.leaf, err)
		}
		cursors[chunk.leaf.first] = c
	}
	return func() (*record.OldBatch, error) { return s.decode(first, rows, cursors) }, nil
}

func inColumn(row int, column *node, err error) error {
	return record.At(row, 0, fmt.Errorf("column %s: %w", column.path, err))
}

// begin starts on a row group, or passes over it if it meets no window.
func (s *source) begin(group *format.RowGroup) {
	s.groupEnd += int(group.NumRows)
	if s.covering != nil {
		if box, ok := s.covering.box(group); ok && !s.in.Wants(box) {
			s.row = s.groupEnd
			return
		}
	}
	s.chunks = s.chunks[:0]
	size := 1.0
	for _, leaf := range s.wanted {
		chunk := &group.Columns[leaf.first].MetaData
		s.chunks = append(s.chunks, chunkReader{pageReader: newPageReader(s.in.File, leaf, chunk)})
		size += float64(max(chunk.TotalUncompressedSize, chunk.NumValues, 0))
	}
	s.batchRows = int(min(1+record.BatchBytes*float64(group.NumRows)/size, record.BatchRows))
}

// decode is the job of a batch.
func (s *source) decode(first, rows int, cursors []cursor) (*record.OldBatch, error) {
	b := &record.OldBatch{First: first, Geometries: make([]orb.Geometry, rows)}
	var row int
	warn := func(n record.Note) { b.Warnings.Add(n, row) }
	parser := wkb.Parser{Warn: warn}
	attributes := assembler{cursors: cursors, warn: warn}
	var slab record.Slab[any]
	if s.in.Parts.Attributes {
		b.Rows = make([][]any, rows)
	}
	for i := range rows {
		row = first + i
		// The cursor of a leaf that is not wanted has no values.
		if encoded, _ := cursors[s.geometry.first].next(); len(encoded) > 0 {
			g, err := parser.Parse(encoded)
			if err != nil {
				return nil, inColumn(row, s.geometry, err)
			}
			b.Geometries[i] = g
		}
		if !s.in.Parts.Attributes {
			continue
		}
		b.Rows[i] = slab.Make(len(s.columns))
		for j, column := range s.columns {
			b.Rows[i][j] = attributes.value(column)
			if len(attributes.json) > record.MaxRecord {
				return nil, inColumn(row, column, record.ErrTooLarge)
			}
		}
	}
	for _, leaf := range s.wanted {
		if !cursors[leaf.first].finished() {
			return nil, inColumn(first, leaf, errEntries)
		}
	}
	return b, nil
}
