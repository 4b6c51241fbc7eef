// Package sorter sorts rows, stably, in bounded memory.
//
// A row becomes a record: a key whose bytes sort as the row does (key.go), and a payload. The records of one batch are
// sorted into a run, by any goroutine. A [Sorter] collects the runs in the order of their batches. Whenever they fill its
// memory, it merges them into one long run in a temporary file. In the end it merges all runs, long and short. Of two
// equal keys, that of the earlier run comes first.
//
// Under a limit, no run has more records than that.
package sorter

import (
	"bytes"
	"context"
	"encoding/binary"
	"iter"

	"github.com/polyq/polyq/internal/spill"
)

// blocksInMemory is how many blocks of a spilled run would fill a sorter's memory. The last merge holds one block of each
// such run, so it needs no more than that memory until the rows are this many times as large.
const blocksInMemory = 512

// A Run is some records, in order. Each is the lengths of its key and its payload, and then those two.
type Run struct {
	records []byte
	rows    int
}

// Len returns the number of records.
func (r Run) Len() int { return r.rows }

// Payloads yields that of each record.
func (r Run) Payloads() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rest := r.records; len(rest) > 0; {
			var payload []byte
			if _, payload, rest = cutRecord(rest); !yield(payload) {
				return
			}
		}
	}
}

func (r *Run) add(key, payload []byte) {
	r.records = binary.AppendUvarint(r.records, uint64(len(key)))
	r.records = binary.AppendUvarint(r.records, uint64(len(payload)))
	r.records = append(r.records, key...)
	r.records = append(r.records, payload...)
	r.rows++
}

func cutRecord(records []byte) (key, payload, rest []byte) {
	keySize, n := binary.Uvarint(records)
	payloadSize, m := binary.Uvarint(records[n:])
	rest = records[n+m:]
	return rest[:keySize], rest[keySize : keySize+payloadSize], rest[keySize+payloadSize:]
}

// A Sorter merges runs. It belongs to one goroutine.
type Sorter struct {
	limit, memory int

	spilled    [][]spill.Extent // the blocks of each run in the file
	held       []Run            // the runs that come after those
	rows, size int              // of the held runs
	file       spill.File
}

// New returns a sorter that keeps the first limit records, and holds about so many bytes of them in memory.
func New(limit, memory int) *Sorter {
	return &Sorter{limit: limit, memory: memory, file: spill.File{Reason: "so many rows need a temporary file, to be sorted"}}
}

// Close removes the sorter's file.
func (s *Sorter) Close() { s.file.Close() }

// Add takes the next run.
func (s *Sorter) Add(ctx context.Context, run Run) error {
	s.hold(run)
	switch {
	case s.size > s.memory:
		return s.spill(ctx)
	case s.rows/2 > s.limit:
		return s.merge(ctx, s.release(), s.memory, func(block Run) error {
			s.hold(block)
			return nil
		})
	}
	return nil
}

func (s *Sorter) hold(run Run) {
	s.held = append(s.held, run)
	s.rows += run.rows
	s.size += cap(run.records)
}

// release returns cursors for the held runs, and forgets those.
func (s *Sorter) release() (cursors []*cursor) {
	for _, run := range s.held {
		cursors = append(cursors, &cursor{rest: run.records})
	}
	s.held, s.rows, s.size = nil, 0, 0
	return cursors
}

// spill merges the held runs into one in the file.
func (s *Sorter) spill(ctx context.Context) error {
	var blocks []spill.Extent
	err := s.merge(ctx, s.release(), s.memory/blocksInMemory, func(block Run) error {
		where, err := s.file.Write(block.records)
		blocks = append(blocks, where)
		return err
	})
	s.spilled = append(s.spilled, blocks)
	return err
}

// Finish calls emit with all records in order, in runs of about so many bytes, up to its first error.
func (s *Sorter) Finish(ctx context.Context, blockSize int, emit func(Run) error) error {
	var cursors []*cursor
	for _, blocks := range s.spilled {
		cursors = append(cursors, &cursor{blocks: blocks})
	}
	return s.merge(ctx, append(cursors, s.release()...), blockSize, emit)
}

// merge emits the first records of some runs, up to the limit, in blocks.
func (s *Sorter) merge(ctx context.Context, cursors []*cursor, blockSize int, emit func(Run) error) error {
	var heads queue
	for turn, c := range cursors {
		c.turn = turn
		if err := c.advance(&s.file); err != nil {
			return err
		}
		heads = append(heads, c)
	}
	for i := len(heads)/2 - 1; i >= 0; i-- {
		heads.sink(i)
	}
	var block Run
	for left := s.limit; left > 0 && len(heads) > 0 && !heads[0].ended; left-- {
		first := heads[0]
		block.add(first.key, first.payload)
		if err := first.advance(&s.file); err != nil {
			return err
		}
		heads.sink(0)
		if len(block.records) < blockSize {
			continue
		}
		if err := emit(block); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		block = Run{records: make([]byte, 0, blockSize+blockSize/8)}
	}
	if block.rows == 0 {
		return nil
	}
	return emit(block)
}

// A cursor is the next record of a run.
type cursor struct {
	key, payload []byte
	prefix       uint64 // of the key
	ended        bool
	turn         int // of the run

	rest   []byte         // of the present block
	blocks []spill.Extent // that come after it
}

func (c *cursor) advance(file *spill.File) (err error) {
	if len(c.rest) == 0 && len(c.blocks) > 0 {
		if c.rest, err = file.Read(c.blocks[0]); err != nil {
			return err
		}
		c.blocks = c.blocks[1:]
	}
	if len(c.rest) == 0 {
		*c = cursor{ended: true, prefix: afterAll}
		return nil
	}
	c.key, c.payload, c.rest = cutRecord(c.rest)
	c.prefix = prefixOf(c.key)
	return nil
}

func (c *cursor) before(d *cursor) bool {
	if c.prefix != d.prefix {
		return c.prefix < d.prefix
	}
	order := bytes.Compare(c.key, d.key)
	return order < 0 || order == 0 && c.turn < d.turn
}

// A queue is a binary heap of cursors. Those that have ended stay at its bottom.
type queue []*cursor

// sink moves a cursor down to where it belongs.
func (q queue) sink(i int) {
	for child := 2*i + 1; child < len(q); i, child = child, 2*child+1 {
		if child+1 < len(q) && q[child+1].before(q[child]) {
			child++
		}
		if !q[child].before(q[i]) {
			return
		}
		q[i], q[child] = q[child], q[i]
	}
}
