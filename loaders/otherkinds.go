package loaders

import (
	"bytes"

	"github.com/polyq/polyq/loaders/internal/record"
)

// People bring files of many kinds that are not read here. Their first bytes tell which, so that the error
// can name the kind and say what to do. TopoJSON and Esri JSON are told by the GeoJSON reader.

// What to do about a file of another kind.
const (
	convertIt = "; convert it to GeoJSON, CSV or a shapefile, as with ogr2ogr"
	unpackIt  = "; unpack it first"
	isRaster  = ", which has no features; gdal_polygonize or gdal_contour can make some"
	notALayer = ", not a layer of features"
)

// A signature is the bytes that mark a kind of file, and their offset in it.
type signature struct {
	offset      int
	magic, kind string
}

var binarySignatures = []signature{
	{0, "\x89POLYQ\r\n", "an index file, which is read in place: name the file itself, unpacked and ending in .polyq"},
	{0, "ARROW1\x00", "an Arrow or Feather table" + convertIt},
	{0, "PMTiles\x03", "a PMTiles archive" + convertIt},
	{4, "\x0a\x09OSMHeader", "OpenStreetMap PBF" + convertIt},
	{4, "Standard Jet DB", "an Access database" + convertIt},
	{4, "Standard ACE DB", "an Access database" + convertIt},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook or another Office document; save the sheet as CSV"},
	{0, "II*\x00", "a TIFF or GeoTIFF raster" + isRaster},
	{0, "MM\x00*", "a TIFF or GeoTIFF raster" + isRaster},
	{0, "II+\x00", "a TIFF or GeoTIFF raster" + isRaster},
	{0, "MM\x00+", "a TIFF or GeoTIFF raster" + isRaster},
	{0, "EHFA_HEADER_TAG", "an Erdas Imagine raster" + isRaster},
	{4, "jP  \r\n", "a JPEG 2000 raster" + isRaster},
	{0, "CDF\x01", "a netCDF raster" + isRaster},
	{0, "CDF\x02", "a netCDF raster" + isRaster},
	{0, "\x89HDF", "an HDF5 or netCDF raster" + isRaster},
	{0, "\x89PNG", "a PNG image" + notALayer},
	{0, "\xff\xd8\xff", "a JPEG image" + notALayer},
	{0, "GIF87a", "a GIF image" + notALayer},
	{0, "GIF89a", "a GIF image" + notALayer},
	{0, "%PDF-", "a PDF document" + notALayer},
	{0, "7z\xbc\xaf\x27\x1c", "a 7z (7-Zip) archive" + unpackIt},
	{0, "Rar!\x1a\x07", "a RAR archive" + unpackIt},
	{257, "ustar\x00", "a tar archive" + unpackIt},
	{257, "ustar  \x00", "a tar archive" + unpackIt},
	{4, "1AY&SY", "compressed with bzip2" + unpackIt},
	{0, "\xfd7zXZ\x00", "compressed with xz" + unpackIt},
	{0, "\x28\xb5\x2f\xfd", "compressed with Zstandard" + unpackIt},
	{0, "PK\x05\x06", "an empty zip archive"},
}

// weakSignatures could also start a line of text, so they count only in a file that is not text.
var weakSignatures = []signature{
	{0, "LASF", "a LAS or LAZ point cloud" + notALayer},
	{0, "AC10", "an AutoCAD DWG drawing" + convertIt},
}

var textSignatures = []signature{
	{0, `{\rtf`, "an RTF document" + notALayer},
	{0, "!table", "a MapInfo table" + convertIt},
	{0, "ncols ", "an ASCII grid raster" + isRaster},
	{0, "NCOLS ", "an ASCII grid raster" + isRaster},
	{0, "0\nSECTION", "an AutoCAD DXF drawing" + convertIt},
	{0, "0\r\nSECTION", "an AutoCAD DXF drawing" + convertIt},
	{0, "version https://git-lfs", "a Git LFS pointer; fetch the data with git lfs pull"},
}

// xmlMarks tell kinds of XML apart, wherever they stand in its first bytes and in any letter case.
var xmlMarks = []struct{ mark, kind string }{
	{"<kml", "KML" + convertIt},
	{"<gpx", "GPX" + convertIt},
	{"<osm", "OpenStreetMap XML" + convertIt},
	{"opengis.net/gml", "GML" + convertIt},
	{"office:spreadsheet", "an Excel workbook in XML; save the sheet as CSV"},
	{"<svg", "an SVG image" + notALayer},
	{"<qgis", "a QGIS project or style" + notALayer},
	{"<html", "a web page (HTML)" + notALayer + "; a download may have failed"},
	{"<!doctype html", "a web page (HTML)" + notALayer + "; a download may have failed"},
}

func errOtherKind(kind string) error { return record.Unsupported("the file is %s", kind) }

var errGeodatabase = record.Unsupported("this is an Esri file geodatabase%s", convertIt)

func matchSignature(head []byte, signatures []signature) string {
	for _, s := range signatures {
		if s.offset < len(head) && bytes.HasPrefix(head[s.offset:], []byte(s.magic)) {
			return s.kind
		}
	}
	return ""
}

// otherBinaryKind describes the file that starts with these bytes, or returns "" if it knows no such kind.
func otherBinaryKind(head []byte) string {
	kind := matchSignature(head, binarySignatures)
	if kind == "" && bytes.IndexByte(head, 0) >= 0 {
		return matchSignature(head, weakSignatures)
	}
	return kind
}

// otherTextKind is otherBinaryKind for decoded text, after any white space.
func otherTextKind(head []byte) string {
	if !bytes.HasPrefix(head, []byte{'<'}) {
		return matchSignature(head, textSignatures)
	}
	head = bytes.ToLower(head)
	for _, m := range xmlMarks {
		if bytes.Contains(head, []byte(m.mark)) {
			return m.kind
		}
	}
	return "XML, such as KML or GML" + convertIt
}
