package loaders

import (
	"bytes"
	"cmp"
	"path/filepath"
	"strings"

	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A Format is a file format.
type Format string

// The formats. A program has each of the last three only if it imports the package of that name under loaders.
const (
	GeoJSON    Format = "geojson"
	GeoJSONSeq Format = "geojsonseq" // one feature a line
	CSV        Format = "csv"
	Shapefile  Format = "shapefile"
	GeoPackage Format = "geopackage"
	FlatGeobuf Format = "flatgeobuf"
	GeoParquet Format = "geoparquet"
)

func (f Format) valid() bool {
	return f == GeoJSON || f == GeoJSONSeq || f == CSV || f == Shapefile || driver.ByName(string(f)) != nil
}

// FormatOf returns the format that a path's extension stands for, or "". It looks past ".gz". A ".zip" is a
// shapefile, unless the extension before it names another format, as in ".gpkg.zip".
func FormatOf(path string) Format {
	switch extension(path) {
	case ".geojson", ".json":
		return GeoJSON
	case ".geojsonl", ".geojsons", ".geojsonseq", ".jsonl", ".ndjson":
		return GeoJSONSeq
	case ".csv", ".tsv":
		return CSV
	case ".shp", ".zip", ".shz":
		if isZip(path) {
			return cmp.Or(FormatOf(stem(path)), Shapefile)
		}
		return Shapefile
	}
	if format := driver.ByExtension(extension(path)); format != nil {
		return Format(format.Name)
	}
	return ""
}

// extension returns a path's extension in lower case, looking past ".gz".
func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

func isZip(path string) bool  { return strings.EqualFold(filepath.Ext(path), ".zip") }
func isGzip(path string) bool { return strings.EqualFold(filepath.Ext(path), ".gz") }

// stem returns a path without its last extension.
func stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// The first bytes of binary formats.
const (
	gzipMagic = "\x1f\x8b"
	zipMagic  = "PK\x03\x04"
	shpMagic  = "\x00\x00\x27\x0a"
)

// textFormat tells GeoJSON from CSV by the name, or else by the first bytes of the text.
func textFormat(name string, head []byte) (Format, error) {
	const recordSeparator = "\x1e" // starts each feature of an RFC 8142 sequence
	head = bytes.TrimLeft(head, " \t\r\n"+recordSeparator)
	if kind := otherTextKind(head); kind != "" {
		return "", errOtherKind(kind)
	}
	named := FormatOf(name)
	switch {
	case named == Shapefile:
		return "", record.Corrupt("not a shapefile or a zip archive: it starts with %.12q", head)
	case named != "":
		return named, nil
	case len(head) == 0 || head[0] == '{' || head[0] == '[':
		return GeoJSON, nil
	case bytes.IndexByte(head, 0) >= 0:
		return "", record.Unsupported("the file is not GeoJSON, CSV or a shapefile, nor a GeoPackage, FlatGeobuf or GeoParquet")
	}
	return CSV, nil
}
