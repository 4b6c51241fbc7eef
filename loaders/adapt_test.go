package loaders_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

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
		assert.Equal(t, valuesOf(t, want, f.Name), valuesOf(t, back, f.Name))
	}
}
