package processor_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

type sized struct {
	left, right int
	size        float64
}

func TestModesOnLayersThatOverlapThemselves(t *testing.T) {
	const none = processor.NoRow
	left := layerOf(t, []orb.Geometry{square(0, 0, 4), nil, square(20, 0, 1), orb.LineString{{0, 3.5}, {9, 3.5}}})
	right := layerOf(t, []orb.Geometry{square(2, 2, 4), square(3, 3, 4), square(-1, 0, 1)})
	pairs := []sized{{0, 0, 4}, {0, 1, 1}, {3, 0, 4}, {3, 1, 4}}
	leftRests := []sized{{0, none, 12}, {2, none, 1}, {3, none, 4}}
	rightRests := []sized{{none, 0, 12}, {none, 1, 15}, {none, 2, 1}}
	identity := []sized{pairs[0], pairs[1], leftRests[0], leftRests[1], pairs[2], pairs[3], leftRests[2]}
	for mode, want := range map[overlay.Mode][]sized{
		overlay.Intersection:        pairs,
		overlay.Difference:          leftRests,
		overlay.Identity:            identity,
		overlay.Union:               append(identity, rightRests...),
		overlay.SymmetricDifference: append(leftRests, rightRests...),
		overlay.Clip:                {{0, none, 4}, {3, none, 5}},
	} {
		var got []sized
		for _, piece := range collect(t, processor.Overlay(t.Context(), left, right, mode)) {
			got = append(got, sized{piece.Left, piece.Right, size(piece.Geometry)})
		}
		assert.Equal(t, want, got, mode)
	}
	assert.Equal(t, []processor.Overlap{{Pair: processor.Pair{0, 0}, Size: 4, Dimension: geom.Areas}, {Pair: processor.Pair{1, none}, Dimension: geom.Nothing}, {Pair: processor.Pair{2, none}, Dimension: geom.Nothing}, {Pair: processor.Pair{3, 0}, Size: 4, Dimension: geom.Lines}},
		collect(t, processor.Measure(t.Context(), left, right, processor.Largest(), processor.KeepUnmatched())))

	var stats processor.Stats
	assert.Len(t, collect(t, processor.Overlay(t.Context(), left, right, overlay.Intersection, processor.MinWidth(1.5), processor.Record(&stats))), 3)
	assert.EqualValues(t, 1, stats.Slivers)
}

// Pieces are the same, bit for bit, whatever has been built and however many work on them.
func TestPiecesDoNotDependOnTheFilters(t *testing.T) {
	t.Parallel()
	land := landscape.Landscape{Seed: 2}
	parcels, bands, contours := land.ParcelLayer(1500), land.BandLayer(60), land.ContourLayer(60)
	for _, mode := range overlay.Modes() {
		for _, left := range [][]orb.Geometry{parcels, append(contours, land.Bound().Center())} {
			plain := processor.NoRaster()
			want := collect(t, processor.Overlay(t.Context(), layerOf(t, left, plain), layerOf(t, bands, plain), mode, processor.Workers(1)))
			a, b := layerOf(t, left), layerOf(t, bands, processor.Eager())
			collect(t, processor.ApproximateJoin(t.Context(), a, b, processor.Intersects))
			got := collect(t, processor.Overlay(t.Context(), a, b, mode, processor.Workers(4)))
			require.Equal(t, len(want), len(got), mode)
			for i := range want {
				require.Equal(t, want[i], got[i], mode)
			}
		}
	}
}

func TestTilingsLeaveNoRest(t *testing.T) {
	t.Parallel()
	land := landscape.Landscape{Seed: 5}
	parcels, bands := layerOf(t, land.ParcelLayer(900)), layerOf(t, land.BandLayer(80))
	assert.Empty(t, collect(t, processor.Overlay(t.Context(), parcels, bands, overlay.SymmetricDifference)))

	groups := make([][]int, 3)
	for row := range parcels.Len() {
		groups[0] = append(groups[0], row)
		if row%3 == 0 {
			groups[2] = append(groups[2], row)
		}
	}
	dissolved := collect(t, processor.Dissolve(t.Context(), parcels, groups))
	require.Len(t, dissolved, 3)
	assert.Len(t, dissolved[0].Geometry, 1, "one ring")
	assert.InEpsilon(t, size(land.Bound()), size(dissolved[0].Geometry), 1e-12)
	assert.Nil(t, dissolved[1].Geometry)
	assert.True(t, awkward.Valid(dissolved[2].Geometry))
	assert.ErrorIs(t, failure(processor.Dissolve(t.Context(), parcels, [][]int{{900}})), processor.ErrNoRow)
}

func TestMeasureOfPartsFarApart(t *testing.T) {
	parts := func(shift float64) *processor.Layer {
		return layerOf(t, []orb.Geometry{orb.MultiPolygon{square(shift, shift, 10), square(5e6+shift, 5e6+shift, 10)}})
	}
	assert.InEpsilon(t, 2*6.25*6.25, collect(t, processor.Measure(t.Context(), parts(0.1), parts(3.85)))[0].Size, 1e-9)
}

func TestPointsAreCutOneByOne(t *testing.T) {
	points := layerOf(t, []orb.Geometry{orb.MultiPoint{{9, 9}, {1, 1}, {2, 0}, {3, 3}}})
	squares := layerOf(t, []orb.Geometry{square(0, 0, 2), square(1, 1, 2)})
	assert.Equal(t, orb.MultiPoint{{1, 1}, {2, 0}, {3, 3}}, collect(t, processor.Overlay(t.Context(), points, squares, overlay.Clip))[0].Geometry)
	assert.Equal(t, orb.Point{9, 9}, collect(t, processor.Overlay(t.Context(), points, squares, overlay.Difference))[0].Geometry)
}
