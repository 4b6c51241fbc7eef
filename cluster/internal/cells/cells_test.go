package cells

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
)

func TestEachPointIsInOneCell(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for side := 1; side < 12; side++ {
		point := func() geom.Point { return geom.Point{X: float64(r.IntN(side)), Y: float64(r.IntN(side))} }
		sample := make([]geom.Point, 50)
		for i := range sample {
			sample[i] = point()
		}
		tree := New(sample, 13)
		require.LessOrEqual(t, len(tree.Boxes), min(13, side*side))
		for range 50 {
			p, q := point(), point()
			touched := tree.Touched(p.Box())
			require.Len(t, touched, 1)
			for cell, box := range tree.Boxes {
				require.Equal(t, cell == touched[0], Holds(box, p))
				shared := box.Intersection(p.Box().Union(q.Box()))
				meets := !shared.Empty() && Holds(box, geom.Point{X: shared.MinX, Y: shared.MinY})
				require.Equal(t, meets, slices.Contains(tree.Touched(p.Box().Union(q.Box())), cell))
			}
		}
	}
}

func TestCellsShareASkewedSampleEvenly(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	sample := make([]geom.Point, 3700)
	for i := range sample {
		sample[i] = geom.Point{X: 1 / r.Float64(), Y: r.ExpFloat64() * 1e-9}
	}
	tree := New(sample, 37)
	counts := make([]int, 37)
	for _, p := range sample {
		counts[tree.Touched(p.Box())[0]]++
	}
	require.Equal(t, slices.Repeat([]int{100}, 37), counts)
}
