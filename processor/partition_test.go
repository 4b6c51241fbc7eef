package processor_test

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

func TestSelfOverlayTilesTheUnion(t *testing.T) {
	for seed := range testenv.Rounds(24) {
		source := awkward.New(seed, 8)
		geometries := []orb.Geometry{source.Polygons(5), source.Polygons(5), source.Polygons(4)}
		geometries = append(geometries, geometries[seed%3])
		if seed%3 == 1 {
			geometries[0] = orb.Collection{source.Point(), geometries[0], source.Lines(3), geometries[2]}
		}
		slack := awkward.Slack(geometries...)
		covers := collect(t, processor.SelfOverlay(t.Context(), layerOf(t, geometries)))
		total := 0.0
		for i, cover := range covers {
			require.NoError(t, geom.Validate(cover.Geometry), seed)
			require.True(t, i == 0 || slices.Compare(covers[i-1].Rows, cover.Rows) < 0, seed)
			want := oracle.Area(func(inside []bool) bool {
				for row, is := range inside {
					if is != slices.Contains(cover.Rows, row) {
						return false
					}
				}
				return true
			}, geometries...)
			area := awkward.Shape(cover.Geometry).Area()
			require.InDelta(t, want, area, slack, seed)
			total += area
		}
		require.InDelta(t, oracle.Area(func(inside []bool) bool { return slices.Contains(inside, true) }, geometries...), total, slack, seed)
	}
}

// In a real cadastre, farms and their portions overlap.
func TestSelfOverlayOfRealParcels(t *testing.T) {
	table, err := loaders.Read(testenv.Shared(t, "data", "parcels.shp"))
	require.NoError(t, err)
	layer := layerOf(t, table.Geometries)
	covers := collect(t, processor.SelfOverlay(t.Context(), layer))
	assert.Equal(t, covers, collect(t, processor.SelfOverlay(t.Context(), layer, processor.Workers(1))))
	areas := make([]float64, layer.Len())
	for _, cover := range covers {
		require.NoError(t, geom.Validate(cover.Geometry))
		for _, row := range cover.Rows {
			areas[row] += awkward.Shape(cover.Geometry).Area()
		}
	}
	for row, g := range table.Geometries {
		require.InEpsilon(t, awkward.Shape(g).Area(), areas[row], 1e-9, row)
	}
}
