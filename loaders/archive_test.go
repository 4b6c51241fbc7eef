package loaders_test

import (
	"archive/zip"
	"bytes"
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

func TestGzipBombIsRefused(t *testing.T) {
	// Gzip members may follow one another.
	bomb := gzipped(t, onePoint) + strings.Repeat(gzipped(t, strings.Repeat(" ", 1<<20)), 4096)
	_, err := files{"a.geojson.gz": bomb}.read("a.geojson.gz")
	assert.ErrorIs(t, err, loaders.ErrLimit)
}
