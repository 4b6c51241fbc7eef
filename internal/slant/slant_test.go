package slant_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/crowds"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

func TestSearchMissesNothing(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(48) {
		src := awkward.New(seed, 12)
		scale := []float64{1, 1, 1, 1, 0x1p-900, 0x1p600}[seed%6]
		shapes := make([]*geom.Shape, 40)
		for i := range shapes {
			line := make(orb.LineString, 1+src.IntN(4))
			for j := range line {
				p := src.Point()
				line[j] = orb.Point{p[0] * scale, p[1] * scale}
			}
			if shapes[i], _ = geom.NewShape(line); shapes[i] == nil { // it has overflowed
				shapes[i] = awkward.Shape(orb.Point{})
			}
		}
		tree := slant.NewTree(len(shapes), func(i int) slant.Bound { return slant.Around(shapes[i].Vertices()) })
		for _, query := range shapes[:6] {
			bound := slant.Around(query.Vertices())
			for _, reach := range []float64{0, geom.Distance(query, shapes[7])} {
				found := map[int]bool{}
				tree.Search(&bound, reach, func(i int) bool {
					found[i] = true
					return true
				})
				for i, s := range shapes {
					require.True(t, found[i] || !geom.WithinDistance(query, s, reach), "seed %d, item %d", seed, i)
				}
			}
		}
	}
}

func TestSearchTellsStripsApart(t *testing.T) {
	t.Parallel()
	strips := crowds.Strips(4000, 0)
	bound := func(i int) slant.Bound { return slant.Around(awkward.Shape(strips[i]).Vertices()) }
	tree := slant.NewTree(len(strips), bound)
	visits := 0
	for i := range strips {
		query := bound(i)
		tree.Search(&query, 0, func(int) bool {
			visits++
			return true
		})
	}
	require.Less(t, visits, 16*len(strips))
}

func TestEntry(t *testing.T) {
	strip := slant.Around([]geom.Point{{X: 0, Y: 0}, {X: 1, Y: 0}, {X: 101, Y: 100}, {X: 100, Y: 100}})
	require.InDelta(t, 50, strip.Entry(slant.Point{X: 10, Y: 50}), 1e-9)
	require.LessOrEqual(t, strip.Entry(slant.Point{X: 10, Y: 50}), 50.0)
	require.Equal(t, math.Inf(1), strip.Entry(slant.Point{X: 52, Y: 50}))
}
