package loaders_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	tidwall "github.com/tidwall/geojson"
	"github.com/tidwall/geojson/geometry"

	"github.com/polyq/polyq/loaders"
)

func TestFeatureCollectionBothWays(t *testing.T) {
	want := everyType()
	want.HasIDs, want.IDs = true, []any{"a", nil, int64(3)}
	fc := want.FeatureCollection()
	assert.Equal(t, int64(-1), fc.Features[2].Properties["pin"])

	back, err := loaders.FromFeatureCollection(fc)
	require.NoError(t, err)
	assert.Equal(t, want.Geometries, back.Geometries)
	assert.Equal(t, want.IDs, back.IDs)
	assert.Equal(t, 32733, back.CRS.EPSG())
	for _, f := range want.Fields {
		assert.Equal(t, column(t, want, f.Name), column(t, back, f.Name))
	}
}

func TestFromObjects(t *testing.T) {
	parsed, err := tidwall.Parse(collection(feature(`{"n":9007199254740993}`), feature("null")), nil)
	require.NoError(t, err)
	table, err := loaders.FromObjects(parsed, nil, tidwall.NewPoint(geometry.Point{X: 1.0 / 3, Y: 1e-30}))
	require.NoError(t, err)
	assert.Equal(t, []orb.Geometry{orb.Point{1, 2}, orb.Point{1, 2}, nil, orb.Point{1.0 / 3, 1e-30}}, table.Geometries)
	assert.Equal(t, []any{int64(9007199254740993), nil, nil, nil}, column(t, table, "n"))
}
