package driver

import (
	"bytes"
	"io"
	"slices"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A Format is what is known of a format whether or not its driver is linked.
type Format struct {
	Name       string // also that of its package
	Title      string // for messages, after "is"
	extensions []string
	magic      string
	driver     *Driver
}

// The formats that have drivers.
var (
	GeoPackage = &Format{Name: "geopackage", Title: "a GeoPackage", extensions: []string{".gpkg"}, magic: "SQLite format 3\x00"}
	FlatGeobuf = &Format{Name: "flatgeobuf", Title: "FlatGeobuf", extensions: []string{".fgb"}, magic: "fgb\x03"}
	GeoParquet = &Format{Name: "geoparquet", Title: "GeoParquet", extensions: []string{".parquet", ".geoparquet"}, magic: "PAR1"}
)

// Register links a format's driver. It is for init functions only.
func Register(f *Format, d Driver) { f.driver = &d }

// Driver returns the format's driver, or an error that names the import that links it.
func (f *Format) Driver() (*Driver, error) {
	if f.driver == nil {
		return nil, record.Unsupported(`the file is %s, for which the program must import _ "github.com/polyq/polyq/loaders/%s"`,
			f.Title, f.Name)
	}
	return f.driver, nil
}

// Starts reports whether a file with these first bytes is of the format.
func (f *Format) Starts(head []byte) bool {
	// A CSV file may start with PAR1 too, but has neither a zero nor the first byte of a Thrift structure.
	return bytes.HasPrefix(head, []byte(f.magic)) && bytes.ContainsAny(head, "\x00\x15")
}

// HasMagic reports whether a file starts with the format's mark. It reads no more than that.
func (f *Format) HasMagic(file io.ReaderAt) (bool, error) {
	head, err := io.ReadAll(io.NewSectionReader(file, 0, int64(len(f.magic))))
	return string(head) == f.magic, err
}

// ByName returns the format of a name, or nil.
func ByName(name string) *Format { return find(func(f *Format) bool { return f.Name == name }) }

// ByExtension returns the format of an extension in lower case, or nil.
func ByExtension(ext string) *Format {
	return find(func(f *Format) bool { return slices.Contains(f.extensions, ext) })
}

// ByContent returns the format of the file that starts with these bytes, or nil.
func ByContent(head []byte) *Format { return find(func(f *Format) bool { return f.Starts(head) }) }

func find(matches func(*Format) bool) *Format {
	for _, f := range []*Format{GeoPackage, FlatGeobuf, GeoParquet} {
		if matches(f) {
			return f
		}
	}
	return nil
}
