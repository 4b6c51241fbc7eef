package geopackage_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

func TestGDALCopiesEveryType(t *testing.T) {
	table := everyType()
	ours := save(t, table)
	report := gdal(t, "ogrinfo", "-al", ours)
	for _, line := range []string{
		`PROJCRS["WGS 84 / UTM zone 33S"`, "OGRFeature(first):1099511627776\n", "pin (Integer64) = 9007199254740993\n",
		"value (Real) = 0.3\n", "paid (Integer(Boolean)) = 1\n", "sold (Date) = 2019/03/04\n", `tags (String(JSON)) = {"a":[1,2]}`,
		"POLYGON ((0.1 0.0,4 0,0 3,0.1 0.0))", "Extent: (0.000000, 0.000000) - (4.000000, 5.000000)",
	} {
		assert.Contains(t, report, line)
	}
	theirs := filepath.Join(t.TempDir(), "theirs.gpkg")
	gdal(t, "ogr2ogr", "-preserve_fid", theirs, ours)
	got := read(t, theirs, "")
	assertSame(t, table, got)
	assert.Equal(t, table.IDs, got.IDs)

	// GDAL's own file gets a layer replaced, one added, and one without geometry.
	write(t, theirs, "FIRST", segments(100))
	write(t, theirs, `a "b" {g}`, table)
	_, err := loaders.Write(theirs, table, loaders.LayerName("plain"), loaders.NoGeometry())
	require.NoError(t, err)
	validate(t, theirs)
	assert.Contains(t, gdal(t, "ogrinfo", "-so", theirs, "FIRST"), "Feature Count: 100\n")
}

func TestTriggersFollowGDALsEdits(t *testing.T) {
	for _, version := range []string{"10300", "10400"} {
		path := save(t, segments(1))
		edit(t, path, "PRAGMA user_version = "+version)
		write(t, path, "first", segments(200))
		edit(t, path, "PRAGMA user_version = 10300") // or GDAL 3.6 warns
		gdal(t, "/usr/bin/python3", "-c", `
import sys
from osgeo import ogr
file = ogr.Open(sys.argv[1], 1)
for sql in sys.argv[2:]: file.ExecuteSQL(sql)`, path,
			"UPDATE first SET geom = (SELECT geom FROM first WHERE fid = 200) WHERE fid = 1",
			"UPDATE first SET geom = NULL WHERE fid IN (2, 3)",
			"UPDATE first SET geom = (SELECT geom FROM first WHERE fid = 200) WHERE fid = 3",
			"UPDATE first SET fid = 300 WHERE fid = 200",
			"INSERT INTO first (geom) SELECT geom FROM first WHERE fid = 1",
			"DELETE FROM first WHERE fid BETWEEN 4 AND 199")
		assert.Equal(t, "ok", query(t, path, "SELECT rtreecheck('rtree_first_geom')"))
		assert.Equal(t, "1,3,300,301 1", query(t, path,
			"SELECT group_concat(id ORDER BY id) || ' ' || count(DISTINCT minx) FROM rtree_first_geom"))
	}
}

// Each layer goes from its shapefile to a GeoPackage by polyq, and from that to another by GDAL. And it goes
// from the shapefile to a GeoPackage by GDAL alone.
func TestRealLayersWithGDAL(t *testing.T) {
	data := testenv.Shared(t, "data")
	shapefiles, err := filepath.Glob(filepath.Join(data, "*.shp"))
	require.NoError(t, err)
	require.NotEmpty(t, shapefiles)
	folder := t.TempDir()
	ours := filepath.Join(folder, "ours.gpkg")
	tables := map[string]*loaders.Table{}
	for _, path := range shapefiles {
		name := strings.TrimSuffix(filepath.Base(path), ".shp")
		tables[name] = read(t, path, "")
		write(t, ours, name, tables[name])
	}
	validate(t, ours)
	copied := filepath.Join(folder, "copied.gpkg")
	gdal(t, "ogr2ogr", copied, ours)
	theirs := filepath.Join(folder, "theirs.gpkg")
	gdal(t, "ogr2ogr", "-nlt", "GEOMETRY", theirs, data)
	for name, want := range tables {
		for _, path := range []string{copied, theirs} {
			got := read(t, path, name)
			require.Equal(t, want.Fields, got.Fields, path, name)
			require.Equal(t, want.Rows, got.Rows, path, name)
			for i, g := range want.Geometries {
				require.True(t, orb.Equal(g, got.Geometries[i]), "%s, %s: row %d", path, name, i)
			}
			same, _ := crs.Compare(crs.Parse(string(want.CRS)), crs.Parse(string(got.CRS)))
			assert.True(t, same, "%s, %s: %s", path, name, got.CRS)
		}
	}
}
