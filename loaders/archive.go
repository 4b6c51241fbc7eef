package loaders

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/polyq/polyq/loaders/internal/record"
)

var errUnzipped = record.Limit("the file unzips to over %d MiB and over %d times its size; if that is right, unzip it first",
	record.FreeUnzipped>>20, record.MaxRatio)

func swollen(zipped, unzipped uint64) bool {
	return unzipped > record.FreeUnzipped && unzipped/record.MaxRatio > zipped
}

// zipSource reads the one layer of an archive: its shapefile, or failing that its GeoJSON or CSV.
func (in *input) zipSource(file *io.SectionReader, parts record.Parts) (record.Source, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is extracted
		return nil, record.Corrupt("the zip archive is cut off or damaged: %w", err)
	}
	var shapefiles, others []string
	var size uint64
	for _, f := range archive.File {
		if size += min(f.UncompressedSize64, 1<<60); swollen(uint64(file.Size()), size) {
			return nil, errUnzipped
		}
		name := memberName(f)
		switch format := FormatOf(name); {
		case strings.HasPrefix(path.Base(name), "._"), f.FileInfo().IsDir(): // macOS adds a ._ twin of each file
		case f.Flags&1 != 0:
			return nil, record.Unsupported("the zip archive needs a password; unzip it first")
		case strings.EqualFold(path.Ext(name), ".shp"):
			shapefiles = append(shapefiles, name)
		case format != "" && format != Shapefile:
			others = append(others, name)
		}
	}
	layers := shapefiles
	if len(layers) == 0 {
		layers = others
	}
	switch len(layers) {
	case 0:
		return nil, record.Unsupported("the zip archive holds no shapefile, GeoJSON or CSV")
	case 1:
		return in.memberSource(newZipFolder(archive), layers[0], parts)
	}
	return nil, record.Unsupported("the zip archive holds %d layers (%.300s); unzip it and name one", len(layers), strings.Join(layers, ", "))
}

func (in *input) memberSource(folder fs.FS, name string, parts record.Parts) (record.Source, error) {
	member, err := in.shapePart(folder, name, path.Ext(name))
	switch {
	case err != nil:
		return nil, err
	case FormatOf(name) == Shapefile:
		return in.shapeSource(member.Reader, member.Size, folder, name, parts)
	}
	return in.textSource(bufio.NewReader(member), folder, name, parts)
}

// A zipFolder opens the members of an archive in any letter case. Unlike zip.Reader, it takes names
// that are not UTF-8, as Windows writes them.
type zipFolder map[string]*zip.File

func newZipFolder(archive *zip.Reader) zipFolder {
	folder := zipFolder{}
	for _, f := range archive.File {
		folder[strings.ToLower(memberName(f))] = f
	}
	return folder
}

func memberName(f *zip.File) string {
	return strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(f.Name, `\`, "/")), "/")
}

func (z zipFolder) Open(name string) (fs.File, error) {
	f := z[strings.ToLower(name)]
	if f == nil {
		return nil, fs.ErrNotExist
	}
	r, err := f.Open()
	if err != nil {
		return nil, record.Corrupt("%s in the zip archive cannot be unzipped: %w", name, err)
	}
	return &zipMember{ReadCloser: r, info: f.FileInfo(), left: f.UncompressedSize64}, nil
}

type zipMember struct {
	io.ReadCloser
	info fs.FileInfo
	left uint64
}

func (m *zipMember) Stat() (fs.FileInfo, error) { return m.info, nil }

// Read checks the checksum with the last byte: a reader that knows the size never asks for more,
// and would drop an error that came with all the bytes it wanted.
func (m *zipMember) Read(b []byte) (int, error) {
	n, err := m.ReadCloser.Read(b)
	if m.left -= uint64(n); m.left == 0 && err == nil {
		_, err = io.Copy(io.Discard, m.ReadCloser)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return 0, damaged(err)
	}
	return n, err
}

func gunzip(r io.Reader) (io.Reader, error) {
	g := &gunzipper{zipped: counter{Reader: r}}
	unzipped, err := gzip.NewReader(&g.zipped)
	g.unzipped.Reader = unzipped
	return g, damaged(err)
}

type gunzipper struct{ zipped, unzipped counter }

func (g *gunzipper) Read(b []byte) (int, error) {
	if swollen(g.zipped.n, g.unzipped.n) {
		return 0, errUnzipped
	}
	n, err := g.unzipped.Read(b)
	return n, damaged(err)
}

type counter struct {
	io.Reader
	n uint64
}

func (c *counter) Read(b []byte) (int, error) {
	n, err := c.Reader.Read(b)
	c.n += uint64(n)
	return n, err
}

// damaged classes the errors of decompression as ErrCorrupt.
func damaged(err error) error {
	_, bad := errors.AsType[flate.CorruptInputError](err)
	for _, kind := range []error{io.ErrUnexpectedEOF, gzip.ErrChecksum, gzip.ErrHeader, zip.ErrChecksum, zip.ErrFormat} {
		bad = bad || errors.Is(err, kind)
	}
	if bad {
		return record.Corrupt("the compressed data is cut off or damaged: %s", err.Error())
	}
	return err
}
