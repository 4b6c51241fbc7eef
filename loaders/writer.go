package loaders

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"sync/atomic"

	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/loaders/internal/ordered"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A Writer writes features one by one, and encodes them in parallel in the background. An
// error may therefore come from a later Write, or from Close. Only Abort may be called concurrently.
type Writer struct {
	out          *output
	schema       Schema
	queue        *ordered.Queue[encodedBatch]
	pending      []record.Feature // the next batch, not yet queued
	pendingBytes int              // a rough estimate of its size once encoded
	rows         int              // queued or written
	values       record.Slab[any]
	err          error
	closed       bool
	aborted      atomic.Bool
}

// An encodedBatch is ready to be written, when the batches before it have been.
type encodedBatch struct {
	write    func() error
	warnings record.Warnings
}

// Write saves a table, as Create does.
func Write(path string, t *Table, opts ...Option) ([]Warning, error) {
	w, err := Create(path, t.Schema, opts...)
	if err != nil {
		return nil, err
	}
	defer w.Abort()
	if err := w.WriteTable(t); err != nil {
		return nil, err
	}
	err = w.Close()
	return w.Warnings(), err
}

// Create starts a file in the format of path's extension; ".gz" after it compresses, and ".zip" is a
// zipped shapefile. Nothing at path changes until Close succeeds. Then the file appears with all that
// goes with it, such as a .dbf and a .prj, and what went with an older file of that name is removed.
// If path is a symbolic link, all this happens at its target. A GeoPackage that is there already is not
// replaced: one layer of it is, or is added.
func Create(path string, schema Schema, opts ...Option) (*Writer, error) {
	out := &output{config: configure(opts), path: path}
	out.name = cmp.Or(out.name, path)
	out.format = cmp.Or(out.format, FormatOf(path))
	return newWriter(out, schema, out.openFile)
}

// NewWriter writes to a stream, in GeoJSON unless As or Name says otherwise. A shapefile is zipped.
// Close does not close w.
func NewWriter(w io.Writer, schema Schema, opts ...Option) (*Writer, error) {
	out := &output{config: configure(opts)}
	out.format = cmp.Or(out.format, FormatOf(out.name), GeoJSON)
	return newWriter(out, schema, func(s Schema) error { return out.openStream(w, s) })
}

func newWriter(out *output, schema Schema, open func(Schema) error) (*Writer, error) {
	if out.err != nil {
		return nil, out.err
	}
	if out.noGeometry {
		schema.CRS = ""
	}
	w := &Writer{out: out, schema: schema, queue: ordered.New[encodedBatch](out.workers)}
	seen := map[string]bool{}
	for _, f := range schema.Fields {
		if seen[f.Name] || f.Type > JSON {
			return nil, w.fail(record.BadArgument("the field %q is in the schema twice, or its type is unknown", f.Name))
		}
		seen[f.Name] = true
	}
	if err := out.findDriver(); err != nil {
		return nil, w.fail(err)
	}
	if err := open(schema); err != nil {
		return nil, w.fail(err)
	}
	return w, nil
}

// Write adds a feature. It copies f.Values, but the geometry must not change until Close. Values may
// be of the fields' types or of others that convert, such as int. NaN and infinity are written as null.
func (w *Writer) Write(f Feature) error {
	switch {
	case w.aborted.Load():
		return w.fail(ErrAborted)
	case w.err != nil:
		return w.err
	case w.closed:
		return inFile(w.out.name, fs.ErrClosed)
	case len(f.Values) != len(w.schema.Fields):
		err := record.Corrupt("%d values for %d fields", len(f.Values), len(w.schema.Fields))
		return w.fail(record.At(w.rows+len(w.pending), 0, err))
	}
	if w.out.noGeometry {
		f.Geometry = nil
	}
	values := w.values.Make(len(f.Values) + 1)[:0] // with room for the id
	values = append(values, f.Values...)
	w.pending = append(w.pending, record.Feature{Geometry: f.Geometry, Values: values, ID: f.ID})

	const bytesPerFeature, bytesPerItem = 64, 32
	items := len(f.Values) + inventory.Vertices(f.Geometry)
	w.pendingBytes += bytesPerFeature + bytesPerItem*items
	if w.pendingBytes >= record.BatchBytes {
		return w.fail(w.flush(false))
	}
	return nil
}

// WriteTable adds the features of a table that has the writer's fields.
func (w *Writer) WriteTable(t *Table) error {
	if err := t.checkLengths(); err != nil {
		return err
	}
	for i := range t.Len() {
		if err := w.Write(t.Feature(i)); err != nil {
			return err
		}
	}
	return nil
}

// flush queues the pending features, and writes out batches until the queue has room or, if all is
// set, until it is empty.
func (w *Writer) flush(all bool) error {
	if len(w.pending) > 0 {
		features := w.pending
		first := w.rows
		w.rows += len(features)
		w.pending = make([]record.Feature, 0, len(features))
		w.pendingBytes = 0
		w.queue.Push(func() (encodedBatch, error) { return w.encode(first, features) })
	}
	for w.queue.Full() || all && w.queue.Len() > 0 {
		batch, err := w.queue.Pop()
		if err != nil {
			return err
		}
		w.out.warnings.Merge(batch.warnings)
		if err := batch.write(); err != nil {
			return err
		}
	}
	return nil
}

// encode runs in the queue's goroutines, for several batches at once.
func (w *Writer) encode(first int, features []record.Feature) (batch encodedBatch, err error) {
	for i := range features {
		if err := w.prepare(&features[i]); err != nil {
			return batch, record.At(first+i, 0, err)
		}
	}
	batch.write, err = w.out.sink.Encode(first, features, &batch.warnings)
	return batch, err
}

// prepare checks and normalizes a feature's values and geometry, so that no sink has to.
func (w *Writer) prepare(f *record.Feature) (err error) {
	for i, field := range w.schema.Fields {
		if f.Values[i], err = record.NormalizeValue(f.Values[i]); err != nil {
			return fmt.Errorf("field %s: %w", field.Name, err)
		}
		if !record.Type(field.Type).Holds(f.Values[i]) {
			return record.Corrupt("field %s is of type %s and cannot hold %#v", field.Name, field.Type, f.Values[i])
		}
	}
	if f.ID, err = record.NormalizeValue(f.ID); err != nil {
		return fmt.Errorf("id: %w", err)
	}
	if w.out.idField {
		f.Values = append(f.Values, f.ID)
	}
	f.Geometry, err = record.Writable(f.Geometry)
	return err
}

// fail gives up the output at the first error, and returns that error ever after.
func (w *Writer) fail(err error) error {
	if w.err == nil && err != nil {
		if w.aborted.Load() {
			err = ErrAborted // the error is likely only a result of Abort closing the files
		}
		w.out.discard()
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
	if err := w.flush(true); err != nil {
		return w.fail(err)
	}
	return w.fail(w.out.commit())
}

// Abort gives up the output and removes its temporary files. It does nothing after a successful
// Close, so it can be deferred, and it is safe to call from a signal handler's goroutine.
func (w *Writer) Abort() {
	w.aborted.Store(true)
	w.out.discard()
}

// Warnings returns what could not be written as it was. They are complete after Close.
func (w *Writer) Warnings() []Warning { return publicWarnings(w.out.name, w.out.warnings) }
