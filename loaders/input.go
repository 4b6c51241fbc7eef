package loaders

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyq/polyq/loaders/internal/csvfile"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/geojson"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// An input's first bytes, not its name, decide how it is read: as a zip archive, as a shapefile, by a
// driver, or as text, which may be gzipped. Text is read from start to end. A stream of a format that needs
// random access is first copied to a temporary file.

// An input is a file or a stream, with all that was opened to read it.
type input struct {
	config
	file     io.Reader
	folder   fs.FS  // where its sidecar files are; nil for a stream
	base     string // its name in folder
	path     string // empty unless it is a file of the operating system
	cleanups []func() error

	listing bool     // only the names of its layers are wanted
	layers  []string // those names, once they are known
}

func openPath(path string, opts []Option) (*input, error) {
	in := &input{config: configure(opts), base: filepath.Base(path)}
	if in.err != nil {
		return nil, in.err
	}
	in.name = cmp.Or(in.name, path)
	if in.fsys == nil {
		path = withSidecars(path)
		in.base = filepath.Base(path)
		in.path = path
	}
	file, folder, err := openWithFolder(in.fsys, path)
	if err != nil {
		return nil, inFile(in.name, err)
	}
	in.file = file
	in.folder = folder
	in.cleanups = []func() error{file.Close}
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

func openStream(r io.Reader, opts []Option) (*input, error) {
	// Only Read is exposed. With ReadAt, a file that the caller has partly read would be read from its start.
	in := &input{config: configure(opts), file: struct{ io.Reader }{r}}
	in.base = filepath.Base(in.name)
	return in, in.err
}

func (in *input) close() error {
	var errs []error
	for _, cleanup := range slices.Backward(in.cleanups) {
		errs = append(errs, cleanup())
	}
	in.cleanups = nil
	return errors.Join(errs...)
}

// randomAccess returns a new reader of the whole input that can read at any offset, or nil unless
// the input is a regular file.
func (in *input) randomAccess() *io.SectionReader {
	file, ok := in.file.(interface {
		io.ReaderAt
		Stat() (fs.FileInfo, error)
	})
	if !ok {
		return nil
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return io.NewSectionReader(file, 0, info.Size())
}

func (in *input) isFolder() bool {
	file, ok := in.file.(fs.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.IsDir()
}

// spool copies what is left of a stream to a temporary file, which then stands for it.
func (in *input) spool(r io.Reader) error {
	file, err := os.CreateTemp("", "polyq-input-")
	if err != nil {
		return err
	}
	// Where an open file can be removed, not even a crash leaves it behind.
	if os.Remove(file.Name()) != nil {
		in.cleanups = append(in.cleanups, func() error { return os.Remove(file.Name()) })
	}
	in.file = file
	in.path = ""
	in.cleanups = append(in.cleanups, file.Close)
	_, err = io.Copy(file, r)
	return err
}

// source starts a pass over the input. Only input with random access allows a second pass.
func (in *input) source(parts record.Parts) (record.OldSource, error) {
	if in.isFolder() {
		return nil, errFolder(in.base)
	}
	file := in.randomAccess()
	stream := in.file
	if file != nil {
		stream = in.randomAccess() // a second reader, so that peeking leaves file at its start
	}
	buffered := bufio.NewReader(stream)
	head, err := buffered.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if in.folder != nil && slices.Contains(sidecars[Shapefile], extension(in.base)) {
		return nil, record.Unsupported("this is one of the files that go with a shapefile; name %s.shp instead", stem(in.base))
	}
	if format := driver.ByContent(head); format != nil && file != nil {
		return in.driverSource(format, driver.OldInput{File: file, Path: in.path}, parts)
	}
	magic := string(head[:min(len(head), len(shpMagic))])
	if magic != zipMagic && magic != shpMagic {
		return in.textSource(buffered, in.folder, in.base, parts)
	}
	if file == nil {
		if err := in.spool(buffered); err != nil {
			return nil, err
		}
		return in.source(parts)
	}
	if magic == zipMagic {
		return in.zipSource(file, parts)
	}
	return in.shapefileSource(file, file.Size(), in.folder, in.base, parts)
}

// sniffSize is how many bytes of text are looked at to tell its format.
const sniffSize = 512

// textSource reads GeoJSON, CSV or a stream for a driver, gzipped or not. The folder and name serve to find its sidecars.
func (in *input) textSource(r *bufio.Reader, folder fs.FS, name string, parts record.Parts) (record.OldSource, error) {
	if head, _ := r.Peek(len(gzipMagic)); string(head) == gzipMagic {
		unzipped, err := gunzip(r)
		if err != nil {
			return nil, err
		}
		r = bufio.NewReader(unzipped)
	}
	head, err := r.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if format := driver.ByContent(head); format != nil {
		return in.driverSource(format, driver.OldInput{Stream: r}, parts)
	}
	if kind := otherBinaryKind(head); kind != "" {
		return nil, errOtherKind(kind)
	}
	if format := driver.ByName(string(cmp.Or(in.format, FormatOf(name)))); format != nil {
		return nil, record.Corrupt("not %s: it starts with %.12q", format.Title, head)
	}
	r = bufio.NewReader(text.Reader(r, in.encoding))
	head, err = r.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	format := in.format
	if format == "" {
		if format, err = textFormat(name, head); err != nil {
			return nil, err
		}
	}
	blank := len(head) < sniffSize && len(bytes.TrimSpace(head)) == 0
	switch {
	case format == Shapefile:
		return nil, record.Corrupt("not a shapefile or a zip archive: it starts with %.12q", head)
	case blank && format != GeoJSONSeq: // a sequence of no features is valid
		return nil, record.Corrupt("the file is empty")
	case format == CSV:
		return in.csvSource(r, folder, name, parts)
	}
	return geojson.NewSource(r, parts), nil
}

func (in *input) csvSource(r *bufio.Reader, folder fs.FS, name string, parts record.Parts) (record.OldSource, error) {
	var err error
	o := csvfile.Options{Geometry: in.geometryColumns}
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = stem(name)
	}
	if o.Types, err = readSidecar(folder, name, ".csvt"); err != nil {
		return nil, err
	}
	if o.CRS, err = readSidecar(folder, name, ".prj"); err != nil {
		return nil, err
	}
	if o.Shared = sharedCRS(folder, name, o.CRS); o.Shared.CRS != "" {
		o.CRS = ""
	}
	return csvfile.NewSource(r, parts, o)
}
