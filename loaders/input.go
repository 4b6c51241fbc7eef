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
	"github.com/polyq/polyq/loaders/internal/geojson"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// An input is a file or a stream, with all that was opened to read it.
type input struct {
	config
	file     io.Reader
	folder   fs.FS  // where the files that go with it are; nil for a stream
	base     string // its name in folder
	cleanups []func() error
}

func openPath(path string, opts []Option) (*input, error) {
	in := &input{config: configure(opts), base: filepath.Base(path)}
	if in.name = cmp.Or(in.name, path); in.err != nil {
		return nil, in.err
	}
	var file fs.File
	var err error
	if in.fsys == nil {
		in.folder = os.DirFS(filepath.Dir(path))
		file, err = os.Open(path)
	} else if in.folder, err = fs.Sub(in.fsys, filepath.ToSlash(filepath.Dir(path))); err == nil {
		file, err = in.fsys.Open(path)
	}
	if err != nil {
		return nil, inFile(in.name, err)
	}
	in.file, in.cleanups = file, []func() error{file.Close}
	return in, nil
}

func openStream(r io.Reader, opts []Option) (*input, error) {
	// Hiding all but Read keeps a stream that has been read from already at its place.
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

// random returns the file for reading at any offset, or nil if it cannot be.
func (in *input) random() *io.SectionReader {
	if file, ok := in.file.(interface {
		io.ReaderAt
		Stat() (fs.FileInfo, error)
	}); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return io.NewSectionReader(file, 0, info.Size())
		}
	}
	return nil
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
	in.file, in.cleanups = file, append(in.cleanups, file.Close)
	_, err = io.Copy(file, r)
	return err
}

// source starts a pass over the input. Only input that is random allows a second.
func (in *input) source(parts record.Parts) (record.Source, error) {
	file, r := in.random(), in.file
	if file != nil {
		r = in.random()
	}
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(len(shpMagic))
	switch magic := string(head); {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case in.folder != nil && slices.Contains(sidecars[Shapefile], extension(in.base)):
		return nil, record.Unsupported("this is one of the files that go with a shapefile; name %s.shp instead", stem(in.base))
	case magic != zipMagic && magic != shpMagic:
		return in.textSource(buffered, in.folder, in.base, parts)
	case file == nil:
		if err := in.spool(buffered); err != nil {
			return nil, err
		}
		return in.source(parts)
	case magic == zipMagic:
		return in.zipSource(file, parts)
	}
	return in.shapeSource(file, file.Size(), in.folder, in.base, parts)
}

func (in *input) textSource(r *bufio.Reader, folder fs.FS, name string, parts record.Parts) (record.Source, error) {
	if head, _ := r.Peek(len(gzipMagic)); string(head) == gzipMagic {
		unzipped, err := gunzip(r)
		if err != nil {
			return nil, err
		}
		r = bufio.NewReader(unzipped)
	}
	r = bufio.NewReader(text.Reader(r, in.encoding))
	head, err := r.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	format := in.format
	if format == "" {
		if format, err = textFormat(name, head); err != nil {
			return nil, err
		}
	}
	switch {
	case format == Shapefile:
		return nil, record.Corrupt("not a shapefile or a zip archive: it starts with %.12q", head)
	case format != GeoJSONSeq && len(head) < 512 && len(bytes.TrimSpace(head)) == 0:
		return nil, record.Corrupt("the file is empty")
	case format != CSV:
		return geojson.NewSource(r, parts), nil
	}
	o := csvfile.Options{Geometry: in.columns}
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = stem(name)
	}
	if o.Types, err = readSidecar(folder, name, ".csvt"); err != nil {
		return nil, err
	}
	if o.CRS, err = readSidecar(folder, name, ".prj"); err != nil {
		return nil, err
	}
	return csvfile.NewSource(r, parts, o)
}
