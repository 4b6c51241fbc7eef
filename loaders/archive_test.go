package loaders_test

import (
	"archive/zip"
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

const onePoint = `{"type":"Point","coordinates":[1,2]}`

func TestContentTellsTheFormatOfAStream(t *testing.T) {
	shapefile := files{"a.shp": shpFile(pointRecord(1, 2)), "a.dbf": names(" a")}
	for name, content := range map[string]string{
		"geojson": onePoint, "gzip": gzipped(t, onePoint), "csv": "x,y\n1,2", "gzipped csv": gzipped(t, "x,y\n1,2"),
		"shp": shapefile["a.shp"], "zip": shapefile.zipped(t, zip.Deflate),
		"zipped geojson": files{"a.geojson": onePoint}.zipped(t, zip.Deflate),
	} {
		table, err := loaders.Decode(strings.NewReader(content))
		require.NoError(t, err, name)
		assert.Equal(t, mustParse(t, onePoint), table.Geometries[0], name)

		r, err := loaders.NewReader(strings.NewReader(content))
		require.NoError(t, err, name)
		assert.Equal(t, table.Geometries, collect(t, r, 0).Geometries, name)
	}
}

func TestBadArchives(t *testing.T) {
	shp := shpFile(pointRecord(1, 2))
	stored := files{"a.shp": shp, "a.dbf": names(" Mill")}.zipped(t, zip.Store)
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "a.shp", Method: zip.Deflate, UncompressedSize64: 1 << 40})
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	gz := gzipped(t, onePoint)
	for words, c := range map[string]struct {
		content string
		class   error
	}{
		"archive is cut off": {stored[:len(stored)-30], loaders.ErrCorrupt},
		"checksum":           {strings.Replace(stored, "Mill", "Hill", 1), loaders.ErrCorrupt},
		"a.shp, b.shp":       {files{"a.shp": shp, "b.shp": shp}.zipped(t, zip.Store), loaders.ErrUnsupported},
		"holds no":           {files{"a.txt": ""}.zipped(t, zip.Store), loaders.ErrUnsupported},
		"unzips to over":     {bomb.String(), loaders.ErrLimit},
		"data is cut off":    {gz[:len(gz)-4], loaders.ErrCorrupt},
		"GeoPackage":         {"SQLite format 3\x00", loaders.ErrUnsupported},
		"KML":                {"<?xml", loaders.ErrUnsupported},
		"is empty":           {"\n", loaders.ErrCorrupt},
	} {
		_, err := files{"a": c.content}.read("a")
		assert.ErrorIs(t, err, c.class, words)
		assert.ErrorContains(t, err, words)
	}
}

func TestAZipIsNamedForWhatItIs(t *testing.T) {
	const openDocument = "application/vnd.oasis.opendocument."
	for words, members := range map[string]files{
		"an Excel workbook":           {"[Content_Types].xml": "", "xl/workbook.xml": "", "xl/webextensions/a.json": "{}"},
		"a Word document":             {"[Content_Types].xml": "", "word/document.xml": ""},
		"a PowerPoint presentation":   {"[Content_Types].xml": "", "ppt/presentation.xml": ""},
		"an OpenDocument spreadsheet": {"mimetype": openDocument + "spreadsheet", "content.xml": ""},
		"an OpenDocument file":        {"mimetype": openDocument + "text", "content.xml": ""},
		"KMZ":                         {"doc.kml": "", "files/icon.png": ""},
		"a file geodatabase":          {"city.gdb/a00000001.gdbtable": "", "city.gdb/gdb": ""},
		"a GeoPackage":                {"data/city.GPKG": "SQLite format 3\x00"},
		"a QGIS project":              {"city.qgs": "", "city.qgd": ""},
	} {
		_, err := files{"a": members.zipped(t, zip.Deflate)}.read("a")
		assert.ErrorIs(t, err, loaders.ErrUnsupported, words)
		assert.ErrorContains(t, err, words)
	}
	both := files{"a.geojson": onePoint, "a.kml": "", "a.xlsx": ""}
	assert.Equal(t, 1, files{"a": both.zipped(t, zip.Store)}.mustRead(t, "a").Len())
}

// 7-Zip made the file, with -mm=Deflate64. Its one member repeats a run of rows from 40 KB before.
func TestDeflate64(t *testing.T) {
	table, err := loaders.Read("testdata/deflate64.zip")
	require.NoError(t, err)
	require.Equal(t, 10_200, table.Len())
	assert.Equal(t, table.Rows[:100], table.Rows[10_100:])

	content, err := os.ReadFile("testdata/deflate64.zip")
	require.NoError(t, err)
	content[200] ^= 0x55
	_, err = loaders.Decode(bytes.NewReader(content))
	assert.ErrorIs(t, err, loaders.ErrCorrupt)
}

func TestGzipBombIsRefused(t *testing.T) {
	// Gzip members may follow one another.
	bomb := gzipped(t, onePoint) + strings.Repeat(gzipped(t, strings.Repeat(" ", 1<<20)), 4096)
	_, err := files{"a.geojson.gz": bomb}.read("a.geojson.gz")
	assert.ErrorIs(t, err, loaders.ErrLimit)
}
