package plan

import (
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/spill"
)

// A spool keeps batches, so that they can be read again: the first in memory, and the rest in a temporary file. The batches
// have every part, and their rows follow on.
type spool struct {
	schema  *column.Schema
	room    int // how many more bytes may stay in memory
	kept    []*column.Batch
	file    spill.File
	spilled []spilledBatch
}

type spilledBatch struct {
	spill.Extent
	first, rows int
}

func (s *spool) len() int { return len(s.kept) + len(s.spilled) }

func (s *spool) add(b *column.Batch) error {
	size := b.Size()
	if s.room -= size; s.room >= 0 {
		s.kept = append(s.kept, b)
		return nil
	}
	all := s.schema.All()
	packed := make([]byte, 0, size)
	for row := range b.Len {
		packed = b.AppendPacked(packed, row, all)
	}
	where, err := s.file.Write(packed)
	if err == nil {
		s.spilled = append(s.spilled, spilledBatch{where, b.First, b.Len})
	}
	return err
}

func (s *spool) batch(i int) (*column.Batch, error) {
	if i < len(s.kept) {
		return s.kept[i], nil
	}
	at := s.spilled[i-len(s.kept)]
	packed, err := s.file.Read(at.Extent)
	if err != nil {
		return nil, err
	}
	all := s.schema.All()
	b := column.NewBatch(s.schema)
	for range at.rows {
		packed = b.Unpack(packed, all)
	}
	b.First = at.first
	return b, nil
}

func (s *spool) close() {
	s.kept = nil
	s.file.Close()
}
