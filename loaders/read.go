package loaders

import (
	"context"
	"io"
	"math"

	"github.com/paulmach/orb"
)

// Read reads a whole layer: a shapefile, GeoJSON, a GeoJSON sequence or CSV, plain, zipped or gzipped,
// or a format whose package is imported. The path may be a folder or a pattern of Parquet. A failure to read is an *Error.
func Read(path string, opts ...Option) (*Table, error) {
	f, err := OpenFile(path, opts...)
	if err != nil {
		return nil, err
	}
	return f.readTable()
}

// Decode is Read for a stream, whose content tells its format. A shapefile must be zipped to bring
// its attributes along.
func Decode(r io.Reader, opts ...Option) (*Table, error) { return OpenStream(r, opts...).readTable() }

// readTable decodes the file once, and closes it.
func (f *File) readTable() (*Table, error) {
	defer f.Close()
	ctx := context.Background()
	if err := f.in.identify(ctx); err != nil {
		return nil, f.fail(err)
	}
	if f.in.spool != nil {
		f.in.spool.forget = true
	}
	r, err := f.reader(math.MaxInt)
	if err != nil {
		return nil, err
	}
	t := &Table{Schema: r.Schema(), Path: f.in.name}
	if r.layer.resident && r.Len() > 0 { // otherwise the count is only what the file claims
		t.Geometries = make([]orb.Geometry, 0, r.Len())
		if !f.in.skipAttributes {
			t.Rows = make([][]any, 0, r.Len())
		}
	}
	err = r.pass.each(ctx, func(piece *Table) error {
		t.extend(piece, 0, piece.Len())
		return nil
	})
	if err != nil {
		return nil, f.fail(err)
	}
	t.Warnings = r.Warnings()
	return t, nil
}
