package processor_test

import (
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/processor"
)

func TestChangesEqualAFreshLayer(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(22) {
		src := awkward.New(seed, 16)
		geometries, gone := awkwardLayer(src, true), map[int]bool{}
		layer := layerOf(t, geometries, variants[seed%len(variants)]...)
		for range 40 {
			row, g := src.IntN(len(geometries)), src.Geometry(6)
			switch action := src.IntN(3); {
			case action == 0:
				inserted, err := layer.Insert(g)
				require.NoError(t, err)
				require.Equal(t, len(geometries), inserted)
				geometries = append(geometries, g)
			case gone[row]:
				require.ErrorIs(t, layer.Update(row, g), processor.ErrNoRow)
				require.ErrorIs(t, layer.Delete(row), processor.ErrNoRow)
			case action == 1:
				require.NoError(t, layer.Update(row, g))
				geometries[row] = g
			default:
				require.NoError(t, layer.Delete(row))
				geometries[row], gone[row] = nil, true
			}
			requireQueries(t, layer, shapesOf(geometries), src.Point(), src.Bound(4), src.Geometry(4))
		}
		require.Equal(t, bruteJoin(geometries, geometries, processor.Touches, 0), collect(t, processor.Join(t.Context(), layer, layer, processor.Touches)))
	}
}

func TestChangesThatFail(t *testing.T) {
	layer := layerOf(t, []orb.Geometry{square(0, 0, 1)})
	_, err := layer.Insert(orb.Point{math.NaN(), 0})
	assert.ErrorContains(t, err, "row 1: coordinate is not finite")
	for _, row := range []int{-1, 1} {
		assert.ErrorIs(t, layer.Update(row, nil), processor.ErrNoRow)
		assert.ErrorIs(t, layer.Delete(row), processor.ErrNoRow)
	}
	for row, err := range layer.Point(orb.Point{}) {
		require.NoError(t, err)
		require.NoError(t, layer.Delete(row), "no lock is held in the body of a loop")
	}
	assert.Empty(t, collect(t, processor.Join(t.Context(), layer, layer, processor.Intersects, processor.KeepUnmatched())))
}

// Every version of rows 0 to 9 holds the origin, so every query must find them all, once each.
func TestQueriesBesideChanges(t *testing.T) {
	t.Parallel()
	for _, options := range variants {
		layer := layerOf(t, slices.Repeat([]orb.Geometry{square(-1, -1, 2)}, 10), options...)
		var wg sync.WaitGroup
		wg.Go(func() {
			for i := range 400 {
				assert.NoError(t, layer.Update(i%10, square(-float64(i), -1, float64(i+2))))
				row, err := layer.Insert(square(float64(i)*1e6+5, 0, 1))
				assert.NoError(t, err)
				assert.NoError(t, layer.Delete(row))
			}
		})
		want := []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}
		for range 200 {
			assert.Equal(t, want, collect(t, layer.Point(orb.Point{})))
			assert.Equal(t, want, collect(t, layer.Containment(orb.Point{})))
			assert.Len(t, collect(t, layer.Nearest(orb.Point{}, 20, processor.Distance(0))), 10)
		}
		wg.Wait()
	}
}

func TestInvalidChangeUnderSkipLeavesTheLayer(t *testing.T) {
	layer := layerOf(t, []orb.Geometry{square(0, 0, 1)}, processor.Invalid(processor.Skip))
	for _, g := range []orb.Geometry{spiked(0, 0), orb.Point{math.NaN(), 0}} {
		var flaw *geom.Flaw
		assert.ErrorAs(t, layer.Update(0, g), &flaw)
		_, err := layer.Insert(g)
		assert.ErrorAs(t, err, &flaw)
	}
	assert.Equal(t, 1, layer.Len())
	assert.Equal(t, []int{0}, collect(t, layer.Point(orb.Point{})))
}

func liveBytes() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestMemoryFollowsTheLiveRows(t *testing.T) {
	const rows = 30_000
	for _, live := range []int{1, 100, rows} {
		layer := layerOf(t, []orb.Geometry{square(0, 0, 1)})
		before := liveBytes()
		for row := 1; row < rows+live; row++ {
			if row <= rows {
				_, err := layer.Insert(square(float64(row), float64(row%97), 1))
				require.NoError(t, err)
			}
			if row >= live {
				require.NoError(t, layer.Delete(row-live+1))
			}
		}
		assert.Less(t, liveBytes()-before, int64(4*rows), "with %d rows at a time", live)
		assert.Equal(t, []int{0}, collect(t, layer.Window(square(0, 0, rows).Bound())))
	}
}
