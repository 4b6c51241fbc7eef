package cut_test

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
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
		repaired, err := cut.Repair(conformance.WKT(text))
		require.NoError(t, err)
		assert.Equal(t, area, requireValid(t, 0, repaired).Area(), text)
	}
	lines, err := cut.Repair(orb.MultiLineString{{{1, 1}, {1, 1}}, {{0, 0}, {1, 2}}})
	require.NoError(t, err)
	assert.Equal(t, orb.LineString{{0, 0}, {1, 2}}, lines)

	var flaw *geom.Flaw
	_, err = cut.Repair(orb.Collection{orb.Ring{{0, 0}, {1, 0}, {0, 1}}, orb.Point{math.NaN(), 0}})
	require.ErrorAs(t, err, &flaw)
	assert.Equal(t, geom.NotFinite, flaw.Reason)
}

func TestRepairFindsShellsAndHolesByNesting(t *testing.T) {
	square := func(lo, hi float64) orb.Ring {
		return orb.Bound{Min: orb.Point{lo, lo}, Max: orb.Point{hi, hi}}.ToRing()
	}
	backwards := func(ring orb.Ring) orb.Ring {
		ring = ring.Clone()
		ring.Reverse()
		return ring
	}
	shell, lake, island, pond := square(0, 10), square(1, 9), square(3, 7), square(4, 6)
	denser := orb.Ring{{0, 0}, {5, 0}, {10, 0}, {10, 10}, {0, 10}, {0, 3}, {0, 0}}
	bowtie := orb.Ring{{0, 0}, {10, 10}, {10, 0}, {0, 10}, {0, 0}}
	for name, c := range map[string]struct {
		given orb.Geometry
		area  float64
	}{
		"hole first":                  {orb.Polygon{pond, shell}, 96},
		"hole first, and jutting out": {orb.Polygon{square(7, 11), shell}, 91},
		"hole jutting out":            {orb.Polygon{shell, square(7, 11)}, 91},
		"no shell":                    {orb.Polygon{{}, pond, shell}, 96},
		"traced twice":                {slices.Concat(shell, shell[1:]), 100},
		"traced four times":           {slices.Repeat(shell, 4), 100},
		"traced there and back":       {slices.Concat(shell, backwards(shell)), 100},
		"traced again, more densely":  {slices.Concat(shell, denser), 100},
		"bowtie traced twice":         {slices.Concat(bowtie, bowtie), 50},
		"hole traced twice":           {orb.Polygon{shell, slices.Concat(pond, pond)}, 96},
		"shell and hole in one ring":  {slices.Concat(shell, pond), 96},
		"shell as its own hole":       {orb.Polygon{shell, shell}, 100},
		"the same, backwards":         {orb.Polygon{shell, backwards(denser), pond}, 96},
		"hole twice":                  {orb.Polygon{shell, pond, backwards(pond)}, 96},
		"polygon twice":               {orb.MultiPolygon{{shell, pond}, {shell, pond}}, 96},
		"two shells in one list":      {orb.Polygon{shell, square(20, 30), square(24, 26)}, 196},
		"hole in the wrong polygon":   {orb.MultiPolygon{{shell}, {square(20, 30), pond}}, 196},
		"another's shell as a hole":   {orb.MultiPolygon{{shell}, {square(20, 30), shell}}, 200},
		"polygon in a polygon":        {orb.MultiPolygon{{shell}, {pond}}, 100},
	} {
		repaired, err := cut.Repair(c.given)
		require.NoError(t, err)
		assert.Equal(t, c.area, requireValid(t, 0, repaired).Area(), name)
	}

	src := awkward.New(1, 4)
	for range 50 {
		rings := orb.Polygon{shell, lake, island, pond, square(20, 30), square(24, 26)}
		rings = append(rings, backwards(rings[src.IntN(len(rings))]))
		src.Shuffle(len(rings), func(i, j int) { rings[i], rings[j] = rings[j], rings[i] })
		repaired, err := cut.Repair(rings)
		require.NoError(t, err)
		require.Equal(t, 100.0-64+16-4+96, requireValid(t, 0, repaired).Area(), "%v", rings)
	}
}

func TestRepairOfShuffledRingsGivesTheirPolygonsBack(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(12) {
		src := awkward.New(seed, 9)
		want, err := cut.Apply(cut.SymmetricDifference, src.Polygons(6), src.Polygons(6))
		require.NoError(t, err)
		var rings orb.Polygon
		for _, path := range awkward.Shape(want).Paths() {
			var ring orb.Ring
			for _, p := range path {
				ring = append(ring, p.Orb())
			}
			rings = append(rings, ring, ring)
		}
		src.Shuffle(len(rings), func(i, j int) { rings[i], rings[j] = rings[j], rings[i] })
		repaired, err := cut.Repair(rings)
		require.NoError(t, err)
		requireValid(t, seed, repaired, rings)
		require.Zero(t, oracle.Area(oracle.Rules[cut.SymmetricDifference], want, repaired), "seed %d", seed)
	}
}

func TestRepairOfScribblesIsTheirOddArea(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(200) {
		src := awkward.New(seed, 7)
		ring := src.Ring(4+seed%8, 7)
		src.Shuffle(len(ring)-2, func(i, j int) { ring[i+1], ring[j+1] = ring[j+1], ring[i+1] })
		repaired, err := cut.Repair(ring)
		require.NoError(t, err)
		requireValid(t, seed, repaired, ring)
		require.LessOrEqual(t, oracle.Area(oracle.Rules[cut.SymmetricDifference], ring, repaired), awkward.Slack(ring), "seed %d", seed)
	}
}

func TestDropSlivers(t *testing.T) {
	bent := conformance.WKT("POLYGON ((0 0, 50 0, 50 50, 49 50, 49 1, 0 1, 0 0))").(orb.Polygon)
	square := conformance.WKT("POLYGON ((0 9, 1.5 9, 1.5 10.5, 0 10.5, 0 9))").(orb.Polygon)
	for width, want := range map[float64]orb.Geometry{0.99: orb.MultiPolygon{bent, square}, 1.01: square, 1.51: nil} {
		kept, dropped := cut.DropSlivers(orb.MultiPolygon{bent, square}, width)
		assert.Equal(t, want, kept)
		assert.Equal(t, 2, dropped+awkward.Shape(kept).NumPaths())
	}
}
