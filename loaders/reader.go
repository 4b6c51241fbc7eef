package loaders

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"iter"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A Reader reads a layer in batches, in memory that does not grow with the file. It is for one
// goroutine at a time.
type Reader struct {
	file  *File
	layer *layer
	pass  *pass[*Table]
	ahead *Table // decoded
	taken int    // how many of its rows have been handed out
	err   error
}

// Open opens a layer of any format that Read takes. In GeoJSON, CSV or a shapefile, a field may first appear, or
// change its type, in the last row, so Open goes through the attributes once to settle the schema; it skips the
// geometry. Of any other format it reads only the header.
func Open(path string, opts ...Option) (*Reader, error) {
	f, err := OpenFile(path, opts...)
	if err != nil {
		return nil, err
	}
	return f.reader(0)
}

// NewReader is Open for a stream. To go through it twice, it copies a large one to a temporary file.
func NewReader(r io.Reader, opts ...Option) (*Reader, error) {
	return OpenStream(r, opts...).reader(0)
}

// reader settles the schema as Header does, and starts a pass. It closes the file if it fails.
func (f *File) reader(keep int) (*Reader, error) {
	ctx := context.Background()
	l, err := f.settle(ctx, keep)
	if err == nil && !f.in.noGeometry && f.in.declared == nil { // in CSV it may only have been missed
		err = l.checkHasGeometry()
	}
	var source driver.Source
	if err == nil {
		source, err = l.scan(ctx, driver.Request{Parts: l.header.All(), Windows: f.in.windows})
	}
	if err != nil {
		_ = f.Close() // it was only read
		return nil, f.fail(err)
	}
	var edges meridian.Rule
	if l.header.Spherical { // a table has no way to say so
		edges = meridian.RuleFor(l.header.CRS.system(), "", true)
	}
	convert := func(b *record.Batch) (*Table, error) {
		followed, number, err := edges.Rows(partsOf(&b.Batch, &l.header.Schema, l.header.All()), edges.Follow)
		if err != nil {
			return nil, &Error{Path: f.in.name, Row: number, Err: err}
		}
		return tableOf(followed, !f.in.skipAttributes), nil
	}
	return &Reader{file: f, layer: l, pass: newPass(source, f.in.workers, convert), ahead: &Table{}}, nil
}

// checkHasGeometry returns an error for a table.
func (l *layer) checkHasGeometry() error {
	if !l.header.Tabular {
		return nil
	}
	return record.Corrupt("found no column of WKT, WKB or GeoJSON, nor x and y, or lon and lat, among %.200q; name the geometry columns",
		column.Names(l.header.Fields))
}

// Schema returns the schema of the layer, which is that of every batch.
func (r *Reader) Schema() Schema { return SchemaOf(&r.layer.header.Schema, r.layer.header.CRS) }

// Len returns the number of features in the whole layer.
func (r *Reader) Len() int { return r.layer.header.Rows }

// Batches yields the features not yet read, in order, in tables of size rows; the last may have
// fewer. Size 0 means 65,536. A batch stays valid for as long as it is kept. After an error, nothing
// more is yielded.
func (r *Reader) Batches(size int) iter.Seq2[*Table, error] {
	if size <= 0 {
		size = 1 << 16
	}
	return func(yield func(*Table, error) bool) {
		for {
			t := r.fill(size)
			switch {
			case t.Len() > 0:
				if !yield(t, nil) {
					return
				}
			case errors.Is(r.err, io.EOF):
				return
			default:
				yield(nil, r.file.fail(r.err))
				return
			}
		}
	}
}

// fill returns a table of the next size rows. It has fewer only if r.err is set, as at the end.
func (r *Reader) fill(size int) *Table {
	t := &Table{Schema: r.Schema(), Path: r.file.in.name}
	for r.err == nil && t.Len() < size {
		if r.taken == r.ahead.Len() {
			r.ahead, r.err = r.pass.next()
			r.taken = 0
			continue
		}
		if t.Len() == 0 {
			t.Offset = r.ahead.Number(r.taken)
		}
		end := r.taken + min(size-t.Len(), r.ahead.Len()-r.taken)
		t.extend(r.ahead, r.taken, end)
		r.taken = end
	}
	return t
}

// Warnings returns the warnings so far. They are complete once every batch has been read.
func (r *Reader) Warnings() []Warning {
	return publicWarnings(r.file.in.name, r.layer.warnings, r.pass.warnings)
}

// Close closes the files that the reader opened.
func (r *Reader) Close() error {
	if errors.Is(r.err, fs.ErrClosed) {
		return nil
	}
	r.err = fs.ErrClosed
	return errors.Join(r.pass.close(), r.file.Close())
}
