package loaders

import (
	"cmp"
	"io"
	"io/fs"
	"slices"
	"sync/atomic"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A Writer writes features, and encodes them in parallel in the background. An error may therefore come
// from a later Write, or from Close. Only Abort may be called concurrently.
type Writer struct {
	out           *output
	queue         *parallel.Queue[encodedBatch]
	batchBytes    int           // the most that a worker is given at a time, in decoded bytes
	gathered      *column.Batch // rows that came a few at a time, and wait for more
	gatheredBytes int
	rows          int           // queued or written
	inserted      chan struct{} // closed once the last queued batch is in a database
	err           error
	closed        bool
	aborted       atomic.Bool
}

// An encodedBatch is ready to be written, when the batches before it have been.
type encodedBatch struct {
	write    func() error
	warnings record.Warnings
	err      error
}

// CreateBatches is [Create] for a writer that is given batches. It is a part of the engine.
func CreateBatches(path string, s *column.Schema, system CRS, opts ...Option) (*Writer, error) {
	out := &output{config: configure(opts), schema: *s, system: system, path: path}
	out.name = cmp.Or(out.name, path)
	out.format = cmp.Or(out.format, FormatOf(path))
	return newWriter(out, out.openFile)
}

// NewBatchWriter is [NewWriter] for a writer that is given batches. It is a part of the engine.
func NewBatchWriter(w io.Writer, s *column.Schema, system CRS, opts ...Option) (*Writer, error) {
	out := &output{config: configure(opts), schema: *s, system: system}
	out.format = cmp.Or(out.format, FormatOf(out.name), GeoJSON)
	return newWriter(out, func() error { return out.openStream(w) })
}

func newWriter(out *output, open func() error) (*Writer, error) {
	if out.err != nil {
		return nil, out.err
	}
	out.noGeometry = out.noGeometry || out.schema.Tabular
	if out.noGeometry {
		out.system = ""
	}
	const batchesPerWorker = 2
	w := &Writer{
		out:        out,
		queue:      parallel.NewQueue[encodedBatch](parallel.Workers(out.workers), batchesPerWorker),
		batchBytes: column.BatchBytes,
		gathered:   column.NewBatch(&out.schema),
	}
	seen := map[string]bool{}
	for _, f := range out.schema.Fields {
		if seen[f.Name] || f.Type == unknownType {
			return nil, w.fail(record.BadArgument("the field %q is in the schema twice, or its type is unknown", f.Name))
		}
		seen[f.Name] = true
	}
	if err := out.findDriver(); err != nil {
		return nil, w.fail(err)
	}
	if err := open(); err != nil {
		return nil, w.fail(err)
	}
	if out.driver == nil {
		w.batchBytes /= 8 // these formats gain nothing from long runs, and their text is larger than its values
	}
	return w, nil
}

// WriteBatch adds a batch of any size, which has every part of the writer's schema and never changes again. Under
// NoGeometry it needs no geometry. It is a part of the engine.
func (w *Writer) WriteBatch(b *column.Batch) error {
	if err := w.checkOpen(); err != nil || b.Len == 0 {
		return err
	}
	own := &column.Batch{Len: b.Len, Columns: slices.Clone(b.Columns), Geometry: b.Geometry}
	if w.out.schema.HasIDs {
		own.IDs = b.IDs
	}
	if w.out.noGeometry {
		own.Geometry = column.NoGeometries(b.Len)
	}
	if !isWhole(own, &w.out.schema) {
		return w.fail(record.BadArgument("a batch lacks a part of the writer's schema, or has it in another type"))
	}
	for piece := range own.Split(w.batchBytes) {
		if err := w.add(piece); err != nil {
			return w.fail(err)
		}
	}
	return nil
}

// checkOpen returns an error if the writer can take no more rows.
func (w *Writer) checkOpen() error {
	switch {
	case w.aborted.Load():
		return w.fail(ErrAborted)
	case w.err == nil && w.closed:
		return inFile(w.out.name, fs.ErrClosed)
	}
	return w.err
}

// isWhole reports whether a batch has every part of a schema, for all its rows.
func isWhole(b *column.Batch, s *column.Schema) bool {
	fits := func(c column.Column, f column.Field) bool { return c.Type == f.Type && c.Len() == b.Len }
	return slices.EqualFunc(b.Columns, s.Fields, fits) && (!s.HasIDs || fits(b.IDs, s.ID)) && b.Geometry.Len() == b.Len
}

// add queues a batch, or copies its rows to the gathered ones if they are too few to be worth a worker's time.
func (w *Writer) add(b *column.Batch) error {
	size := b.Size()
	if size >= w.batchBytes/4 {
		if err := w.queueGathered(); err != nil {
			return err
		}
		return w.enqueue(b)
	}
	b.Compact() // or a few rows from each of many batches would keep all those in memory
	for i := range b.Columns {
		w.gathered.Columns[i].Extend(&b.Columns[i])
	}
	w.gathered.IDs.Extend(&b.IDs)
	w.gathered.Geometry.Extend(&b.Geometry)
	if !w.countGathered(b.Len, size) {
		return nil
	}
	return w.queueGathered()
}

// countGathered takes note of rows that have been added to the gathered ones, and reports whether those are enough.
func (w *Writer) countGathered(rows, bytes int) bool {
	w.gathered.Len += rows
	w.gatheredBytes += bytes
	return w.gatheredBytes >= w.batchBytes/2
}

func (w *Writer) queueGathered() error {
	if w.gathered.Len == 0 {
		return nil
	}
	return w.replaceGathered(column.NewBatch(&w.out.schema))
}

// replaceGathered queues the gathered rows, and goes on with a batch that has none.
func (w *Writer) replaceGathered(next *column.Batch) error {
	b := w.gathered
	w.gathered = next
	w.gatheredBytes = 0
	return w.enqueue(b)
}

// enqueue hands a batch to the workers, and writes what they have ready. It waits if they have enough to do.
func (w *Writer) enqueue(b *column.Batch) error {
	b.First = w.rows
	w.rows += b.Len
	job := func(int) encodedBatch { return w.out.encode(b) }
	if w.out.database != nil {
		job = w.inserting(job)
	}
	w.queue.Push(job)
	for w.queue.Due() {
		if err := w.writeOldest(); err != nil {
			return err
		}
	}
	return nil
}

// inserting returns a job that goes on to write its batch, once the batch before it is written. Inserting into a
// database is slow, so a worker does it while the caller makes the next rows.
func (w *Writer) inserting(encode func(worker int) encodedBatch) func(worker int) encodedBatch {
	before, done := w.inserted, make(chan struct{})
	w.inserted = done
	return func(worker int) encodedBatch {
		defer close(done)
		encoded := encode(worker)
		if before != nil {
			<-before
		}
		if encoded.err == nil {
			encoded.err = encoded.write()
			encoded.write = func() error { return nil }
		}
		return encoded
	}
}

// drain writes every row that the writer has been given.
func (w *Writer) drain() error {
	err := w.queueGathered()
	for err == nil && w.queue.Len() > 0 {
		err = w.writeOldest()
	}
	return err
}

func (w *Writer) writeOldest() error {
	encoded := w.queue.Pop()
	if encoded.err != nil {
		return encoded.err
	}
	w.out.warnings.Merge(encoded.warnings)
	if err := encoded.write(); err != nil || w.out.text == nil {
		return err
	}
	return w.out.text.Flush()
}

// fail gives up the output at the first error, and returns that error ever after.
func (w *Writer) fail(err error) error {
	if w.err == nil && err != nil {
		if w.aborted.Load() {
			err = ErrAborted // the error is likely only a result of Abort closing the files
		}
		w.queue.Drop()
		w.out.files.Abort()
		w.err = inFile(w.out.name, withoutTempPath(err))
	}
	return w.err
}

// Close finishes the output and puts it in place. If it fails, or a Write did, no file is left.
func (w *Writer) Close() error {
	if w.closed || w.err != nil {
		return w.err
	}
	w.closed = true
	if w.aborted.Load() {
		return w.fail(ErrAborted)
	}
	if err := w.drain(); err != nil {
		return w.fail(err)
	}
	return w.fail(w.out.commit())
}

// Abort gives up the output and removes its temporary files. It does nothing after a successful
// Close, so it can be deferred, and it is safe to call from a signal handler's goroutine.
func (w *Writer) Abort() {
	w.aborted.Store(true)
	w.out.files.Abort()
}

// Warnings returns what could not be written as it was. They are complete after Close.
func (w *Writer) Warnings() []Warning { return publicWarnings(w.out.name, w.out.warnings) }
