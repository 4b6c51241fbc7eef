package loaders

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/polyq/polyq/loaders/internal/deflate64"
	"github.com/polyq/polyq/loaders/internal/record"
)

var errZipBomb = record.Limit("the file unzips to over %d MiB and over %d times its size; if that is right, unzip it first",
	record.FreeUnzipped>>20, record.MaxRatio)

// isZipBomb reports whether data expands beyond the limits on compressed input.
func isZipBomb(zipped, unzipped uint64) bool {
	return unzipped > record.FreeUnzipped && unzipped/record.MaxRatio > zipped
}

// zipEncryptedFlag is the bit of a zip member's general purpose flags that marks it as encrypted.
const zipEncryptedFlag = 1

// identifyZip finds a layer of an archive. Unless one is named, files of other formats beside a shapefile do not count.
func (in *input) identifyZip(ctx context.Context, file *io.SectionReader) error {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is extracted
		return record.Corrupt("the zip archive is cut off or damaged: %w", err)
	}
	archive.RegisterDecompressor(deflate64.ZipMethod, deflate64.NewReader)
	if err := refuseDocument(archive); err != nil {
		return err
	}
	var shapefiles, others []string
	var size uint64
	for _, f := range archive.File {
		size += min(f.UncompressedSize64, 1<<60) // capped so that the sum cannot overflow
		if isZipBomb(uint64(file.Size()), size) {
			return errZipBomb
		}
		name := memberName(f)
		appleDouble := strings.HasPrefix(path.Base(name), "._") // macOS adds one, of metadata, for each file
		if appleDouble || f.FileInfo().IsDir() {
			continue
		}
		format := FormatOf(name)
		switch {
		case f.Flags&zipEncryptedFlag != 0:
			return record.Unsupported("the zip archive needs a password; unzip it first")
		case strings.EqualFold(path.Ext(name), ".shp"):
			shapefiles = append(shapefiles, name)
		case format != "" && format != Shapefile && !isZip(name):
			others = append(others, name)
		}
	}
	layers := shapefiles
	if len(layers) == 0 || in.layer != "" && layersNamed(in.layer, shapefiles, true) == nil {
		layers = append(layers, others...)
	}
	switch {
	case len(layers) == 0:
		return noLayerError(archive)
	case len(layers) == 1 && FormatOf(layers[0]) == GeoPackage: // the layers are those in it
		return in.identifyMember(ctx, newZipFolder(archive), layers[0])
	}
	name, err := in.chooseLayer(layers, true)
	if err != nil {
		return err
	}
	if FormatOf(name) == GeoPackage {
		in.layer = "" // it has served to name the member
	}
	return in.identifyMember(ctx, newZipFolder(archive), name)
}

// identifyMember is for the layer whose main file is the named member of an archive.
func (in *input) identifyMember(ctx context.Context, folder fs.FS, name string) error {
	member, err := in.holdSidecar(ctx, folder, name, path.Ext(name))
	switch {
	case err != nil:
		return err
	case FormatOf(name) == Shapefile:
		return in.openShapefile(ctx, member, folder, name)
	}
	return in.identifyText(ctx, member, folder, name)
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

// memberName returns a member's name as a clean relative path with forward slashes.
func memberName(f *zip.File) string {
	return strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(f.Name, `\`, "/")), "/")
}

func (z zipFolder) Open(name string) (fs.File, error) {
	f := z[strings.ToLower(name)]
	if f == nil {
		return nil, fs.ErrNotExist
	}
	return openMember(f, name)
}

func openMember(f *zip.File, name string) (fs.File, error) {
	r, err := f.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, record.Unsupported("%s in the zip archive is compressed by method %d, which is not read; unzip it first", name, f.Method)
	}
	if err != nil {
		return nil, record.Corrupt("%s in the zip archive cannot be unzipped: %w", name, err)
	}
	return &zipMember{ReadCloser: r, entry: f, left: f.UncompressedSize64}, nil
}

type zipMember struct {
	io.ReadCloser
	entry *zip.File
	left  uint64 // bytes not yet read
}

func (m *zipMember) Stat() (fs.FileInfo, error) { return m.entry.FileInfo(), nil }

func (m *zipMember) Size() int64 { return int64(m.entry.UncompressedSize64) }

// reopen is the member's content. Its readers hold nothing that must be closed.
func (m *zipMember) reopen(context.Context) (io.Reader, error) {
	return openMember(m.entry, m.entry.Name)
}

// Read verifies the checksum as soon as the last byte is read. Package zip does so only on the read
// after that, which a caller that knows the size never makes. On an error Read returns no bytes,
// since io.ReadFull drops an error that comes with all the bytes it wanted.
func (m *zipMember) Read(b []byte) (int, error) {
	n, err := m.ReadCloser.Read(b)
	m.left -= uint64(n)
	if m.left == 0 && err == nil {
		_, err = io.Copy(io.Discard, m.ReadCloser)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return 0, decompressionError(err)
	}
	return n, err
}

func gunzip(r *bufio.Reader) (io.Reader, error) {
	g := &gunzipper{zipped: countingReader{Reader: r}}
	unzipped, err := gzip.NewReader(&g.zipped)
	g.unzipped.Reader = unzipped
	return g, decompressionError(err)
}

// A gunzipper decompresses gzip, and counts the bytes on both sides to stop at a zip bomb.
type gunzipper struct{ zipped, unzipped countingReader }

func (g *gunzipper) Read(b []byte) (int, error) {
	if isZipBomb(g.zipped.n, g.unzipped.n) {
		return 0, errZipBomb
	}
	n, err := g.unzipped.Read(b)
	return n, decompressionError(err)
}

type countingReader struct {
	io.Reader
	n uint64
}

func (c *countingReader) Read(b []byte) (int, error) {
	n, err := c.Reader.Read(b)
	c.n += uint64(n)
	return n, err
}

// decompressionError makes an error that damaged data caused match ErrCorrupt. Others pass through.
func decompressionError(err error) error {
	_, bad := errors.AsType[flate.CorruptInputError](err)
	for _, kind := range []error{io.ErrUnexpectedEOF, gzip.ErrChecksum, gzip.ErrHeader, zip.ErrChecksum, zip.ErrFormat, deflate64.ErrCorrupt} {
		bad = bad || errors.Is(err, kind)
	}
	if bad {
		return record.Corrupt("the compressed data is cut off or damaged: %s", err.Error())
	}
	return err
}
