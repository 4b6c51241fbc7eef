package cut_test

import (
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/landscape"
)

// Every long loop polls, so the polls count the work. Wherever a job is cancelled, few may follow.
func TestCancellingEndsWorkEarly(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(4, 4))
	var scribble orb.Ring
	for range 120 {
		scribble = append(scribble, orb.Point{random.Float64(), random.Float64()})
	}
	var nested orb.Polygon
	for i := range 200 {
		nested = append(nested, disc(0, 0, float64(1+i), 8))
	}
	heap, scattered := shapesOf(scatteredDiscs(500, 0.1)...), shapesOf(scatteredDiscs(300, 0.02)...)
	tiling := shapesOf(landscape.Landscape{Seed: 1}.ParcelLayer(1000)...)
	network := shapesOf(slices.Concat(latticeWalks(1000, 30), many(300, func(i float64) orb.Geometry { return orb.Point{i, 0.5} }))...)
	square, diagonal := awkward.Shape(orb.Bound{Max: orb.Point{1, 1}}), awkward.Shape(orb.LineString{{0, 0}, {1, 1}})

	for name, job := range map[string]func(c *cut.Cutter){
		"unite a heap":      func(c *cut.Cutter) { c.Dissolve(heap, 0.001) },
		"unite clusters":    func(c *cut.Cutter) { c.Dissolve(scattered, 0.001) },
		"unite a tiling":    func(c *cut.Cutter) { c.Dissolve(tiling, 0) },
		"unite lines":       func(c *cut.Cutter) { c.Dissolve(network, 0) },
		"subtract":          func(c *cut.Cutter) { c.Subtract(square, scattered) },
		"clip a line":       func(c *cut.Cutter) { c.Clip(diagonal, heap) },
		"repair a scribble": func(c *cut.Cutter) { _, _ = c.Repair(scribble) },
		"repair nesting":    func(c *cut.Cutter) { _, _ = c.Repair(nested) },
	} {
		pollsIfCancelledAt := func(limit int64) int64 {
			var polls atomic.Int64
			job(&cut.Cutter{Workers: 2, Cancelled: func() bool { return polls.Add(1) > limit }})
			return polls.Load()
		}
		all := pollsIfCancelledAt(1 << 60)
		require.Greater(t, all, int64(400), name)
		for limit := int64(0); limit < all; limit += all/8 + 1 {
			require.Less(t, pollsIfCancelledAt(limit)-limit, int64(150), "%s, cancelled at poll %d of %d", name, limit, all)
		}
	}
}

// Cancelling leaves the arrangement half split, so noding must not look at it again.
func TestCancellingWhileEdgesAreSplit(t *testing.T) {
	t.Parallel()
	// A comb has many exact crossings, which move the numbers of the later edges. Two of those are then bent.
	comb := orb.Ring{{0, 0}, {10, 0}}
	for x := 9.0; x > 0; x -= 2 {
		comb = append(comb, orb.Point{x, 1}, orb.Point{x, -1}, orb.Point{x - 0.5, -1}, orb.Point{x - 0.5, 1})
	}
	comb = append(comb, orb.Point{-3, 7}, orb.Point{-3.1, 2}, orb.Point{-1, 9.3}, orb.Point{-9, 9}, orb.Point{-9, 0}, comb[0])

	for name, polygon := range map[string]orb.Polygon{"at a hub": bowTies(100), "before bent edges": {comb}} {
		cancelled := true
		for limit := 0; cancelled; limit += 1 + limit/64 {
			polls := 0
			c := cut.Cutter{Cancelled: func() bool { polls++; return polls > limit }}
			require.NotPanics(t, func() { _, _ = c.Repair(polygon) }, "%s, cancelled at poll %d", name, limit)
			cancelled = polls > limit
		}
	}
}
