package geoparquet

import (
	"fmt"
	"io"
	"math"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A source cuts row groups into batches. The headers of the pages tell it which rows each page has and how large they
// are, so it leaves the pages themselves to the jobs, and one huge row group keeps all workers busy too.
type source struct {
	*file
	request driver.Request
	wanted  []*node // the leaves that are read

	groups     []format.RowGroup // not yet begun
	chunks     []chunkReader     // of the present group, one for each wanted leaf
	groupStart int               // the layer's number for its first row
	fileStart  int               // how many rows the file has before it
	row, rows  int               // the next of its rows, and how many it has
}

func (f *file) Scan(r driver.Request) (driver.Source, error) {
	s := &source{file: f, request: r, groups: f.footer.RowGroups}
	if r.Geometry && f.geometry != nil {
		s.wanted = append(s.wanted, f.leaves[f.geometry.first:f.geometry.end]...)
	}
	for field, n := range f.columns {
		if r.Has(field) {
			s.wanted = append(s.wanted, f.leaves[n.first:n.end]...)
		}
	}
	return s, nil
}

func (s *source) Close() error { return nil }

func (s *source) Next() (record.Job, error) {
	j, err := s.nextJob()
	if err != nil {
		return nil, err
	}
	return j.run, nil
}

func (s *source) nextJob() (*job, error) {
	for s.row == s.rows {
		if len(s.groups) == 0 {
			return nil, io.EOF
		}
		s.begin(&s.groups[0])
		s.groups = s.groups[1:]
	}
	j := &job{file: s.file, request: s.request, groupStart: s.groupStart, fileStart: s.fileStart, first: s.row}
	j.pages = make([][]*page, len(s.leaves))
	if err := s.advance(); err != nil {
		return nil, err
	}
	j.end = s.row
	for i := range s.chunks {
		chunk := &s.chunks[i]
		pages, err := chunk.cut(s.row, s.row == s.rows)
		if err != nil {
			return nil, inColumn(j.groupStart+j.first, chunk.leaf, err)
		}
		j.pages[chunk.leaf.first] = pages
	}
	return j, nil
}

// begin starts on a row group, or passes over it if its statistics rule it out.
func (s *source) begin(group *format.RowGroup) {
	s.groupStart += s.rows
	s.fileStart += s.rows
	s.row = 0
	s.rows = int(group.NumRows)
	if !s.mayWant(group, s.fileStart, s.request) {
		s.row = s.rows
		return
	}
	s.chunks = s.chunks[:0]
	for _, leaf := range s.wanted {
		s.chunks = append(s.chunks, newChunkReader(s.data, leaf, &group.Columns[leaf.first].MetaData))
	}
}

// advance moves past the rows of one batch. It steps from one end of a page to the next while the rows fit the budget,
// so that few pages belong to two batches. A first step that does not fit is cut into equal parts.
func (s *source) advance() error {
	size := 0.0
	for s.row < s.rows {
		step, rowSize, err := s.nextStep()
		if err != nil {
			return err
		}
		isFirst := size == 0
		size += float64(step) * rowSize
		if size > column.BatchBytes {
			if isFirst {
				s.row += max(step/int(math.Ceil(size/column.BatchBytes)), 1)
			}
			break
		}
		s.row += step
	}
	return nil
}

// nextStep returns how many rows there are until a page ends, and about how many bytes each will have when decoded.
func (s *source) nextStep() (rows int, rowSize float64, err error) {
	end := s.rows
	rowSize = float64(8 + 12*len(s.implied)) // its number, and views at most
	for i := range s.chunks {
		p, err := s.chunks[i].pageOf(s.row)
		if err != nil {
			return 0, 0, inColumn(s.groupStart+s.row, s.chunks[i].leaf, err)
		}
		end = min(end, p.endRow)
		rowSize += p.decodedSize() / float64(p.endRow-p.firstRow)
	}
	return end - s.row, rowSize, nil
}

func inColumn(row int, n *node, err error) error {
	return record.At(row, 0, fmt.Errorf("column %s: %w", n.path, err))
}

// A source is a record.Divisible, whose units are row groups.

func (s *source) Length() int64        { return int64(len(s.groups)) }
func (s *source) End() record.Position { return record.Position{} }

func (s *source) Narrow(from record.Position, to int64) error {
	if to != record.ToEnd {
		s.groups = s.groups[:to]
	}
	for i := range s.groups[:from.Unit] {
		s.fileStart += int(s.groups[i].NumRows)
	}
	s.groups = s.groups[from.Unit:]
	s.groupStart = from.Row
	return nil
}
