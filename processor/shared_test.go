package processor_test

import (
	"encoding/csv"
	"os"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

var (
	realJoins  = []string{"parcels_bands", "parcels_contours", "parcels_parcels", "forest_tundra", "counties_counties", "counties_land"}
	realLayers sync.Map
)

func realLayer(tb testing.TB, name string) []orb.Geometry {
	tb.Helper()
	if cached, ok := realLayers.Load(name); ok {
		return cached.([]orb.Geometry)
	}
	table, err := loaders.Read(testenv.Shared(tb, "data", name+".shp"), loaders.SkipAttributes())
	require.NoError(tb, err)
	realLayers.Store(name, table.Geometries)
	return table.Geometries
}

type expectation struct {
	processor.Pair
	matrix string
	size   float64
}

func expected(t *testing.T, join string) (left, right []orb.Geometry, rows []expectation) {
	t.Helper()
	file, err := os.Open(testenv.Shared(t, "data", "expected", join+".csv"))
	require.NoError(t, err)
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	number := func(text string) float64 {
		n, err := strconv.ParseFloat(text, 64)
		require.NoError(t, err)
		return n
	}
	for _, r := range records[1:] {
		rows = append(rows, expectation{processor.Pair{Left: int(number(r[0])), Right: int(number(r[1]))}, r[2], number(r[3])})
	}
	leftName, rightName, _ := strings.Cut(join, "_")
	return realLayer(t, leftName), realLayer(t, rightName), rows
}

func TestRealMatrices(t *testing.T) {
	t.Parallel()
	for _, join := range realJoins {
		left, right, rows := expected(t, join)
		a, b := shapesOf(left), shapesOf(right)
		var splitter geom.Splitter
		for _, row := range rows {
			assert.Equal(t, row.matrix, splitter.Relate(a[row.Left], b[row.Right]).String(), "%s %v", join, row.Pair)
		}
	}
}

func TestRealJoins(t *testing.T) {
	t.Parallel()
	for _, join := range realJoins {
		left, right, rows := expected(t, join)
		for _, options := range [][]processor.Option{
			{processor.Workers(1)}, {processor.Workers(5)}, {processor.Workers(1), processor.Eager()}, {processor.Workers(5), processor.Eager()},
		} {
			a, b := layerOf(t, left, options...), layerOf(t, right, options...)
			require.Empty(t, append(a.Flaws(), b.Flaws()...))
			for _, p := range processor.Predicates() {
				var want []processor.Pair
				for _, row := range rows {
					if holds(p, row.matrix, left[row.Left].Dimensions(), right[row.Right].Dimensions()) {
						want = append(want, row.Pair)
					}
				}
				require.Equal(t, want, collect(t, processor.Join(t.Context(), a, b, p, append(reaching(p, 0), options...)...)), "%s %s", join, p)
			}
		}
	}
}

func size(g orb.Geometry) float64 {
	if s := awkward.Shape(g); s.Dimension() == geom.Lines {
		return s.Length()
	}
	return awkward.Shape(g).Area()
}

func TestRealIntersections(t *testing.T) {
	t.Parallel()
	for _, join := range realJoins {
		left, right, rows := expected(t, join)
		a, b := layerOf(t, left), layerOf(t, right)
		cut, measured := map[processor.Pair]float64{}, map[processor.Pair]float64{}
		for _, piece := range collect(t, processor.Overlay(t.Context(), a, b, overlay.Intersection)) {
			require.Nil(t, awkward.Shape(piece.Geometry).Flaw(), "%s %v", join, piece.Pair)
			cut[piece.Pair] = size(piece.Geometry)
		}
		for _, o := range collect(t, processor.Measure(t.Context(), a, b)) {
			measured[o.Pair] = o.Size
		}
		leftShapes, rightShapes := shapesOf(left), shapesOf(right)
		leftSizes, rightSizes := make([]float64, len(left)), make([]float64, len(right))
		for i := range left {
			leftSizes[i] = leftShapes[i].Area()
		}
		for i := range right {
			rightSizes[i] = size(right[i])
		}
		for _, row := range rows {
			delta := 1e-9 * min(leftSizes[row.Left], rightSizes[row.Right])
			if rightShapes[row.Right].Dimension() == geom.Lines {
				delta = 1e-9 * min(leftShapes[row.Left].Length(), rightSizes[row.Right])
			}
			assert.InDelta(t, row.size, cut[row.Pair], delta, "%s %v", join, row.Pair)
			assert.InDelta(t, row.size, measured[row.Pair], delta, "%s %v", join, row.Pair)
			delete(cut, row.Pair)
			delete(measured, row.Pair)
		}
		assert.Empty(t, cut)
		assert.Empty(t, measured)
	}
}

func TestRealModesEqualGeoPandas(t *testing.T) {
	t.Parallel()
	forest, tundra := layerOf(t, realLayer(t, "forest")), layerOf(t, realLayer(t, "tundra"))
	for mode, want := range map[overlay.Mode]struct {
		rows int
		area float64
	}{
		overlay.Intersection:        {58, 307568772824.82},
		overlay.Difference:          {414, 5281433229195.48},
		overlay.Identity:            {472, 5589002002020.30},
		overlay.SymmetricDifference: {591, 11268198638483.51},
		overlay.Union:               {649, 11575767411308.33},
	} {
		pieces, area := collect(t, processor.Overlay(t.Context(), forest, tundra, mode, processor.Workers(1))), 0.0
		for _, piece := range pieces {
			require.Nil(t, awkward.Shape(piece.Geometry).Flaw())
			area += size(piece.Geometry)
		}
		assert.Equal(t, want.rows, len(pieces), mode)
		assert.InEpsilon(t, want.area, area, 1e-12, mode)
		assert.Equal(t, pieces, collect(t, processor.Overlay(t.Context(), forest, tundra, mode, processor.Workers(4))), mode)
	}
}

func TestPredicateConformance(t *testing.T) {
	t.Parallel()
	names := map[string]processor.Predicate{"coveredBy": processor.CoveredBy, "equalsTopo": processor.Equals, "disjoint": processor.Intersects}
	for _, p := range processor.Predicates() {
		names[string(p)] = p
	}
	checked := 0
	for _, c := range conformance.Checks(t) {
		p, ok := names[c.Op]
		if !ok {
			continue
		}
		options := []processor.Option{processor.Invalid(processor.Trust), processor.Workers(1)}
		a, b := layerOf(t, []orb.Geometry{c.A}, options...), layerOf(t, []orb.Geometry{c.B}, options...)
		want := (c.Want == "true") != (c.Op == "disjoint")
		assert.Equal(t, want, len(collect(t, processor.Join(t.Context(), a, b, p, options...))) == 1, "%s: %s", c.Name, c.Op)
		collect(t, processor.ApproximateJoin(t.Context(), a, b, p, options...)) // builds the rasters
		assert.Equal(t, want, len(collect(t, processor.Join(t.Context(), a, b, p, options...))) == 1, "%s: %s with rasters", c.Name, c.Op)
		checked++
	}
	assert.Greater(t, checked, 5000)
}
