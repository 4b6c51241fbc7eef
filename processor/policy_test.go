package processor_test

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

func TestPolicies(t *testing.T) {
	geometries := slices.Repeat([]orb.Geometry{square(0, 0, 1)}, 200)
	bowtie := orb.Polygon{{{0, 0}, {10, 10}, {10, 0}, {0, 10}, {0, 0}}}
	geometries[70], geometries[150] = bowtie, bowtie
	at := func(layer *processor.Layer, row int) orb.Geometry {
		g, err := layer.Geometry(row)
		require.NoError(t, err)
		return g
	}

	repaired := layerOf(t, geometries)
	require.Len(t, repaired.Flaws(), 2)
	assert.EqualError(t, repaired.Flaws()[0], "row 70: self-intersection at (5, 5)")
	assert.Equal(t, 50.0, size(at(repaired, 150)))
	assert.Equal(t, geometries[71], at(repaired, 71))
	assert.Nil(t, at(layerOf(t, geometries, processor.Invalid(processor.Skip)), 70))
	assert.Equal(t, bowtie, at(layerOf(t, geometries, processor.Invalid(processor.Trust)), 70))
	_, err := processor.New(geometries, processor.Invalid(processor.Error), processor.Workers(4))
	assert.EqualError(t, err, "row 70: self-intersection at (5, 5)")

	geometries[3] = orb.Point{math.Inf(1), 0}
	for _, policy := range []processor.Policy{processor.Repair, processor.Error, processor.Trust} {
		var flaw *geom.Flaw
		_, err := processor.New(geometries, processor.Invalid(policy))
		require.ErrorAs(t, err, &flaw)
		assert.ErrorContains(t, err, "row 3: coordinate is not finite")
	}
}

func TestRowsKeepTheirNumbersInALargeLayer(t *testing.T) {
	t.Parallel()
	geometries := make([]orb.Geometry, 70_000)
	for row := range geometries {
		geometries[row] = orb.Point{float64(row), 0.5}
	}
	geometries[9], geometries[66_000], geometries[69_999] = nil, orb.Point{math.NaN(), 0}, orb.LineString{{1, 1}, {1, 1}}
	layer := layerOf(t, geometries, processor.Invalid(processor.Skip))
	require.Len(t, layer.Flaws(), 2)
	assert.Equal(t, []int{66_000, 69_999}, []int{layer.Flaws()[0].Row, layer.Flaws()[1].Row})

	var want []processor.Pair
	for row := range geometries {
		if row != 9 && row != 66_000 && row != 69_999 {
			want = append(want, processor.Pair{Left: row, Right: row / 10_000})
		}
	}
	var strips []orb.Geometry
	for x := -0.5; x < 69_000; x += 10_000 {
		strips = append(strips, square(x, 0, 10_000))
	}
	assert.True(t, slices.Equal(want, collect(t, processor.Join(t.Context(), layer, layerOf(t, strips), processor.Within))))
}

func TestMisplacedTrustNeverPanics(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(32) {
		src := awkward.New(seed, 9)
		var scribbles []orb.Geometry
		for i := range 8 {
			ring := src.Ring([]int{1, 2, 5, 9, 12, 20, 7, 40}[i], 9)
			src.Shuffle(len(ring), func(i, j int) { ring[i], ring[j] = ring[j], ring[i] })
			scribbles = append(scribbles, orb.MultiPolygon{{ring, src.Ring(3, 4)}, {nil, src.Ring(4, 5)}}[:1+i%2])
		}
		layer := layerOf(t, scribbles, processor.Invalid(processor.Trust), processor.Eager())
		for _, p := range processor.Predicates() {
			require.NoError(t, failure(processor.Join(t.Context(), layer, layer, p, reaching(p, 0)...)))
		}
		require.NoError(t, failure(processor.Overlay(t.Context(), layer, layer, overlay.Modes()[seed%6])))
	}
}
