package column_test

import (
	"testing"

	"github.com/paulmach/orb/encoding/wkt"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

func TestCentroid(t *testing.T) {
	for text, want := range map[string]geom.Point{
		"MULTIPOINT((0 0),(3 0),(0 6))":                                    {X: 1, Y: 2},
		"LINESTRING(0 0,6 0,6 2)":                                          {X: 3.75, Y: 0.25},
		"POLYGON((0 0,2 0,4 0,0 0))":                                       {X: 2, Y: 0},
		"POLYGON((0 0,0 4,5 4,5 0,0 0),(1 1,1 3,3 3,3 1,1 1))":             {X: 2.625, Y: 2},
		"MULTIPOLYGON(((0 0,2 0,2 2,0 2,0 0)),((4 0,4 2,6 2,6 0,4 0)))":    {X: 3, Y: 1},
		"GEOMETRYCOLLECTION(POINT(90 90),POLYGON((0 0,3 0,0 3,0 0)))":      {X: 1, Y: 1},
		"POLYGON((1e15 1e15,1000000000000003 1e15,1e15 1000000000000003))": {X: 1e15 + 1, Y: 1e15 + 1},
	} {
		g, err := wkt.Unmarshal(text)
		require.NoError(t, err)
		var flat column.Flat
		require.NoError(t, flat.AddOrb(g))
		var got geom.Point
		assert.Zero(t, testing.AllocsPerRun(1, func() { got, _ = flat.Centroid() }))
		assert.Equal(t, want, got, text)
	}
	_, ok := column.Flat{}.Centroid()
	assert.False(t, ok)
}
