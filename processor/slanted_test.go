package processor_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/testkit/crowds"
	"github.com/polyq/polyq/processor"
)

// stripRows returns strips that touch in pairs, and now and then a line or an empty row.
func stripRows(n int) (rows []orb.Geometry) {
	beside := crowds.Strips(n/2, 0.25)
	for i, strip := range crowds.Strips(n/2, 0) {
		switch i % 16 {
		case 3:
			rows = append(rows, strip, orb.LineString(strip[0][1:3]))
		case 5:
			rows = append(rows, strip, nil)
		default:
			rows = append(rows, strip, beside[i])
		}
	}
	return rows
}

// dotRows returns points, or small squares, on a lattice among n strips or the n teeth of a comb.
func dotRows(n int, side float64) (rows []orb.Geometry) {
	random := rand.New(rand.NewPCG(1, 1))
	for range n {
		y := float64(random.IntN(n / 2))
		at := orb.Point{y + float64(random.IntN(4*n))/8, y}
		if side == 0 {
			rows = append(rows, at)
		} else {
			rows = append(rows, orb.Bound{Min: at, Max: orb.Point{at[0] + side, at[1] + side}}.ToPolygon())
		}
	}
	return rows
}

// everyPair is a join by brute force.
func everyPair(left, right []orb.Geometry, p processor.Predicate, distance float64) (pairs []processor.Pair) {
	var splitter geom.Splitter
	others := shapesOf(right)
	for i, a := range shapesOf(left) {
		for j, b := range others {
			var match bool
			if p == processor.DWithin {
				match = geom.WithinDistance(a, b, distance)
			} else if geom.Intersects(a, b) {
				match = holds(p, splitter.Relate(a, b).String(), int(a.Dimension()), int(b.Dimension()))
			}
			if match {
				pairs = append(pairs, processor.Pair{Left: i, Right: j})
			}
		}
	}
	return pairs
}

func TestSlantingLayers(t *testing.T) {
	t.Parallel()
	const n = 300
	strips := stripRows(n)
	layer := layerOf(t, strips)
	guesses := collect(t, processor.ApproximateJoin(t.Context(), layer, layer, processor.Touches))
	collect(t, processor.Join(t.Context(), layer, layer, processor.Touches))
	require.Equal(t, guesses, collect(t, processor.ApproximateJoin(t.Context(), layer, layer, processor.Touches)))

	var stats processor.Stats
	collect(t, processor.Join(t.Context(), layer, layer, processor.Touches, processor.Record(&stats)))
	require.Less(t, stats.Candidates, int64(16*n))

	require.NoError(t, layer.Delete(10))
	require.NoError(t, layer.Update(20, strips[40]))
	strips[10], strips[20] = nil, strips[40]
	for _, left := range [][]orb.Geometry{strips[:n/3], dotRows(n, 0), dotRows(n, 0.125)} {
		for _, p := range []processor.Predicate{processor.Intersects, processor.Touches, processor.CoveredBy, processor.DWithin} {
			got := collect(t, processor.Join(t.Context(), layerOf(t, left), layer, p, reaching(p, 1)...))
			require.Equal(t, everyPair(left, strips, p, 1), got, p)
		}
	}
}

// One geometry with crowded edges keeps an index of them, once enough small ones have been tested against it.
func TestManyAgainstACrowd(t *testing.T) {
	t.Parallel()
	const n = 1500
	for _, g := range []orb.Geometry{orb.MultiPolygon(crowds.Strips(n, 0)), crowds.Comb(n, 0)} {
		crowd := []orb.Geometry{g}
		layer := layerOf(t, crowd, processor.NoRaster(), processor.NoDecomposition())
		dots := dotRows(n, 0.125)
		for range 3 {
			collect(t, processor.Join(t.Context(), layerOf(t, dots), layer, processor.Touches))
		}
		dots = append(dots[:100], crowds.Strips(n, 0)[7].Bound().Pad(1))
		for _, p := range []processor.Predicate{processor.Intersects, processor.Touches, processor.Within, processor.DWithin} {
			got := collect(t, processor.Join(t.Context(), layerOf(t, dots), layer, p, reaching(p, 0.1)...))
			require.Equal(t, everyPair(dots, crowd, p, 0.1), got, p)
		}
	}
}

// BenchmarkGrowth shows that ten times the size takes not much over ten times as long.
func BenchmarkGrowth(b *testing.B) {
	for _, n := range []int{1000, 10000} {
		strips, points, squares := stripRows(n), dotRows(n, 0), dotRows(n, 0.125)
		for _, job := range []struct {
			name        string
			left, right []orb.Geometry
		}{
			{"strips-strips", strips, strips},
			{"strips-points", strips, points},
			{"points-strips", points, strips},
			{"squares-comb", squares, []orb.Geometry{crowds.Comb(n, 0)}},
		} {
			b.Run(fmt.Sprintf("%s/%d", job.name, n), func(b *testing.B) {
				for b.Loop() {
					collect(b, processor.Join(b.Context(), layerOf(b, job.left), layerOf(b, job.right), processor.Touches))
				}
			})
		}
	}
}
