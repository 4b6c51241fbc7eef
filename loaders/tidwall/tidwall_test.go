package tidwall_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/geojson"
	"github.com/tidwall/geojson/geometry"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/loaders/tidwall"
)

func TestTableHasARowForEachFeature(t *testing.T) {
	parsed, err := geojson.Parse(`{"type":"FeatureCollection","features":[
		{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]},"properties":{"n":9007199254740993}},
		{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]},"properties":null}]}`, nil)
	require.NoError(t, err)
	table, err := tidwall.Table(parsed, nil, geojson.NewPoint(geometry.Point{X: 1.0 / 3, Y: 1e-30}))
	require.NoError(t, err)
	assert.Equal(t, []orb.Geometry{orb.Point{1, 2}, orb.Point{1, 2}, nil, orb.Point{1.0 / 3, 1e-30}}, table.Geometries)
	assert.Equal(t, [][]any{{int64(9007199254740993)}, {nil}, {nil}, {nil}}, table.Rows)
}

func TestATableComesBackFromACollection(t *testing.T) {
	holed := orb.Polygon{{{0, 0}, {9, 0}, {9, 9}, {0, 9}, {0, 0}}, {{1, 1}, {2, 2}, {2, 1}, {1, 1}}}
	want := &loaders.Table{
		Geometries: []orb.Geometry{holed, nil, orb.Collection{orb.Point{1.0 / 3, 2}, orb.LineString{{0, 0}, {1, 1}}}},
		Rows:       [][]any{{"Mill <A>", int64(9007199254740993)}, {nil, int64(2)}, {"Ford", nil}},
		IDs:        []any{"a", nil, int64(3)},
	}
	want.Fields = []loaders.Field{{Name: "name"}, {Name: "n", Type: loaders.Int}}
	want.HasIDs = true
	collection, _, err := tidwall.FeatureCollection(want)
	require.NoError(t, err)
	got, err := tidwall.Table(collection)
	require.NoError(t, err)
	assert.Equal(t, want.Fields, got.Fields)
	want.Geometries[1] = orb.Collection{} // which stands for none
	assert.Equal(t, want.Geometries, got.Geometries)
	assert.Equal(t, want.Rows, got.Rows)
	assert.Equal(t, want.IDs, got.IDs)

	_, _, err = tidwall.FeatureCollection(nil)
	assert.ErrorIs(t, err, loaders.ErrArgument)
}
