package zorder

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
)

// With a sample on a lattice, half steps try points on the lines of the grid and between them.
func TestTouchedHoldsThePartitionOfEveryPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	coordinate := func() float64 { return float64(random.IntN(20)) }
	for range 300 {
		sample := make([]geom.Point, random.IntN(200))
		for i := range sample {
			sample[i] = geom.Point{X: coordinate(), Y: coordinate()}
		}
		n := 1 + random.IntN(64)
		r := New(sample, n)
		box := geom.Box{MinX: coordinate() - 3, MinY: coordinate() - 3}
		box.MaxX, box.MaxY = box.MinX+coordinate(), box.MinY+coordinate()
		touched := r.Touched(box)
		require.IsIncreasing(t, touched)
		require.Less(t, slices.Max(touched), n)
		for x := box.MinX; x <= box.MaxX; x += 0.5 {
			for y := box.MinY; y <= box.MaxY; y += 0.5 {
				require.True(t, slices.Contains(touched, r.Of(geom.Point{X: x, Y: y})))
			}
		}
	}
}

func TestSkewSpreadsEvenly(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	points := make([]geom.Point, 200_000)
	for i := range points {
		scale := math.Pow(10, 12*random.Float64())
		points[i] = geom.Point{X: scale * random.NormFloat64(), Y: scale * random.NormFloat64()}
	}
	r, loads := New(points[:len(points)/4], 64), make([]int, 64)
	for _, p := range points {
		loads[r.Of(p)]++
	}
	require.Less(t, slices.Max(loads), len(points)/64*5/4)
}
