package loaders

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A File is a layer that can be scanned as typed columns, any number of times and by any number of goroutines. It is
// part of the engine of package polyq, and may change. Programs use [Read] or [Open].
type File struct {
	in       *input
	declared bool
	settling chan struct{} // full while a call settles the schema
	layer    atomic.Pointer[layer]

	mu     sync.Mutex // guards the two below
	users  int        // calls that are reading
	closed bool
}

// A Header is what is known of a [File] before it is scanned.
type Header struct {
	column.Schema
	CRS       CRS
	Rows      int
	Dimension geom.Dimension // no geometry has a higher one, as far as the file's metadata or its geometries' types tell
	Spherical bool           // edges run along great circles
	Indexed   bool           // windows can save reading
	Extent    *orb.Bound     // nil if the file does not say
	Warnings  []Warning      // of the file as a whole, and of its rows too if it is resident
}

// A layer is a file whose schema is settled.
type layer struct {
	header   Header
	warnings record.Warnings // those of the header
	resident bool
	scan     func(context.Context, driver.Request) (driver.Source, error)
}

// OpenFile opens a file and its sidecars, and keeps them until Close, even if their names are given to other files. It
// reads little, and nothing of a pipe.
func OpenFile(path string, opts ...Option) (*File, error) {
	in, err := openPath(path, opts)
	if err != nil {
		return nil, err
	}
	if in.spool == nil {
		if err := in.identify(context.Background()); err != nil {
			_ = in.close() // nothing was written
			return nil, inFile(in.name, err)
		}
	}
	return newFile(in), nil
}

// OpenStream is OpenFile for a stream, of which it reads nothing yet. What is read is kept, in a temporary file if it is
// large, so that it can be scanned again.
func OpenStream(r io.Reader, opts ...Option) *File { return newFile(openStream(r, opts)) }

func newFile(in *input) *File {
	return &File{in: in, declared: in.declared != nil, settling: make(chan struct{}, 1)}
}

// Declared reports whether the file is known to declare its schema, so that Header is cheap.
func (f *File) Declared() bool { return f.declared }

// Header settles the schema, once. A call that fails or is cancelled leaves that to the next.
//
// For a shapefile, CSV or GeoJSON it takes a first pass. That decodes everything, and keeps the batches while they fit
// in keep bytes, so that a small file, or one that will be held anyway, is decoded once. Past that it drops them, and
// goes on without geometry, whose faults are then left to the scans that want it.
func (f *File) Header(ctx context.Context, keep int) (*Header, error) {
	if err := f.acquire(); err != nil {
		return nil, err
	}
	defer f.release()
	l, err := f.settle(ctx, keep)
	if err != nil {
		return nil, f.fail(err)
	}
	return &l.header, nil
}

func (f *File) settle(ctx context.Context, keep int) (*layer, error) {
	if l := f.layer.Load(); l != nil {
		return l, nil
	}
	select {
	case f.settling <- struct{}{}:
		defer func() { <-f.settling }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if l := f.layer.Load(); l != nil {
		return l, nil
	}
	l, err := f.in.settle(ctx, keep)
	if err == nil {
		f.layer.Store(l)
	}
	return l, err
}

func (in *input) settle(ctx context.Context, keep int) (*layer, error) {
	if err := in.identify(ctx); err != nil {
		return nil, err
	}
	if in.declared == nil {
		return in.infer(ctx, keep)
	}
	l := in.declaredLayer()
	if in.declared.Layer().LonLat && l.looksLikeDegrees(ctx) {
		l.header.CRS = AssumedWGS84
	}
	if l.header.Rows != driver.UnknownRows {
		return l, nil
	}
	source, err := l.scan(ctx, driver.Request{})
	if err != nil {
		return nil, err
	}
	l.header.Rows = 0
	return l, newPass(source, in.workers, asDecoded).each(ctx, func(b *record.Batch) error {
		l.header.Rows += b.Len
		return nil
	})
}

// declaredLayer returns what a driver says of its file.
func (in *input) declaredLayer() *layer {
	d := in.declared.Layer()
	l := &layer{header: Header{CRS: CRS(d.CRS), Rows: d.Rows, Dimension: d.Dimension, Spherical: d.Spherical, Indexed: d.Indexed, Extent: d.Extent}}
	l.header.Tabular = d.Schema.Tabular
	if !in.skipAttributes {
		l.header.Schema = d.Schema
	}
	l.warn(in.name, d.Warnings, unusedNames(in.geometryColumns, d.Geometry))
	l.scan = func(_ context.Context, r driver.Request) (driver.Source, error) { return in.declared.Scan(r) }
	return l
}

// unusedNames warns of names for the geometry that are not that of a file's own column.
func unusedNames(names []string, own string) (w record.Warnings) {
	if own != "" && len(names) > 0 && !strings.EqualFold(strings.Join(names, ","), own) {
		message := fmt.Sprintf("the geometry is not read from %q, since the file has its own in the column %q", names, own)
		w.Add(record.Note{Kind: record.WarnOption, Message: message}, -1)
	}
	return w
}

// looksLikeDegrees goes by the extent that a file gives, or else by its first features. It leaves a fault to a scan.
func (l *layer) looksLikeDegrees(ctx context.Context) bool {
	if extent := l.header.Extent; extent != nil {
		return degrees.Union(*extent) == degrees
	}
	source, err := l.scan(ctx, driver.Request{Parts: column.Parts{Geometry: true}})
	if err != nil {
		return true
	}
	defer source.Close()
	first, err := nextBatch(source)
	return err != nil || first.Len == 0 || allWithin(&first.Geometry, degrees)
}

func nextBatch(source driver.Source) (*record.Batch, error) {
	job, err := source.Next()
	if err != nil {
		return nil, err
	}
	return job()
}

// warn adds to the warnings of the header.
func (l *layer) warn(path string, lists ...record.Warnings) {
	for _, list := range lists {
		l.warnings.Merge(list)
	}
	l.header.Warnings = publicWarnings(path, l.warnings)
}

// Resident reports whether Header has kept every batch, so that scans are served from memory.
func (f *File) Resident() bool {
	l := f.layer.Load()
	return l != nil && l.resident
}

// fail names the file in an error. That of a bad option is not about the file.
func (f *File) fail(err error) error {
	if f.in.err != nil && errors.Is(err, f.in.err) {
		return err
	}
	return inFile(f.in.name, err)
}

// acquire keeps the files open until release.
func (f *File) acquire() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return f.fail(fs.ErrClosed)
	}
	f.users++
	return nil
}

func (f *File) release() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.users--
	_ = f.closeIfDue() // Close has returned, and the files were only read
}

// Close makes later calls fail. It closes the files at once, or else when the calls that are running have ended.
func (f *File) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
	return f.closeIfDue()
}

func (f *File) closeIfDue() error {
	if !f.closed || f.users > 0 {
		return nil
	}
	f.layer.Store(nil)
	return f.in.close()
}
