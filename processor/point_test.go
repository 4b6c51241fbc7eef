package processor_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/processor"
)

// pointPairs returns the result of Layer.Points by brute force.
func pointPairs(geometries []orb.Geometry, points []orb.Point) (pairs []processor.Pair) {
	shapes := shapesOf(geometries)
	for i, p := range points {
		for row, shape := range shapes {
			if shape.Covers(geom.PointOf(p)) {
				pairs = append(pairs, processor.Pair{Left: i, Right: row})
			}
		}
	}
	return pairs
}

func TestPointsWhileTheDirectoryGrowsAndRowsChange(t *testing.T) {
	t.Parallel()
	land, random := landscape.Landscape{}, rand.New(rand.NewPCG(5, 5))
	original := slices.Concat(land.ParcelLayer(50), land.BandLayer(60))
	var points []orb.Point
	for _, shape := range shapesOf(original) {
		for range 30 { // vertices lie on shared borders
			points = append(points, shape.Vertices()[random.IntN(len(shape.Vertices()))].Orb(), pointIn(random, land.Bound()))
		}
	}
	for _, options := range [][]processor.Option{nil, {processor.Borrow(), processor.Invalid(processor.Trust)}} {
		geometries := slices.Clone(original)
		layer := layerOf(t, geometries, options...)
		for round := range 4 {
			require.Equal(t, pointPairs(geometries, points), collect(t, layer.Points(t.Context(), points)), "round %d", round)
			var readers sync.WaitGroup
			readers.Go(func() {
				for _, p := range points {
					assert.NoError(t, failure(layer.Point(p)))
				}
			})
			geometries[round] = original[len(original)-1-round]
			require.NoError(t, layer.Update(round, geometries[round]))
			geometries[10+round] = nil
			require.NoError(t, layer.Delete(10+round))
			geometries = append(geometries, square(points[1][0], points[1][1], float64(int(10)<<(8*round)))) // in the end, beyond the root
			_, err := layer.Insert(geometries[len(geometries)-1])
			require.NoError(t, err)
			readers.Wait()
		}
	}
}

func TestPointsInALayerThatOutgrowsTheCache(t *testing.T) {
	t.Parallel()
	land, random := landscape.Landscape{}, rand.New(rand.NewPCG(6, 6))
	geometries := land.Scattered(70_000)
	var points []orb.Point
	for _, shape := range shapesOf(geometries[:100]) {
		points = append(points, shape.Vertices()[0].Orb(), shape.Box().Centre().Orb(), pointIn(random, land.Bound()))
	}
	want := pointPairs(geometries, points)
	odd := slices.DeleteFunc(slices.Clone(want), func(p processor.Pair) bool { return p.Right%2 == 0 })
	layer := layerOf(t, geometries)
	for range 2 { // by the R-tree, and then by the directory
		assert.Equal(t, want, collect(t, layer.Points(t.Context(), points)))
		assert.Equal(t, odd, collect(t, layer.Points(t.Context(), points, processor.Filter(func(row int) bool { return row%2 == 1 }))))
		var bad *processor.RowError
		require.ErrorAs(t, failure(layer.Points(t.Context(), append(points, orb.Point{math.NaN(), 0}))), &bad)
		assert.Equal(t, len(points), bad.Row)
		assert.Len(t, collect(t, layer.Points(t.Context(), slices.Repeat(points, 400))), 400*len(want))
	}
}

func TestPolygonsJoinedWithManyPoints(t *testing.T) {
	t.Parallel()
	land, random := landscape.Landscape{}, rand.New(rand.NewPCG(7, 7))
	polygons := append(land.ParcelLayer(30), nil, square(-50, -50, 1))
	var points []orb.Geometry
	for _, shape := range shapesOf(polygons[:30]) {
		for range 70 { // vertices lie on shared borders
			points = append(points, shape.Vertices()[random.IntN(len(shape.Vertices()))].Orb(), pointIn(random, land.Bound()))
		}
	}
	points[3] = nil
	points[4] = orb.MultiPoint{pointIn(random, land.Bound()), pointIn(random, land.Bound())}
	deep := append(slices.Repeat([]orb.Geometry{land.Bound().ToPolygon()}, 4), polygons...) // too many pairs to hold
	options := []processor.Option{
		processor.KeepUnmatched(),
		processor.FilterLeft(func(row int) bool { return row%4 > 0 }),
		processor.FilterRight(func(row int) bool { return row%3 > 0 }),
	}
	right := layerOf(t, points)
	for _, left := range [][]orb.Geometry{polygons, deep} {
		for _, p := range []processor.Predicate{processor.Intersects, processor.Contains, processor.Covers} {
			var stats processor.Stats
			pairs := collect(t, processor.Join(t.Context(), layerOf(t, left), right, p, processor.Record(&stats)))
			assert.Equal(t, bruteJoin(left, points, p, 0), pairs, p)
			assert.EqualValues(t, len(pairs), stats.Results)
			byBoxes := collect(t, processor.Join(t.Context(), layerOf(t, left, processor.NoRaster()), right, p, options...))
			assert.Equal(t, byBoxes, collect(t, processor.Join(t.Context(), layerOf(t, left), right, p, options...)), p)
		}
	}
}
