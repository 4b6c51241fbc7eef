package main

import (
	"archive/zip"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMultiInEveryFormat(t *testing.T) {
	t.Chdir(t.TempDir())
	const given = `WKT,n
"POINT Z (1 2 3)",0
"LINESTRING (0 0,1 1)",1
"POLYGON ((0 0,1 0,1 1,0 0))",2
"MULTIPOINT ((1 2),(3 4))",3
"GEOMETRYCOLLECTION (POINT (1 2))",4
"POLYGON EMPTY",5
"POINT EMPTY",6
,7
`
	const multi = `WKT,n
"MULTIPOINT Z ((1 2 3))",0
"MULTILINESTRING ((0 0,1 1))",1
"MULTIPOLYGON (((0 0,1 0,1 1,0 0)))",2
"MULTIPOINT ((1 2),(3 4))",3
"GEOMETRYCOLLECTION (POINT (1 2))",4
"MULTIPOLYGON EMPTY",5
"MULTIPOINT EMPTY",6
,7
`
	require.NoError(t, os.WriteFile("given.csv", []byte(given), 0o600))
	require.NoError(t, os.WriteFile("multi.csv", []byte(multi), 0o600))
	for _, ext := range []string{".csv", ".geojson", ".gpkg", ".gpkg.zip", ".fgb", ".parquet"} {
		succeed(t, "convert", "given.csv", "--multi", "-o", "got"+ext)
		succeed(t, "convert", "multi.csv", "-o", "want"+ext)
		assert.Equal(t, succeed(t, "convert", "want"+ext).stdout, succeed(t, "convert", "got"+ext).stdout, ext)
	}
}

func TestAZippedGeoPackage(t *testing.T) {
	t.Chdir(t.TempDir())
	for path, flags := range map[string][]string{"out.gpkg.zip": nil, "out.GPKG.ZIP": nil, "out.zip": {"--format", "geopackage"}} {
		succeed(t, append([]string{"convert", bands, "-o", path, "--output-layer", "older"}, flags...)...)
		succeed(t, append([]string{"convert", parcels, "-o", path}, flags...)...)
		archive, err := zip.OpenReader(path)
		require.NoError(t, err)
		require.Len(t, archive.File, 1)
		assert.Equal(t, "out.gpkg", archive.File[0].Name)
		require.NoError(t, archive.Close())

		succeed(t, "convert", parcels, "-o", "plain.gpkg")
		got := succeed(t, "convert", path, "--layer", "out", "--format", "csv").stdout
		assert.Equal(t, succeed(t, "convert", "plain.gpkg", "--format", "csv").stdout, got)

		r := execute(t, "", append([]string{"convert", path, "-o", path, "--output-layer", "other"}, flags...)...)
		assert.NotEqual(t, exitDone, r.status, "an input must not be replaced")
	}
}

func TestAZipHoldsTheFormatThatItsNameSays(t *testing.T) {
	t.Chdir(t.TempDir())
	members := func(path string) (names []string) {
		archive, err := zip.OpenReader(path)
		require.NoError(t, err)
		defer archive.Close()
		for _, f := range archive.File {
			names = append(names, f.Name)
		}
		return names
	}
	for plain, want := range map[string][]string{
		"a.csv": {"a.csv", "a.csvt", "a.prj"}, "b.tsv": {"b.tsv", "b.csvt", "b.prj"}, "c.geojson": {"c.geojson"}, "d.geojsons": {"d.geojsons"},
		"e.fgb": {"e.fgb"}, "f.parquet": {"f.parquet"}, "g.shp": {"g.shp", "g.shx", "g.dbf", "g.cpg", "g.prj"},
	} {
		for _, path := range []string{plain, plain + ".zip"} {
			succeed(t, "convert", parcels, "-o", path)
		}
		assert.Equal(t, want, members(plain+".zip"))
		assert.Equal(t, succeed(t, "convert", plain).stdout, succeed(t, "convert", plain+".zip").stdout, plain)
	}
	succeed(t, "convert", parcels, "-o", "v1.2.zip", "--format", "flatgeobuf")
	assert.Equal(t, []string{"v1.2.fgb"}, members("v1.2.zip"))
	assert.Contains(t, execute(t, "", "join", parcels, bands, "--pairs", "-o", "pairs.csv.zip").stderr, "plain CSV")
}
