package goshapefile_test

import (
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	shapefile "github.com/twpayne/go-shapefile"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/loaders/goshapefile"
)

func TestATableIsWhatLoadersReads(t *testing.T) {
	line := orb.LineString{{0, 0}, {1, 2}}
	holed := orb.Polygon{{{0, 0}, {0, 9}, {9, 9}, {9, 0}, {0, 0}}, {{1, 1}, {2, 1}, {2, 2}, {1, 1}}}
	for _, geometries := range [][]orb.Geometry{
		{orb.Point{1, 2}, nil},
		{orb.MultiPoint{{1, 2}, {3, 4}}, orb.MultiPoint{{5, 6}}},
		{line, orb.MultiLineString{line, line}},
		{holed, orb.MultiPolygon{holed, {{{20, 0}, {20, 1}, {21, 1}, {20, 0}}}}},
	} {
		table := &loaders.Table{Geometries: geometries, Rows: [][]any{{"Mill", 7, 1.5, true, "2019-03-04"}, {nil, nil, 2, false, "2020-01-31"}}}
		table.CRS = "EPSG:32633"
		table.Fields = []loaders.Field{
			{Name: "s"}, {Name: "i", Type: loaders.Int}, {Name: "f", Type: loaders.Float}, {Name: "b", Type: loaders.Bool}, {Name: "d", Type: loaders.Date},
		}
		stem := filepath.Join(t.TempDir(), "a")
		_, err := loaders.Write(stem+".shp", table)
		require.NoError(t, err)
		want, err := loaders.Read(stem + ".shp")
		require.NoError(t, err)
		s, err := shapefile.Read(stem, nil)
		require.NoError(t, err)

		got, err := goshapefile.Table(s)
		require.NoError(t, err)
		assert.Equal(t, want.Schema, got.Schema)
		assert.Equal(t, want.Geometries, got.Geometries)
		assert.Equal(t, want.Rows, got.Rows)

		s.DBF.Records[0] = nil
		got, err = goshapefile.Table(s)
		require.NoError(t, err)
		assert.Equal(t, want.Geometries[1:], got.Geometries)
	}
	_, err := goshapefile.Table(nil)
	assert.ErrorIs(t, err, loaders.ErrArgument)
}

func TestATableComesBackFromAShapefile(t *testing.T) {
	want := &loaders.Table{
		Geometries: []orb.Geometry{orb.LineString{{0, 0}, {1.0 / 3, 2}}, nil},
		Rows:       [][]any{{"Mühle", int64(7), 1.5, true, "2019-03-04"}, {nil, nil, nil, nil, nil}},
	}
	want.CRS = "EPSG:32633"
	want.Fields = []loaders.Field{
		{Name: "s"}, {Name: "i", Type: loaders.Int}, {Name: "f", Type: loaders.Float}, {Name: "b", Type: loaders.Bool}, {Name: "d", Type: loaders.Date},
	}
	s, warnings, err := goshapefile.Shapefile(want)
	require.NoError(t, err)
	assert.Empty(t, warnings)
	got, err := goshapefile.Table(s)
	require.NoError(t, err)
	assert.Equal(t, want.Fields, got.Fields)
	assert.Equal(t, want.Geometries, got.Geometries)
	assert.Equal(t, want.Rows, got.Rows)
	assert.Equal(t, 32633, got.CRS.EPSG())

	_, _, err = goshapefile.Shapefile(nil)
	assert.ErrorIs(t, err, loaders.ErrArgument)
}
