package plan

// A sequence of rows, as from a database, can be read only once. But a run may make a first pass, and a layer serves any
// number of runs. So rows are drawn from the sequence only when a scan has come to the end of those that were drawn before,
// and all are kept for the scans that follow (spool.go). A scan that ends early leaves the sequence where it is.

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"reflect"
	"sync"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/internal/spill"
	"github.com/polyq/polyq/internal/structs"
	"github.com/polyq/polyq/loaders"
)

// guessedRows is what jobs reckon with until a sequence has ended. It is large, so that they stream it, and do not hold it.
const guessedRows = 1 << 20

// A Sequence is the source of structs.
type Sequence struct {
	layout   *structs.Layout
	schema   column.Schema
	rows     iter.Seq2[reflect.Value, error]
	inMemory bool // the rows are, so all are drawn at once and none goes to a file

	mu      sync.Mutex          // guards all below
	drawing *parallel.Coroutine // of drawAll
	ctx     context.Context     // of the scan that waits for a batch
	drawn   spool
	count   int   // of the rows that have been drawn
	ended   bool  // no more will be
	err     error // what ended them
	located bool  // a row has had a geometry
	srid    int   // of the first such row
}

// NewSequence returns the source of some rows, each of which is an addressable struct of a layout.
func NewSequence(layout *structs.Layout, rows iter.Seq2[reflect.Value, error], inMemory bool) *Sequence {
	s := &Sequence{layout: layout, schema: layout.Schema(), rows: rows, inMemory: inMemory}
	s.drawing = parallel.NewCoroutine(s.drawAll)
	s.drawn = spool{schema: &s.schema, room: KeptBytes, file: spill.File{Reason: "to keep the rows of a sequence"}}
	if inMemory {
		s.drawn.room = math.MaxInt
	}
	return s
}

// Bind draws no more rows than it takes to know their coordinate system.
func (s *Sequence) Bind(j *Job) (Input, error) {
	schema, err := s.settle(j)
	if err != nil {
		return nil, err
	}
	scan := j.newMemoryScan(schema, func(ctx context.Context) Stream { return s.batches(ctx, &schema) })
	return j.source(j.redrawn(scan, false, geom.Areas), s.inMemory)
}

// settle returns the schema of the scan.
func (s *Sequence) settle(j *Job) (Schema, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	unsettled := func() bool { return s.inMemory || s.layout.HasWKB() && !s.located }
	for !s.ended && unsettled() {
		if err := j.ctx.Err(); err != nil {
			return Schema{}, err
		}
		s.draw(j.ctx)
	}
	var system loaders.CRS
	if s.srid != 0 {
		system = loaders.CRS(fmt.Sprint("EPSG:", s.srid))
	}
	schema := j.sourceSchema(s.schema, system, s.count)
	if !s.ended {
		schema.rows, schema.fromJob = guessedRows, true
	}
	if s.err != nil && unsettled() {
		return schema, schema.errorAt(s.count, s.err)
	}
	return schema, nil
}

// batches yields all rows. An error of the sequence comes after the rows before it.
func (s *Sequence) batches(ctx context.Context, schema *Schema) Stream {
	return produced(func(emit func(*column.Batch) error) error {
		for i := 0; ; i++ {
			b, err := s.batch(ctx, schema, i)
			if b == nil {
				return err
			}
			if err := emit(b); err != nil {
				return err
			}
		}
	})
}

// batch returns the batch with an index, or nil after the last.
func (s *Sequence) batch(ctx context.Context, schema *Schema, i int) (*column.Batch, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if i == s.drawn.len() && !s.ended && ctx.Err() == nil {
		s.draw(ctx)
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case i < s.drawn.len():
		return s.drawn.batch(i)
	case s.err != nil:
		return nil, schema.errorAt(s.count, s.err)
	}
	return nil, nil
}

var errPanicked = errors.New("the sequence of rows has panicked")

// draw adds a batch to those that were drawn, unless the sequence or the context ends first.
func (s *Sequence) draw(ctx context.Context) {
	s.ctx = ctx
	s.drawing.Resume()
}

// drawAll runs the sequence, and pauses after each batch. The first batches are short, so that the first features come soon.
func (s *Sequence) drawAll(pause func() bool) {
	const shortest, longest = 1 << 6, 1 << 14
	err := errPanicked // unless the loop ends
	defer func() { s.ended, s.err = true, err }()
	b, bytes := column.NewBatch(&s.schema), 0
	var failure error
	for row, rowErr := range s.rows {
		if failure = rowErr; failure == nil {
			failure = s.store(b, row)
		}
		if failure != nil {
			break
		}
		bytes += sizeOfRow(b, b.Len)
		b.Len++
		if b.Len < min(max(s.count, shortest), longest) && bytes < column.BatchBytes && s.ctx.Err() == nil {
			continue
		}
		failure = s.keep(b)
		b, bytes = column.NewBatch(&s.schema), 0
		if failure != nil || !pause() {
			break
		}
	}
	err = errors.Join(failure, s.keep(b))
}

// keep adds a batch to those that were drawn, without what it has of a row that failed.
func (s *Sequence) keep(b *column.Batch) error {
	if b.Len == 0 {
		return nil
	}
	b.First = s.count
	s.count += b.Len
	return s.drawn.add(b.Slice(0, b.Len))
}

// store appends a row to a batch. A layer has one coordinate system, so all geometries must name the same, or none.
func (s *Sequence) store(b *column.Batch, row reflect.Value) error {
	srid, err := s.layout.Store(b, row)
	switch {
	case err != nil || b.Geometry.Vertices(b.Len) == 0:
	case !s.located:
		s.located, s.srid = true, srid
	case srid != s.srid:
		err = fmt.Errorf("%w: this row has the SRID %d, and earlier ones have %d", loaders.ErrCRSMismatch, srid, s.srid)
	}
	return err
}

// sizeOfRow returns about how many bytes a row has.
func sizeOfRow(b *column.Batch, row int) int {
	size := 16*b.Geometry.Vertices(row) + 8*len(b.Columns)
	for i := range b.Columns {
		if c := &b.Columns[i]; c.Type.Storage() == column.InText {
			size += len(c.Text.Bytes(row))
		}
	}
	return size
}

// Close ends the sequence, if it has begun, and frees the rows that were drawn.
func (s *Sequence) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.drawing.Stop()
	s.drawn.close()
	return nil
}
