package processor_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/processor"
)

// requireQueries puts each kind of query to a layer, and to its shapes one by one.
func requireQueries(t *testing.T, layer *processor.Layer, shapes []*geom.Shape, p orb.Point, window orb.Bound, region orb.Geometry) {
	t.Helper()
	var splitter geom.Splitter
	rows := func(g orb.Geometry, holds func(geom.Matrix) bool) (rows []int) {
		query := awkward.Shape(g)
		for row, shape := range shapes {
			if holds(splitter.Relate(shape, query)) {
				rows = append(rows, row)
			}
		}
		return rows
	}
	require.Equal(t, rows(p, geom.Matrix.Intersects), collect(t, layer.Point(p)), "point %v", p)
	require.Equal(t, rows(window, geom.Matrix.Intersects), collect(t, layer.Window(window)), "window %v", window)
	require.Equal(t, rows(region, geom.Matrix.Intersects), collect(t, layer.Region(region)), "region %v", region)
	require.Equal(t, rows(region, geom.Matrix.CoveredBy), collect(t, layer.Enclosure(region)), "enclosure %v", region)
	require.Equal(t, rows(window, geom.Matrix.Covers), collect(t, layer.Containment(window)), "containment %v", window)

	var nearest []processor.Neighbour
	for row, shape := range shapes {
		if shape.NumPaths() > 0 {
			nearest = append(nearest, processor.Neighbour{Row: row, Distance: geom.Distance(awkward.Shape(p), shape)})
		}
	}
	slices.SortStableFunc(nearest, func(a, b processor.Neighbour) int { return cmp.Compare(a.Distance, b.Distance) })
	require.Equal(t, nearest[:min(5, len(nearest))], collect(t, layer.Nearest(p, 5)), "nearest %v", p)
}

func TestQueriesEqualBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(33) {
		src := awkward.New(seed, 24)
		geometries := awkwardLayer(src, seed%2 == 0)
		layer, shapes := layerOf(t, geometries, variants[seed%len(variants)]...), shapesOf(geometries)
		for range 30 {
			requireQueries(t, layer, shapes, src.Point(), src.Bound(4), src.Geometry(4))
		}
	}
}

func pointIn(random *rand.Rand, b orb.Bound) orb.Point {
	return orb.Point{b.Min[0] + random.Float64()*(b.Max[0]-b.Min[0]), b.Min[1] + random.Float64()*(b.Max[1]-b.Min[1])}
}

// Bands are complex enough to be decomposed, and their vertices lie on two boundaries at once.
func TestQueriesOnBands(t *testing.T) {
	t.Parallel()
	land, random := landscape.Landscape{Seed: 3}, rand.New(rand.NewPCG(1, 1))
	bands := land.BandLayer(120)
	shapes := shapesOf(bands)
	for _, options := range variants[:3] {
		layer := layerOf(t, bands, options...)
		for i := range 6000 {
			p := pointIn(random, land.Bound())
			if vertices := shapes[random.IntN(len(shapes))].Vertices(); i%2 == 0 {
				p = vertices[random.IntN(len(vertices))].Orb()
			}
			var want []int
			for row, shape := range shapes {
				if shape.Covers(geom.PointOf(p)) {
					want = append(want, row)
				}
			}
			require.Equal(t, want, collect(t, layer.Point(p)), "%v", p)
			if i%100 < 2 {
				requireQueries(t, layer, shapes, p, p.Bound().Pad(random.Float64()*100), square(p[0], p[1], 2000))
			}
		}
	}
}

func TestQueryOptions(t *testing.T) {
	layer := layerOf(t, []orb.Geometry{square(0, 0, 4), square(1, 1, 1), square(5, 0, 1), square(9, 0, 1)})
	notFirst := processor.Filter(func(row int) bool { return row > 0 })
	assert.Equal(t, []int{1}, collect(t, layer.Point(orb.Point{1, 1}, notFirst)))
	assert.Equal(t, []int{1, 2}, collect(t, layer.Window(orb.Bound{Max: orb.Point{5, 5}}, notFirst)))
	assert.Equal(t, []processor.Neighbour{{Row: 2, Distance: 1}, {Row: 3, Distance: 2}}, collect(t, layer.Nearest(orb.Point{7, 0}, 9, processor.Distance(2))))
	assert.Equal(t, []processor.Guess{{Row: 0, Sure: true}, {Row: 1, Sure: false}}, collect(t, layer.Approximate(processor.Covers, orb.Point{2, 2})))
}

func TestWarmPointQueriesAllocateNothing(t *testing.T) {
	land, random := landscape.Landscape{}, rand.New(rand.NewPCG(1, 1))
	layer, found := layerOf(t, land.BandLayer(100), processor.Eager()), 0
	assert.Zero(t, testing.AllocsPerRun(9, func() { // an average, so that a stray allocation by the runtime does not count
		for range 1000 {
			for _, err := range layer.Point(pointIn(random, land.Bound())) {
				if err == nil {
					found++
				}
			}
		}
	}))
	assert.Equal(t, 10_000, found)
}

// These layers defeat cells the size of their edges: by a far outlier, by crowding, and by being scattered.
func TestPointsInLayersThatDoNotSuitTheDirectory(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 3))
	var outlier, strips, scattered []orb.Geometry
	for i := range 3000 {
		x := float64(i)
		outlier = append(outlier, square(math.Mod(x, 50), math.Floor(x/50), 1))
		strips = append(strips, orb.Bound{Min: orb.Point{x / 100, 0}, Max: orb.Point{(x + 1) / 100, 200}})
		scattered = append(scattered, square(1e6*random.Float64(), 1e6*random.Float64(), math.Ldexp(1, -i%9)))
	}
	outlier = append(outlier, orb.Ring{{0, 0}, {-3.4e38, -3.4e38}, {0, -1}, {0, 0}})
	for _, geometries := range [][]orb.Geometry{outlier, strips, scattered} {
		var stats processor.Stats
		layer, shapes := layerOf(t, geometries, processor.Eager()), shapesOf(geometries)
		const queries = 200
		for range queries {
			near := geometries[random.IntN(3000)].Bound()
			p := pointIn(random, near.Pad((near.Max[0]-near.Min[0])/4))
			var want []int
			for row, shape := range shapes {
				if shape.Covers(geom.PointOf(p)) {
					want = append(want, row)
				}
			}
			require.Equal(t, want, collect(t, layer.Point(p)))
			require.Equal(t, want, collect(t, layer.Point(p, processor.Record(&stats))))
		}
		assert.Less(t, stats.Candidates, int64(5*queries))

		assert.Less(t, len(save(t, layer)), 200*5*len(geometries), "bytes a vertex")
	}
}

func TestPointsEqualsBruteForce(t *testing.T) {
	t.Parallel()
	for seed, options := range variants {
		src := awkward.New(seed, 24)
		geometries := awkwardLayer(src, seed%2 == 0)
		layer, shapes, odd := layerOf(t, geometries, options...), shapesOf(geometries), func(row int) bool { return row%2 == 1 }
		var (
			points      []orb.Point
			want, ofOdd []processor.Pair
		)
		for i := range 9000 {
			points = append(points, src.Point())
			before := len(ofOdd)
			for row, shape := range shapes {
				if shape.Covers(geom.PointOf(points[i])) {
					if want = append(want, processor.Pair{Left: i, Right: row}); odd(row) {
						ofOdd = append(ofOdd, want[len(want)-1])
					}
				}
			}
			if len(ofOdd) == before {
				ofOdd = append(ofOdd, processor.Pair{Left: i, Right: processor.NoRow})
			}
		}
		require.True(t, slices.Equal(want, collect(t, layer.Points(t.Context(), points, processor.Workers(1+seed%3)))), "seed %d", seed)
		require.True(t, slices.Equal(ofOdd, collect(t, layer.Points(t.Context(), points, processor.Filter(odd), processor.KeepUnmatched()))), "seed %d", seed)
		require.Empty(t, collect(t, layer.Points(t.Context(), nil)))
		points[700][1] = math.NaN()
		require.ErrorContains(t, failure(layer.Points(t.Context(), points)), "row 700: query geometry: coordinate is not finite")
	}
}
