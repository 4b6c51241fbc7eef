package overlay_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/overlay"
)

func TestRepairKeepsWhatWasMeant(t *testing.T) {
	const shell = "(0 0, 8 0, 8 8, 0 8, 0 0)"
	for text, area := range map[string]float64{
		"POLYGON ((0 0, 10 10, 10 0, 0 10, 0 0))":                                       50,
		"POLYGON ((0 0, 4 0, 9 0, 4 0, 4 4))":                                           8,
		"POLYGON ((0 0, 4 0, 0 0))":                                                     0,
		"POLYGON (" + shell + ", (9 9, 9 11, 11 9, 9 9))":                               66,
		"POLYGON (" + shell + ", (1 1, 3 1, 3 3, 1 3, 1 1), (2 2, 4 2, 4 4, 2 4, 2 2))": 57,
		"MULTIPOLYGON ((" + shell + "), ((4 4, 12 4, 12 12, 4 12, 4 4)))":               112,
		"GEOMETRYCOLLECTION (POINT (20 20), POLYGON (" + shell + "))":                   64,
	} {
		repaired, err := overlay.Repair(conformance.WKT(text))
		require.NoError(t, err)
		assert.Equal(t, area, requireValid(t, 0, repaired).Area(), text)
	}
	lines, err := overlay.Repair(orb.MultiLineString{{{1, 1}, {1, 1}}, {{0, 0}, {1, 2}}})
	require.NoError(t, err)
	assert.Equal(t, orb.LineString{{0, 0}, {1, 2}}, lines)

	var flaw *geom.Flaw
	_, err = overlay.Repair(orb.Collection{orb.Ring{{0, 0}, {1, 0}, {0, 1}}, orb.Point{math.NaN(), 0}})
	require.ErrorAs(t, err, &flaw)
	assert.Equal(t, geom.NotFinite, flaw.Reason)
}

func TestRepairOfScribblesIsTheirOddArea(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(200) {
		src := awkward.New(seed, 7)
		ring := src.Ring(4+seed%8, 7)
		src.Shuffle(len(ring)-2, func(i, j int) { ring[i+1], ring[j+1] = ring[j+1], ring[i+1] })
		repaired, err := overlay.Repair(ring)
		require.NoError(t, err)
		requireValid(t, seed, repaired, ring)
		require.LessOrEqual(t, oracle.Area(oracle.Rules[overlay.SymmetricDifference], ring, repaired), awkward.Slack(ring), "seed %d", seed)
	}
}

func TestDropSlivers(t *testing.T) {
	bent := conformance.WKT("POLYGON ((0 0, 50 0, 50 50, 49 50, 49 1, 0 1, 0 0))").(orb.Polygon)
	square := conformance.WKT("POLYGON ((0 9, 1.5 9, 1.5 10.5, 0 10.5, 0 9))").(orb.Polygon)
	for width, want := range map[float64]orb.Geometry{0.99: orb.MultiPolygon{bent, square}, 1.01: square, 1.51: nil} {
		kept, dropped := overlay.DropSlivers(orb.MultiPolygon{bent, square}, width)
		assert.Equal(t, want, kept)
		assert.Equal(t, 2, dropped+awkward.Shape(kept).NumPaths())
	}
}
