package processor_test

import (
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/processor"
	"github.com/polyq/polyq/spatialindex/kdb"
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
	runtime.GC() // the second empties the pools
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

// discs returns n polygons of so many vertices, in a row.
func discs(n, vertices int) (rows []orb.Geometry) {
	for row := range n {
		ring := make(orb.Ring, vertices+1)
		for i := range ring {
			sin, cos := math.Sincos(2 * math.Pi * float64(i%vertices) / float64(vertices))
			ring[i] = orb.Point{float64(3*row) + cos, sin}
		}
		rows = append(rows, orb.Polygon{ring})
	}
	return rows
}

func TestReplacedOriginalsAreFreed(t *testing.T) {
	for name, options := range map[string][]processor.Option{
		"copied":   nil,
		"eager":    {processor.Eager()},
		"borrowed": {processor.Borrow(), processor.Invalid(processor.Trust)},
		"indexed":  {processor.Index(kdb.New)},
	} {
		for _, vertices := range []int{200, 400} { // for both sizes of span
			const rows, spared = 1000, 50
			before := liveBytes()
			layer := layerOf(t, discs(rows, vertices), options...)
			for i := range 20 * rows { // so that the point directory reads the rows
				collect(t, layer.Point(orb.Point{float64(i) * 0.15, 0.5}))
			}
			bound, _ := layer.Bound()
			for row := range rows {
				switch row % spared {
				case 7:
				case 8:
					require.NoError(t, layer.Update(row, square(float64(3*row), 0, 1)))
				default:
					require.NoError(t, layer.Delete(row))
				}
			}
			assert.Less(t, liveBytes()-before, int64(16*rows*vertices/6), "%s, %d vertices", name, vertices)

			after, _ := layer.Bound()
			assert.Equal(t, bound, after)
			assert.Len(t, collect(t, layer.Window(bound)), 2*rows/spared)
			g, err := layer.Geometry(spared + 7)
			require.NoError(t, err)
			assert.Equal(t, discs(spared+8, vertices)[spared+7], g)
		}
	}
}

// Every row is replaced by its equal, so no answer may ever change.
func TestQueriesBesideCompaction(t *testing.T) {
	t.Parallel()
	for _, options := range variants[:3] {
		rows := append(discs(100, 200), discs(2, 5000)...)
		layer := layerOf(t, rows, options...)
		centres := make([]orb.Geometry, len(rows))
		for i, g := range rows {
			centres[i] = g.Bound().Center()
		}
		points := layerOf(t, centres)
		answers := func() []any {
			return []any{
				collect(t, processor.Join(t.Context(), layer, points, processor.Contains, processor.Workers(2))),
				collect(t, processor.Join(t.Context(), points, layer, processor.Within)),
				collect(t, processor.JoinNearest(t.Context(), points, layer, 1)),
			}
		}
		want := answers()
		var done atomic.Bool
		var wg sync.WaitGroup
		wg.Go(func() {
			defer done.Store(true)
			for row, g := range rows {
				assert.NoError(t, layer.Update(row, g))
			}
		})
		for more := true; more; {
			more = !done.Load()
			assert.Equal(t, want, answers())
		}
		wg.Wait()
	}
}

func TestCompactionInTheBodyOfAJoin(t *testing.T) {
	t.Parallel()
	rows := append(discs(300, 8), discs(1, 5000)...)
	wide := append([]orb.Geometry{square(-1, -1, 1000)}, rows...)
	for _, workers := range []int{1, 2} {
		layer := layerOf(t, wide)
		want := collect(t, processor.Join(t.Context(), layer, layer, processor.Intersects))
		var got []processor.Pair
		for pair, err := range processor.Join(t.Context(), layer, layer, processor.Intersects, processor.Workers(workers)) {
			require.NoError(t, err)
			if got = append(got, pair); len(got) == 1 {
				for row, g := range wide {
					require.NoError(t, layer.Update(row, g))
				}
			}
		}
		assert.Equal(t, want, got)
	}
}
