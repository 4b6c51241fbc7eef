package plan

import (
	"iter"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/processor"
)

// ChunkRows is the most rows in a chunk of a stream. The processor shares a chunk out among its workers, and fits its
// point directory to it, so one should be larger than a batch. Tests lower it.
var ChunkRows = 1 << 16

// chunkBytes ends a chunk of large rows sooner.
const chunkBytes = 8 * column.BatchBytes

// chunks yields the rows of an input as a series of tables, for a job that streams them through the processor. Rows that
// are at hand make one table, whose index the layer keeps.
func (j *Job) chunks(in Input, need Need) iter.Seq2[*Table, error] {
	need.Geometry = true
	return produced(func(emit func(*Table) error) error {
		if !in.atHand(need) {
			return j.streamChunks(in, need, emit)
		}
		t, err := in.Hold(need)
		if err == nil {
			t, err = j.narrowed(in.Describe(), t, need)
		}
		if err != nil {
			return err
		}
		j.stats.Rows += t.index.Len()
		return emit(t)
	})
}

// narrowed returns just those rows of a table that are near enough to matter, if its index is there to find them.
func (j *Job) narrowed(s *Schema, t *Table, need Need) (*Table, error) {
	if !t.warm || need.Near == nil {
		return t, nil
	}
	windows := narrowing(need.Near(), t.extent())
	if windows == nil {
		return t, nil
	}
	rows, err := t.rowsNear(windows)
	if err != nil {
		return nil, err
	}
	b, err := t.take(rows, need.Parts)
	if err != nil {
		return nil, err
	}
	near, err := j.chunkOf(s, b)
	if err == nil {
		near.beyond = t.extent()
	}
	return near, err
}

func (j *Job) streamChunks(in Input, need Need, emit func(*Table) error) error {
	s := in.Describe()
	var batches []*column.Batch
	rows, bytes := 0, 0
	flush := func() error {
		t, err := j.chunkOf(s, column.Concat(&s.Schema, batches))
		if err != nil {
			return err
		}
		t.beyond = s.extent
		j.stats.Rows += rows
		batches, rows, bytes = nil, 0, 0
		return emit(t)
	}
	err := each(in.Batches(need), func(b *column.Batch) error {
		for first := 0; first < b.Len; {
			piece := b.Slice(first, min(b.Len, first+ChunkRows-rows))
			batches = append(batches, piece)
			first += piece.Len
			rows += piece.Len
			bytes += piece.Size()
			if rows < ChunkRows && bytes < chunkBytes {
				continue
			}
			if err := flush(); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush() // even without rows, so that there is always a chunk
}

// chunkOf returns the table of a batch whose geometries have been checked.
func (j *Job) chunkOf(s *Schema, b *column.Batch) (*Table, error) {
	trusted := *s
	trusted.policy = processor.Trust
	rows, err := j.index(&trusted, b)
	if err != nil {
		return nil, err
	}
	return rows.where(nil), nil
}

// rowsAfter returns about how many rows of an input are to follow its first chunk.
func rowsAfter(s *Schema, first *Table) int {
	rows := first.index.Len()
	if rows == 0 {
		return 0
	}
	read := first.number(rows-1) + 1 // some of which its conditions may have left out
	return int(float64(max(s.rows-read, 0)) * float64(rows) / float64(read))
}

// chunkProgress returns the option that makes the processor report its way through a chunk of an input.
func (j *Job) chunkProgress(s *Schema, chunk *Table) processor.Option {
	if j.progress == nil || chunk.index.Len() == 0 {
		return nil
	}
	end := chunk.number(chunk.index.Len()-1) + 1
	return processor.Progress(func(done, total int) { j.reportRows(s, end-(total-done), end) })
}
