package processor_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
	"github.com/polyq/polyq/spatialindex/bang"
	"github.com/polyq/polyq/spatialindex/buddy"
	"github.com/polyq/polyq/spatialindex/grid"
	"github.com/polyq/polyq/spatialindex/hb"
	"github.com/polyq/polyq/spatialindex/kdb"
	"github.com/polyq/polyq/spatialindex/plop"
	"github.com/polyq/polyq/spatialindex/quadtree"
	"github.com/polyq/polyq/spatialindex/rstar"
	"github.com/polyq/polyq/spatialindex/twingrid"
)

// variants are ways to build a layer, none of which may change an answer.
var variants = [][]processor.Option{
	nil,
	{processor.Eager()},
	{processor.Eager(), processor.Decomposition(decompose.OfTriangles), processor.NoRaster()},
	{processor.NoDecomposition(), processor.Convex(approx.Hull)},
	{processor.Index(rstar.New), processor.Convex(approx.Ellipse)},
	{processor.Index(plop.New), processor.Convex(approx.Circle), processor.Eager()},
	{processor.Index(buddy.New), processor.Convex(approx.RotatedBox)},
	{processor.Index(grid.New), processor.Convex(approx.FourCorner)},
	{processor.Index(kdb.New), processor.Convex(approx.FiveCorner)},
	{processor.Index(quadtree.New)},
	{processor.Index(hb.New)},
	{processor.Index(bang.New)},
	{processor.Index(twingrid.New)},
	{processor.Eager(), processor.Workers(1)},
	{processor.Borrow(), processor.Invalid(processor.Trust)},
}

// awkwardLayer mixes all dimensions, sizes and degrees of detail, or only polygons.
func awkwardLayer(src *awkward.Source, polygons bool) []orb.Geometry {
	layer := []orb.Geometry{nil, src.Polygons(50), orb.Polygon{}, src.Polygons(50)}
	for len(layer) < 16 {
		if ring := src.Ring(4, 1+src.IntN(4)); awkward.Valid(ring) {
			layer = append(layer, orb.Polygon{ring})
		}
		if !polygons {
			layer = append(layer, src.Geometry(3+src.IntN(40)), src.Point())
		}
	}
	return layer
}

// bruteJoin tests every pair without a filter. The tests of geom hold that to rational arithmetic.
func bruteJoin(left, right []orb.Geometry, p processor.Predicate, distance float64) (pairs []processor.Pair) {
	var splitter geom.Splitter
	others := shapesOf(right)
	for i, a := range shapesOf(left) {
		for j, b := range others {
			if p == processor.DWithin && geom.WithinDistance(a, b, distance) ||
				holds(p, splitter.Relate(a, b).String(), int(a.Dimension()), int(b.Dimension())) {
				pairs = append(pairs, processor.Pair{Left: i, Right: j})
			}
		}
	}
	return pairs
}

func TestJoinsAndGuessesEqualBruteForce(t *testing.T) {
	t.Parallel()
	var stats processor.Stats
	for seed := range testenv.Rounds(24) {
		src := awkward.New(seed, 24)
		left, right := awkwardLayer(src, false), awkwardLayer(src, seed%3 == 0)
		left = append(left, right[1], right[5])
		options := variants[seed%len(variants)]
		a, b := layerOf(t, left, options...), layerOf(t, right, options...)
		reach := src.Bound(3)
		distance := reach.Max[0] - reach.Min[0]
		for _, p := range processor.Predicates() {
			want := bruteJoin(left, right, p, distance)
			within := reaching(p, distance)
			join := processor.Join(t.Context(), a, b, p, append(within, processor.Record(&stats))...)
			require.Equal(t, want, collect(t, join), "seed %d: %s", seed, p)

			var confirmed []processor.Pair
			for _, guess := range collect(t, processor.ApproximateJoin(t.Context(), a, b, p, within...)) {
				if guess.Sure || slices.Contains(want, guess.Pair) {
					confirmed = append(confirmed, guess.Pair)
				}
			}
			require.Equal(t, want, confirmed, "seed %d: estimate of %s", seed, p)
			require.Equal(t, want, collect(t, join), "seed %d: %s with every raster", seed, p)
		}
	}
	assert.Positive(t, min(stats.ByBox, stats.ByConvex, stats.ByRaster, stats.ByExact), "every filter decides some")
	assert.Equal(t, stats.Candidates, stats.ByBox+stats.ByConvex+stats.ByRaster+stats.ByExact)
}

func square(x, y, side float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + side, y + side}}.ToPolygon()
}

func TestFiltersAndUnmatchedRows(t *testing.T) {
	layer := layerOf(t, []orb.Geometry{square(0, 0, 2), square(1, 1, 2), nil, square(9, 9, 1), square(0, 0, 1)})
	pairs := collect(t, processor.Join(t.Context(), layer, layer, processor.Intersects, processor.KeepUnmatched(),
		processor.FilterLeft(func(row int) bool { return row != 4 }), processor.FilterRight(func(row int) bool { return row == 1 })))
	assert.Equal(t, []processor.Pair{{0, 1}, {1, 1}, {2, processor.NoRow}, {3, processor.NoRow}}, pairs)

	empty := layerOf(t, nil, processor.Eager())
	assert.Empty(t, collect(t, processor.Join(t.Context(), empty, layer, processor.Intersects)))
	assert.Empty(t, collect(t, processor.Join(t.Context(), layer, empty, processor.DWithin, processor.Distance(math.Inf(1)))))
}

func TestOneRowWithManyPartnersKeepsItsOrder(t *testing.T) {
	land := landscape.Landscape{}
	left, right := layerOf(t, []orb.Geometry{square(0, 0, 1), land.Bound(), nil, land.Bound()}), layerOf(t, land.ParcelLayer(5000))
	pairs := collect(t, processor.Join(t.Context(), left, right, processor.Covers, processor.Workers(3)))
	require.Len(t, pairs, 10_000)
	for i, pair := range pairs {
		require.Equal(t, processor.Pair{Left: 1 + i/5000*2, Right: i % 5000}, pair)
	}
}

func TestStoppingStopsTheWorkers(t *testing.T) {
	layer := layerOf(t, landscape.Landscape{}.ParcelLayer(20_000))
	var started atomic.Int64
	options := []processor.Option{processor.Workers(2), processor.FilterLeft(func(int) bool { return started.Add(1) > 0 })}
	for _, err := range processor.Join(t.Context(), layer, layer, processor.Touches, options...) {
		require.NoError(t, err)
		break
	}
	atBreak := started.Load()
	runtime.Gosched()
	assert.Less(t, atBreak, int64(10_000))
	assert.Equal(t, atBreak, started.Load())

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range processor.Join(ctx, layer, layer, processor.Touches, options...) {
		cancel()
	}
	assert.ErrorIs(t, last, context.Canceled)
}

func TestBadArguments(t *testing.T) {
	layer := layerOf(t, []orb.Geometry{square(0, 0, 1)})
	_, policyErr := processor.New(nil, processor.Invalid("mend"))
	_, filterErr := processor.New(nil, processor.Filter(nil))
	_, convexErr := processor.New(nil, processor.Convex(99))
	_, piecesErr := processor.New(nil, processor.Decomposition(9))
	for i, err := range []error{
		policyErr, filterErr, convexErr, piecesErr,
		failure(processor.Join(t.Context(), layer, layer, processor.DWithin)),
		failure(processor.Join(t.Context(), layer, layer, processor.Intersects, processor.Distance(1))),
		failure(processor.Join(t.Context(), layer, layer, processor.Intersects, processor.Largest())),
		failure(processor.Join(t.Context(), layer, layer, processor.Intersects, processor.Filter(nil))),
		failure(processor.Join(t.Context(), layer, new(processor.Layer), processor.Intersects)),
		failure(processor.Measure(t.Context(), layer, layer, processor.MinWidth(1))),
		failure(processor.Overlay(t.Context(), layer, nil, overlay.Union)),
		failure(processor.Overlay(t.Context(), layer, layer, overlay.Union, processor.KeepUnmatched())),
		failure(processor.Dissolve(t.Context(), nil, [][]int{{0}})),
		failure(processor.Dissolve(t.Context(), layer, [][]int{{0}}, processor.MinWidth(-1))),
		failure(layer.Point(orb.Point{}, processor.Distance(1))),
		failure(layer.Window(orb.Bound{}, processor.FilterRight(nil))),
		failure(layer.Region(orb.Point{}, processor.FilterLeft(nil))),
		failure(layer.Nearest(orb.Point{}, -1)),
		failure(processor.Join(t.Context(), layer, layer, "inside")),
		failure(processor.Join(t.Context(), layer, layer, processor.DWithin, processor.Distance(-1))),
		failure(processor.Overlay(t.Context(), layer, layer, "xor")),
		failure(layer.Nearest(orb.Point{}, 1, processor.Distance(math.NaN()))),
		failure(layer.Window(orb.Bound{Min: orb.Point{1, 0}})),
	} {
		assert.ErrorIs(t, err, processor.ErrArgument, i)
	}
	for _, err := range []error{failure(layer.Point(orb.Point{math.NaN(), 0})), failure(layer.Region(orb.LineString{{0, 0}, {math.Inf(1), 0}}))} {
		assert.ErrorContains(t, err, "query geometry: coordinate is not finite")
	}
}

func TestAHeavyRowThatIsOnePoint(t *testing.T) {
	left := layerOf(t, []orb.Geometry{slices.Repeat(orb.MultiPoint{{1, 1}}, 3000)})
	right := layerOf(t, slices.Repeat([]orb.Geometry{square(0, 0, 2)}, 100))
	assert.Len(t, collect(t, processor.Join(t.Context(), left, right, processor.Intersects, processor.Workers(2))), 100)
}

// A right layer this large has its candidates fetched ahead.
func TestALargeRightLayer(t *testing.T) {
	t.Parallel()
	left, right := landscape.Landscape{Seed: 1}.Scattered(3000), layerOf(t, landscape.Landscape{Seed: 2}.Scattered(70_000))
	left[7] = nil
	odd := func(row int) bool { return row%2 == 1 }
	var want []processor.Pair
	for row := 1; row < len(left); row += 2 {
		for _, other := range collect(t, right.Region(left[row])) {
			want = append(want, processor.Pair{Left: row, Right: other})
		}
	}
	require.NotEmpty(t, want)
	assert.Equal(t, want, collect(t, processor.Join(t.Context(), layerOf(t, left), right, processor.Intersects, processor.FilterLeft(odd))))
}

func TestPointsAsALayerEqualPointsOneByOne(t *testing.T) {
	t.Parallel()
	land := landscape.Landscape{Seed: 4}
	bands := land.BandLayer(50)
	var points []orb.Geometry
	for i, parcel := range land.ParcelLayer(3000) {
		points = append(points, parcel.Bound().Center(), bands[i%len(bands)].(orb.Polygon)[0][0])
	}
	for _, p := range []processor.Predicate{processor.Intersects, processor.Within, processor.Touches} {
		want := bruteJoin(points, bands, p, 0)
		assert.Equal(t, want, collect(t, processor.Join(t.Context(), layerOf(t, points), layerOf(t, bands), p)), p)
	}
}

// The candidates that were fetched ahead for the next rows must outlast the search for a row that has changed since.
func TestALeftRowChangesAfterItsCandidatesWereFetched(t *testing.T) {
	t.Parallel()
	var rows, others []orb.Geometry
	var want []processor.Pair
	for row := range 1 << 16 {
		others = append(others, square(float64(2*row), 0, 1))
	}
	for row := range 500 {
		rows = append(rows, square(float64(2*row), 0, 0.5))
		want = append(want, processor.Pair{Left: row, Right: row})
	}
	left := layerOf(t, rows)
	update := func(right int) bool {
		if right == 0 { // row 1 gets more candidates, but no more partners
			assert.NoError(t, left.Update(1, orb.LineString{{2, 0}, {2, -1}, {20, -1}}))
		}
		return true
	}
	join := processor.Join(t.Context(), left, layerOf(t, others), processor.Intersects, processor.FilterRight(update), processor.Workers(1))
	assert.Equal(t, want, collect(t, join))
}
