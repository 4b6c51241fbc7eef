package processor_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

func rectangle(x, y, width, height float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + width, y + height}}.ToPolygon()
}

// latticePoints returns points of a lattice, so that many repeat or lie on the sides of rectangles.
func latticePoints(n int) (points []orb.Point, geometries []orb.Geometry) {
	random := rand.New(rand.NewPCG(1, 2))
	for range n {
		p := orb.Point{float64(random.IntN(20)), float64(random.IntN(20))}
		points = append(points, p)
		geometries = append(geometries, orb.MultiPoint{p}) // which takes none of the paths for points
	}
	return points, geometries
}

func TestNewPointsAnswersAsNew(t *testing.T) {
	points, geometries := latticePoints(300)
	points[70][0] = math.NaN()
	geometries[70] = points[70]
	_, err := processor.NewPoints(points)
	require.ErrorContains(t, err, "row 70")

	skip := processor.Invalid(processor.Skip)
	got, err := processor.NewPoints(points, skip)
	require.NoError(t, err)
	want := layerOf(t, geometries, skip)
	require.Equal(t, 70, got.Flaws()[0].Row)
	other := layerOf(t, []orb.Geometry{rectangle(2, 2, 9, 9), orb.LineString{{0, 0}, {19, 19}}, points[3]})
	ctx := t.Context()
	for _, p := range processor.Predicates() {
		reach := reaching(p, 2)
		assert.Equal(t, collect(t, processor.Join(ctx, want, other, p, reach...)), collect(t, processor.Join(ctx, got, other, p, reach...)), p)
		assert.Equal(t, collect(t, processor.Join(ctx, other, want, p, reach...)), collect(t, processor.Join(ctx, other, got, p, reach...)), p)
	}
	assert.Equal(t, collect(t, processor.JoinNearest(ctx, want, other, 2)), collect(t, processor.JoinNearest(ctx, got, other, 2)))
}

func TestPointsAreJoinedWithoutAllocatingForEachBlock(t *testing.T) {
	points, _ := latticePoints(64_000)
	zones := layerOf(t, []orb.Geometry{rectangle(2, 2, 9, 9)})
	allocations := testing.AllocsPerRun(1, func() {
		layer, err := processor.NewPoints(points)
		require.NoError(t, err)
		require.NoError(t, failure(processor.Join(t.Context(), layer, zones, processor.DWithin, processor.Distance(1.3), processor.Workers(1))))
		require.NoError(t, failure(processor.JoinNearest(t.Context(), layer, zones, 1, processor.Workers(1))))
	})
	assert.Less(t, allocations, 2000.0)
}

func TestNearGoesByBoxes(t *testing.T) {
	layer := layerOf(t, []orb.Geometry{rectangle(5, 5, 1, 1), orb.LineString{{0, 9}, {9, 0}}, nil, rectangle(1, 1, 1, 1)})
	rows, err := layer.Near(orb.Bound{Max: orb.Point{1, 1}})
	require.NoError(t, err)
	assert.Equal(t, []int{1, 3}, rows)
	_, err = layer.Near(orb.Bound{Min: orb.Point{1, 1}})
	assert.ErrorIs(t, err, processor.ErrArgument)
}

func TestSharedGeometryOfAnIndexFileIsKept(t *testing.T) {
	_, geometries := latticePoints(100)
	long, _ := latticePoints(3000)
	geometries = append(geometries, nil, orb.MultiPoint(long))
	path := filepath.Join(t.TempDir(), "layer.polyq")
	require.NoError(t, indexfile.Write(path, layerOf(t, geometries), nil))
	file, err := indexfile.Open(path)
	require.NoError(t, err)
	for row, want := range geometries {
		got, err := file.Layer.Shared(row)
		require.NoError(t, err)
		require.Equal(t, want, got)
		require.Zero(t, testing.AllocsPerRun(1, func() { _, _ = file.Layer.Shared(row) }))
	}
	require.NoError(t, file.Layer.Update(1, rectangle(0, 0, 1, 1)))
	got, err := file.Layer.Shared(1)
	require.NoError(t, err)
	assert.Equal(t, rectangle(0, 0, 1, 1), got)
	require.NoError(t, file.Layer.Delete(2))
	_, err = file.Layer.Shared(2)
	require.ErrorIs(t, err, processor.ErrNoRow)
	require.NoError(t, file.Close())
	_, err = file.Layer.Shared(0)
	assert.Error(t, err)
}

func TestLargestPrefersAHigherDimension(t *testing.T) {
	left := layerOf(t, []orb.Geometry{rectangle(0, 0, 100, 100)})
	right := layerOf(t, []orb.Geometry{orb.LineString{{0, 5}, {100, 5}}, rectangle(0, 0, 1, 1), rectangle(0, 0, 2, 1)})
	want := []processor.Overlap{{Pair: processor.Pair{Right: 2}, Size: 2, Dimension: geom.Areas}}
	assert.Equal(t, want, collect(t, processor.Measure(t.Context(), left, right, processor.Largest(), processor.Workers(1_000_000))))
}

func TestForeignTypesAreRefused(t *testing.T) {
	for _, g := range []orb.Geometry{new(rectangle(0, 0, 1, 1)), (*orb.Point)(nil), orb.Collection{orb.Point{}, new(orb.Point)}} {
		for _, policy := range processor.Policies() {
			_, err := processor.New([]orb.Geometry{g}, processor.Invalid(policy))
			require.ErrorIs(t, err, processor.ErrArgument)
			layer := layerOf(t, []orb.Geometry{orb.Point{}}, processor.Invalid(policy))
			_, err = layer.Insert(g)
			require.ErrorIs(t, err, processor.ErrArgument)
			require.ErrorIs(t, layer.Update(0, g), processor.ErrArgument)
			require.ErrorIs(t, failure(layer.Region(g)), processor.ErrArgument)
		}
	}
}
