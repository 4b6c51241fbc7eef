package geoparquet_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

func write(t *testing.T, table *loaders.Table) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out.parquet")
	warnings, err := loaders.Write(path, table)
	require.NoError(t, err)
	require.Empty(t, warnings)
	return path
}

func TestRoundTripOfEveryType(t *testing.T) {
	square := orb.Polygon{{{0, 0}, {1, 0}, {1, 1}, {0, 0}}}
	want := &loaders.Table{
		Geometries: []orb.Geometry{square, nil, orb.MultiPolygon{}, orb.Collection{orb.LineString{}, orb.Point{-3, 7}}},
		Rows: [][]any{
			{"é", int64(math.MinInt64), 0.1, true, "1815-06-18", json.RawMessage(`{"b":[1],"a":null}`)},
			{nil, nil, nil, nil, nil, nil},
			{"", int64(0), -1e300, false, "9999-12-31", "12"},
			{"x", int64(7), 2.0, true, "1970-01-01", 2.0},
		},
	}
	want.Fields = []loaders.Field{
		{Name: "geometry"}, {Name: "BBOX", Type: loaders.Int}, {Name: "f", Type: loaders.Float},
		{Name: "b", Type: loaders.Bool}, {Name: "d", Type: loaders.Date}, {Name: "j", Type: loaders.JSON},
	}
	path := write(t, want)
	got := read(t, path)
	assert.Equal(t, want.Schema, got.Schema)
	assert.Equal(t, want.Geometries, got.Geometries)
	assert.Equal(t, want.Rows, got.Rows)

	f, err := loaders.OpenFile(path)
	require.NoError(t, err)
	defer f.Close()
	header, err := f.Header(t.Context(), 0)
	require.NoError(t, err)
	assert.True(t, header.Indexed)
	assert.Equal(t, &orb.Bound{Min: orb.Point{-3, 0}, Max: orb.Point{1, 7}}, header.Extent)

	empty := read(t, write(t, &loaders.Table{Schema: want.Schema}))
	assert.Equal(t, want.Schema, empty.Schema)
	assert.Zero(t, empty.Len())
}

func TestRoundTripOfRealLayers(t *testing.T) {
	for _, path := range glob(t, filepath.Join(testenv.Shared(t, "data"), "*.shp"), 7) {
		want := read(t, path)
		got := read(t, write(t, want))
		assert.Equal(t, want.Fields, got.Fields, path)
		assert.Equal(t, want.Rows, got.Rows, path)
		require.Equal(t, want.Len(), got.Len(), path)
		for i, g := range want.Geometries {
			require.True(t, orb.Equal(g, got.Geometries[i]), "%s, row %d", path, i)
		}
		same, certain := crs.Compare(crs.Parse(string(want.CRS)), crs.Parse(string(got.CRS)))
		assert.True(t, same && certain, path)
	}
}

func TestWindowsLeaveOutRowGroups(t *testing.T) {
	const rows = 100_000
	all := &loaders.Table{}
	all.Fields = []loaders.Field{{Name: "n", Type: loaders.Int}}
	for i := range rows {
		all.Geometries = append(all.Geometries, orb.Point{float64(i), float64(-i)})
		all.Rows = append(all.Rows, []any{int64(i)})
	}
	path := write(t, all)
	for _, wanted := range [][]int{{0}, {32767, 32768}, {5, rows - 1}} {
		var windows []orb.Bound
		for _, row := range wanted {
			windows = append(windows, all.Geometries[row].Bound())
		}
		got := read(t, path, loaders.Windows(windows...))
		assert.Less(t, got.Len(), rows*3/4)
		found := map[int]bool{}
		for i, row := range got.Rows {
			n := got.Number(i)
			found[n] = row[0] == int64(n) && got.Geometries[i] == all.Geometries[n]
		}
		for _, row := range wanted {
			assert.True(t, found[row], "row %d", row)
		}
	}
	assert.Zero(t, read(t, path, loaders.Windows(orb.Point{5, 5}.Bound())).Len())
}

func TestDamageIsFoundOnlyInColumnsThatAreRead(t *testing.T) {
	table := &loaders.Table{Geometries: []orb.Geometry{orb.Point{1, 2}}, Rows: [][]any{{"a name that is long enough to hit"}}}
	table.Fields = []loaders.Field{{Name: "name"}}
	path := write(t, table)
	file, err := os.ReadFile(path)
	require.NoError(t, err)
	file[50] ^= 1 // in the first page
	require.NoError(t, os.WriteFile(path, file, 0o600))

	_, err = loaders.Read(path)
	require.ErrorIs(t, err, loaders.ErrCorrupt)
	assert.ErrorContains(t, err, "column name: a page does not match its checksum")
	assert.Equal(t, table.Geometries, read(t, path, loaders.SkipAttributes()).Geometries)
}
