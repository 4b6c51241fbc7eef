package geopackage_test

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/ext/rtree"
	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/geopackage"
)

var triangle = orb.Polygon{{{0.1, 0}, {4, 0}, {0, 3}, {0.1, 0}}}

func everyType() *loaders.Table {
	t := &loaders.Table{
		Geometries: []orb.Geometry{
			triangle, nil, orb.Point{1, 2}, orb.MultiPolygon{triangle},
			orb.Collection{orb.MultiPoint{{1, 1}}, orb.LineString{{1, 1}, {2, 5}}, orb.MultiLineString{{{0, 0}, {1, 1}}}},
		},
		Rows: [][]any{
			{"Größe \"€\" 山", int64(1<<53 + 1), 0.3, true, "2019-03-04", json.RawMessage(`{"a":[1,2]}`)},
			{nil, nil, nil, nil, nil, nil},
			{"", int64(-1), 1200.0, false, "1999-12-31", "12"},
			{"007", int64(0), 1e300, true, nil, int64(12)},
			{"1e3", nil, nil, nil, nil, 1.5},
		},
		IDs: []any{int64(2), int64(5), int64(6), int64(7), int64(1 << 40)},
	}
	t.HasIDs = true
	t.CRS = "EPSG:32733"
	t.Fields = []loaders.Field{
		{Name: "name"}, {Name: "pin", Type: loaders.Int}, {Name: "value", Type: loaders.Float},
		{Name: "paid", Type: loaders.Bool}, {Name: "sold", Type: loaders.Date}, {Name: "tags", Type: loaders.JSON},
	}
	return t
}

// segments returns short lines scattered over a square, at coordinates that a float32 does not hold.
func segments(n int) *loaders.Table {
	random := rand.New(rand.NewPCG(1, 2))
	t := &loaders.Table{}
	t.Fields = []loaders.Field{{Name: "row", Type: loaders.Int}}
	for i := range n {
		p := orb.Point{5e6 + 1000*random.Float64(), -5e6 + 1000*random.Float64()}
		t.Geometries = append(t.Geometries, orb.LineString{p, {p[0] + random.Float64(), p[1] + random.Float64()}})
		t.Rows = append(t.Rows, []any{int64(i)})
	}
	return t
}

// save writes a table to a file in a folder of its own.
func save(tb testing.TB, table *loaders.Table) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "first.gpkg")
	write(tb, path, "", table)
	return path
}

func write(tb testing.TB, path, layer string, table *loaders.Table) {
	tb.Helper()
	warnings, err := loaders.Write(path, table, loaders.LayerName(layer))
	require.NoError(tb, err)
	require.Empty(tb, warnings)
}

func read(tb testing.TB, path, layer string) *loaders.Table {
	tb.Helper()
	table, err := loaders.Read(path, loaders.LayerName(layer))
	require.NoError(tb, err)
	return table
}

func assertSame(tb testing.TB, want, got *loaders.Table) {
	tb.Helper()
	assert.Equal(tb, want.Fields, got.Fields)
	assert.Equal(tb, want.Rows, got.Rows)
	assert.Equal(tb, want.Geometries, got.Geometries)
	assert.Equal(tb, want.CRS.EPSG(), got.CRS.EPSG())
	assert.Empty(tb, got.Warnings)
}

// connect opens a file as another program would, and runs some statements.
func connect(tb testing.TB, path, sql string) *sqlite3.Conn {
	tb.Helper()
	conn, err := sqlite3.Open(path)
	require.NoError(tb, err)
	tb.Cleanup(func() { assert.NoError(tb, conn.Close()) })
	require.NoError(tb, rtree.Register(conn))
	require.NoError(tb, conn.Exec(sql))
	return conn
}

func edit(tb testing.TB, path, sql string) {
	tb.Helper()
	require.NoError(tb, connect(tb, path, sql).Close())
}

// query returns the first value of a query, as text.
func query(tb testing.TB, path, sql string) string {
	tb.Helper()
	conn := connect(tb, path, "")
	defer conn.Close()
	statement, _, err := conn.Prepare(sql)
	require.NoError(tb, err)
	defer statement.Close()
	require.True(tb, statement.Step(), statement.Err())
	return statement.ColumnText(0)
}

// folderOf returns the contents of all the files in a path's folder, by name.
func folderOf(tb testing.TB, path string) map[string]string {
	tb.Helper()
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(tb, err)
	files := map[string]string{}
	for _, entry := range entries {
		content, err := os.ReadFile(filepath.Join(filepath.Dir(path), entry.Name()))
		require.NoError(tb, err)
		files[entry.Name()] = string(content)
	}
	return files
}

// gdal runs one of GDAL's programs, which must not complain.
func gdal(tb testing.TB, program string, args ...string) string {
	tb.Helper()
	if _, err := exec.LookPath("ogr2ogr"); err != nil {
		if os.Getenv("CI") == "true" {
			tb.Fatalf("CI needs GDAL: %v", err)
		}
		tb.Skipf("GDAL is not installed: %v", err)
	}
	var complaints strings.Builder
	cmd := exec.CommandContext(tb.Context(), program, args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	require.NoError(tb, err, "%s%s", out, &complaints)
	require.Empty(tb, complaints.String())
	return string(out)
}

// validate runs GDAL's validate_gpkg.py, with its checks of the tables' contents.
func validate(tb testing.TB, path string) {
	tb.Helper()
	const python = "/usr/bin/python3" // the one for which the system installs GDAL
	if _, err := os.Stat(python); err != nil {
		tb.Skip(err)
	}
	assert.Empty(tb, gdal(tb, python, "-m", "osgeo_utils.samples.validate_gpkg", "--extra", "--warning-as-error", path))
}
