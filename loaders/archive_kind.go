package loaders

import (
	"archive/zip"
	"io"
	"path"
	"strings"

	"github.com/polyq/polyq/loaders/internal/record"
)

// Many formats are zip archives inside. This file tells them by their members, so that the error can
// say what the file is and what to do.

const (
	adviseCSV     = "save the sheet as CSV"
	adviseConvert = "convert it to GeoJSON, CSV or a shapefile, as with ogr2ogr"
	adviseNothing = "it holds no layer"
)

type archiveKind struct{ name, advice string }

// officeDocuments has the kinds of Office Open XML by their main member.
var officeDocuments = map[string]archiveKind{
	"xl/workbook.xml":      {"an Excel workbook", adviseCSV},
	"xl/workbook.bin":      {"an Excel workbook", adviseCSV},
	"word/document.xml":    {"a Word document", adviseNothing},
	"ppt/presentation.xml": {"a PowerPoint presentation", adviseNothing},
}

// zippedFormats has formats that are not read, by a member's extension. The first that is found counts.
var zippedFormats = []struct {
	ext string
	archiveKind
}{
	{".gdbtable", archiveKind{"a file geodatabase", adviseConvert}},
	{".kml", archiveKind{"KML, as a KMZ file does", adviseConvert}},
	{".kmz", archiveKind{"a KMZ file", adviseConvert}},
	{".gml", archiveKind{"GML", adviseConvert}},
	{".tab", archiveKind{"a MapInfo table", adviseConvert}},
	{".mif", archiveKind{"a MapInfo table", adviseConvert}},
	{".qgs", archiveKind{"a QGIS project", "name one of the files that it uses"}},
	{".xlsx", archiveKind{"an Excel workbook", adviseCSV}},
	{".xls", archiveKind{"an Excel workbook", adviseCSV}},
	{".ods", archiveKind{"an OpenDocument spreadsheet", adviseCSV}},
	{".zip", archiveKind{"another zip archive", "unzip it first"}},
}

// refuseDocument returns an error for an office document, even if it has a member that looks like a layer.
func refuseDocument(archive *zip.Reader) error {
	for _, f := range archive.File {
		kind, isDocument := officeDocuments[strings.ToLower(memberName(f))]
		if f.Name == "mimetype" {
			kind, isDocument = openDocumentKind(f)
		}
		if isDocument {
			return record.Unsupported("the file is %s; %s", kind.name, kind.advice)
		}
	}
	return nil
}

// openDocumentKind reads the member in which an OpenDocument file has its media type.
func openDocumentKind(mimetype *zip.File) (archiveKind, bool) {
	r, err := mimetype.Open()
	if err != nil {
		return archiveKind{}, false
	}
	defer r.Close()
	content, _ := io.ReadAll(io.LimitReader(r, 100)) // what cannot be read names no type
	subtype, ok := strings.CutPrefix(string(content), "application/vnd.oasis.opendocument.")
	if strings.HasPrefix(subtype, "spreadsheet") {
		return archiveKind{"an OpenDocument spreadsheet", adviseCSV}, ok
	}
	return archiveKind{"an OpenDocument file", adviseNothing}, ok
}

// noLayerError says what an archive holds in place of a layer.
func noLayerError(archive *zip.Reader) error {
	has := map[string]bool{}
	for _, f := range archive.File {
		has[strings.ToLower(path.Ext(f.Name))] = true
	}
	for _, format := range zippedFormats {
		if has[format.ext] {
			return record.Unsupported("the zip archive holds %s; %s", format.name, format.advice)
		}
	}
	return record.Unsupported("the zip archive holds no shapefile, GeoJSON, CSV or other layer")
}
