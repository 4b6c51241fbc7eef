package loaders

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/partition"
	"github.com/polyq/polyq/loaders/internal/csvfile"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/geojson"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// An input's first bytes, not its name, decide how it is read: as a zip archive, as a shapefile, by a driver, or as
// text, which may be gzipped. To identify an input opens every file that belongs to it. Nothing is opened by name
// after that, so it does not matter what becomes of the names.

// An input is a file or a stream, with all that was opened to read it.
type input struct {
	config
	main     content
	spool    *spool // of main, unless that is a regular file
	folder   fs.FS  // where its sidecar files are; nil for a stream
	base     string // its name in folder
	path     string // empty unless it is a regular file of the operating system
	cleanups []func() error

	partitions *partition.Set // in place of main, for a folder or a pattern

	listing bool     // only the names of its layers are wanted
	layers  []string // those names, once they are known

	// One of these is set once the input is identified.
	declared  driver.File
	newSource func(context.Context) (record.Source, error) // starts a pass over a format whose schema is inferred
	tableSize int64                                        // of a shapefile's .dbf
}

func openPath(path string, opts []Option) (*input, error) {
	in := &input{config: configure(opts), base: filepath.Base(path)}
	if in.err != nil {
		return nil, in.err
	}
	in.name = cmp.Or(in.name, path)
	if set, isSet := partition.Named(in.fsys, path); isSet {
		if extension(in.base) == ".gdb" {
			return nil, inFile(in.name, errGeodatabase)
		}
		in.partitions = &set
		return in, nil
	}
	if in.fsys == nil {
		path = withSidecars(path)
		in.base = filepath.Base(path)
		in.path = path
	}
	file, folder, err := openWithFolder(in.fsys, path)
	if err != nil {
		return nil, inFile(in.name, err)
	}
	in.folder = folder
	if in.main, in.spool = in.hold(file); in.spool != nil {
		in.path = ""
	}
	return in, nil
}

// openWithFolder opens a file of fsys, or of the operating system if fsys is nil, and returns the
// folder that it is in as well.
func openWithFolder(fsys fs.FS, path string) (fs.File, fs.FS, error) {
	dir := filepath.Dir(path)
	if fsys == nil {
		file, err := os.Open(path)
		return file, os.DirFS(dir), err
	}
	folder, err := fs.Sub(fsys, filepath.ToSlash(dir))
	if err != nil {
		return nil, nil, err
	}
	file, err := fsys.Open(path)
	return file, folder, err
}

func openStream(r io.Reader, opts []Option) *input {
	in := &input{config: configure(opts), spool: &spool{stream: r}}
	in.base = filepath.Base(in.name)
	in.main = in.spool.open
	in.cleanups = []func() error{in.spool.close}
	return in
}

// hold keeps a file until the input is closed, and returns its content. One that can be read only once gets a spool.
func (in *input) hold(file fs.File) (content, *spool) {
	in.cleanups = append(in.cleanups, file.Close)
	if member, ok := file.(*zipMember); ok {
		return member.reopen, nil
	}
	random, ok := file.(io.ReaderAt)
	if info, err := file.Stat(); ok && err == nil && info.Mode().IsRegular() {
		return contentOf(random, info.Size()), nil
	}
	s := &spool{stream: file}
	in.cleanups = append(in.cleanups, s.close)
	return s.open, s
}

func (in *input) close() error {
	var errs []error
	for _, cleanup := range slices.Backward(in.cleanups) {
		errs = append(errs, cleanup())
	}
	in.cleanups = nil
	return errors.Join(errs...)
}

// sniffSize is how many bytes are looked at to tell a format.
const sniffSize = 512

// head returns the first bytes.
func (c content) head(ctx context.Context) ([]byte, error) {
	r, err := c(ctx)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(r, sniffSize))
}

// through returns the content as a decoder gives it.
func (c content) through(decode func(*bufio.Reader) (io.Reader, error)) content {
	return func(ctx context.Context) (io.Reader, error) {
		r, err := c(ctx)
		if err != nil {
			return nil, err
		}
		return decode(bufio.NewReader(r))
	}
}

// identify finds the input's format, its layer and its sidecars, unless it has done so before.
func (in *input) identify(ctx context.Context) error {
	if in.err == nil && in.declared == nil && in.newSource == nil {
		if err := in.identifyMain(ctx); err != nil {
			return err
		}
	}
	return cmp.Or(in.err, in.checkOnlyLayer())
}

func (in *input) identifyMain(ctx context.Context) error {
	if in.partitions != nil {
		return in.identifyPartitions(ctx)
	}
	head, err := in.main.head(ctx)
	if err != nil {
		return err
	}
	if in.folder != nil && slices.Contains(sidecars[Shapefile], extension(in.base)) {
		return record.Unsupported("this is one of the files that go with a shapefile; name %s.shp instead", stem(in.base))
	}
	format := driver.ByContent(head)
	isZip := bytes.HasPrefix(head, []byte(zipMagic))
	if format == nil && !isZip && !bytes.HasPrefix(head, []byte(shpMagic)) {
		return in.identifyText(ctx, in.main, in.folder, in.base)
	}
	file, err := in.randomAccess(ctx)
	switch {
	case err != nil:
		return err
	case format != nil:
		return in.openDriver(format, file, in.path, in.folder, in.base)
	case isZip:
		return in.identifyZip(ctx, file)
	}
	return in.openShapefile(ctx, in.main, in.folder, in.base)
}

// randomAccess returns a new reader of the whole input. A stream is first read to its end.
func (in *input) randomAccess(ctx context.Context) (*io.SectionReader, error) {
	if in.spool != nil {
		if err := in.spool.drain(ctx); err != nil {
			return nil, err
		}
	}
	r, err := in.main(ctx)
	return r.(*io.SectionReader), err
}

// identifyText is for GeoJSON, CSV, and what is packed for a driver. The folder and name serve to find its sidecars.
func (in *input) identifyText(ctx context.Context, c content, folder fs.FS, name string) error {
	head, err := c.head(ctx)
	if bytes.HasPrefix(head, []byte(gzipMagic)) && err == nil {
		c = c.through(gunzip)
		head, err = c.head(ctx)
	}
	if err != nil {
		return err
	}
	if format := driver.ByContent(head); format != nil {
		r, err := c(ctx)
		if err != nil {
			return err
		}
		return in.openDriver(format, r, "", folder, name)
	}
	if kind := otherBinaryKind(head); kind != "" {
		return errOtherKind(kind)
	}
	if format := driver.ByName(string(cmp.Or(in.format, FormatOf(name)))); format != nil {
		return record.Corrupt("not %s: it starts with %.12q", format.Title, head)
	}
	c = c.through(func(r *bufio.Reader) (io.Reader, error) { return text.Reader(r, in.encoding), nil })
	if head, err = c.head(ctx); err != nil {
		return err
	}
	if len(head) >= 2 && (head[0] == 0) != (head[1] == 0) {
		return record.Corrupt("the file is not GeoJSON, CSV or a shapefile, unless its text is in another encoding than UTF-8; if so, %s",
			record.NameTheEncoding("utf-16le"))
	}
	format := in.format
	if format == "" {
		if format, err = textFormat(name, head); err != nil {
			return err
		}
	}
	blank := len(head) < sniffSize && len(bytes.TrimSpace(head)) == 0
	switch {
	case format == Shapefile:
		return record.Corrupt("not a shapefile or a zip archive: it starts with %.12q", head)
	case blank && format != GeoJSONSeq: // a sequence of no features is valid
		return record.Corrupt("the file is empty")
	case format == CSV:
		return in.openCSV(c, folder, name)
	}
	in.newSource = func(ctx context.Context) (record.Source, error) {
		r, err := c(ctx)
		return geojson.NewSource(r), err
	}
	return nil
}

func (in *input) openCSV(c content, folder fs.FS, name string) (err error) {
	o := csvfile.Options{Attributes: !in.skipAttributes, Geometry: in.geometryColumns}
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = stem(name)
	}
	if o.Types, err = readSidecar(folder, name, ".csvt"); err != nil {
		return err
	}
	if o.CRS, err = readSidecar(folder, name, ".prj"); err != nil {
		return err
	}
	if o.Shared = sharedCRS(folder, name, o.CRS); o.Shared.CRS != "" {
		o.CRS = ""
	}
	system := cmp.Or(CRS(o.CRS), in.likelyCRS)
	o.Projected = system != "" && !system.Degrees()
	in.newSource = func(ctx context.Context) (record.Source, error) {
		r, err := c(ctx)
		if err != nil {
			return nil, err
		}
		return csvfile.NewSource(r, o)
	}
	return nil
}

// openDriver opens a format that has a driver. path is that of r, or "" if the operating system has none. The
// folder and name serve to find its sidecars.
func (in *input) openDriver(format *driver.Format, r io.Reader, path string, folder fs.FS, name string) error {
	d, err := format.Driver()
	if err != nil {
		return err
	}
	file, err := in.atAnyOffset(r)
	if err != nil {
		return err
	}
	choose := func(names []string) (string, error) { return in.chooseLayer(names, false) }
	beside := func(suffix string) (*io.SectionReader, error) { return in.beside(folder, name+suffix) }
	opened, err := d.Open(driver.Input{
		File: file, Path: path, Beside: beside, SkipAttributes: in.needsNoField(), GeometryColumns: in.geometryColumns, ChooseLayer: choose,
	})
	if err != nil {
		return err
	}
	return in.declare(format, opened)
}

// needsNoField reports whether no scan will want a field, even for its geometry.
func (c *config) needsNoField() bool { return c.skipAttributes && len(c.geometryColumns) == 0 }

// declare makes an open file the input's layer, with geometry from its fields if it is a table that has some.
func (in *input) declare(format *driver.Format, file driver.File) (err error) {
	in.cleanups = append(in.cleanups, file.Close)
	names := in.geometryColumns
	if len(names) == 0 && format == driver.GeoParquet { // a GeoPackage says which of its tables have no geometry
		names = guessGeometry(file, in.likelyCRS != "" && !in.likelyCRS.Degrees())
	}
	in.declared, err = placed(file, names)
	return err
}

// atAnyOffset returns the bytes of r as a section, by way of a spool if they are not one.
func (in *input) atAnyOffset(r io.Reader) (*io.SectionReader, error) {
	if section, ok := r.(*io.SectionReader); ok {
		return section, nil
	}
	s := &spool{stream: r}
	in.cleanups = append(in.cleanups, s.close)
	err := s.drain(context.Background()) // r has the caller's
	return s.section(), err
}

// beside returns a file of a folder as a section, or nil if it is not there. The folder may be nil.
func (in *input) beside(folder fs.FS, name string) (*io.SectionReader, error) {
	if folder == nil {
		return nil, nil
	}
	file, err := folder.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return in.atAnyOffset(file)
}
