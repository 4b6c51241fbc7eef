package loaders

import (
	"errors"
	"io"
	"io/fs"
	"iter"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A Reader reads a layer in batches, in memory that does not grow with the file. It is for one
// goroutine at a time.
type Reader struct {
	in     *input
	pass   *pass
	schema Schema
	header record.Warnings // those of the first pass about the file as a whole
	rows   int
	ahead  *record.OldBatch // decoded, but not yet handed out
	err    error
}

// Open opens a layer of any format that Read takes. In GeoJSON, CSV or a shapefile, a field may first appear, or
// change its type, in the last row, so Open goes through the attributes once to settle the schema; it skips the
// geometry. Of any other format it reads only the header.
func Open(path string, opts ...Option) (*Reader, error) {
	in, err := openPath(path, opts)
	if err != nil {
		return nil, err
	}
	return in.reader()
}

// NewReader is Open for a stream. To go through it twice, it copies it to a temporary file.
func NewReader(r io.Reader, opts ...Option) (*Reader, error) {
	in, err := openStream(r, opts)
	if err != nil {
		return nil, err
	}
	return in.reader()
}

func (in *input) reader() (*Reader, error) {
	r := &Reader{in: in}
	if err := r.prepare(); err != nil {
		return nil, errors.Join(inFile(in.name, err), in.close())
	}
	return r, nil
}

// prepare makes a first pass, without geometry, to learn the schema, and starts the second.
func (r *Reader) prepare() error {
	in := r.in
	if in.randomAccess() == nil && !in.isFolder() {
		if err := in.spool(in.file); err != nil {
			return err
		}
	}
	first, err := in.start(record.Parts{Attributes: !in.skipAttributes})
	if err != nil {
		return err
	}
	if first.declared != nil {
		return r.prepareDeclared(first)
	}
	s, err := first.summarize(func(*summary, *record.OldBatch) error { return nil })
	if err != nil {
		return err
	}
	if r.pass, err = in.start(record.Parts{Geometry: true, Attributes: !in.skipAttributes}); err != nil {
		return err
	}
	r.pass.catalog = &s.catalog
	r.ahead, r.err = r.pass.next()
	r.schema = s.schema(r.ahead)
	r.rows = s.rows
	r.header = s.header.Warnings
	return nil
}

// prepareDeclared is for a file that declares its schema. It goes on with the first pass only to count the rows,
// if the file does not give their number.
func (r *Reader) prepareDeclared(first *pass) (err error) {
	s := &summary{declared: first.declared, header: first.source.Header()}
	r.schema = s.schema(nil)
	r.rows = first.declared.Rows
	if r.rows == driver.UnknownRows {
		if s, err = first.summarize(func(*summary, *record.OldBatch) error { return nil }); err != nil {
			return err
		}
		r.rows = s.rows
	}
	r.ahead = &record.OldBatch{}
	r.pass, err = r.in.start(record.Parts{Geometry: true, Attributes: !r.in.skipAttributes})
	return err
}

// Indexed reports whether the file has a spatial index of its own, which [Windows] would use. The extent is
// that of all features as the file gives it, or nil.
func (r *Reader) Indexed() (extent *orb.Bound, ok bool) {
	if r.pass.declared == nil {
		return nil, false
	}
	return r.pass.declared.Extent, r.pass.declared.Indexed
}

// Schema returns the schema of the layer, which is that of every batch.
func (r *Reader) Schema() Schema { return r.schema }

// Len returns the number of features in the whole layer.
func (r *Reader) Len() int { return r.rows }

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
				yield(nil, inFile(r.in.name, r.err))
				return
			}
		}
	}
}

// fill returns a table of the next size rows. It has fewer only if r.err is set, as at the end.
func (r *Reader) fill(size int) *Table {
	t := &Table{Schema: r.schema, Path: r.in.name}
	for r.err == nil && t.Len() < size {
		if len(r.ahead.Geometries) == 0 {
			r.ahead, r.err = r.pass.next()
			continue
		}
		if t.Len() == 0 {
			t.Offset = r.ahead.First
		}
		t.append(r.ahead.Cut(size - t.Len()))
	}
	return t
}

// Warnings returns the warnings so far. They are complete once every batch has been read.
func (r *Reader) Warnings() []Warning {
	if r.pass.declared != nil {
		return publicWarnings(r.in.name, r.pass.source.Header().Warnings, r.pass.warnings)
	}
	return publicWarnings(r.in.name, r.header, r.pass.source.Header().Warnings, r.pass.catalog.Warnings(), r.pass.warnings)
}

// Close closes the files that the reader opened.
func (r *Reader) Close() error {
	r.err = fs.ErrClosed
	return r.in.close()
}
