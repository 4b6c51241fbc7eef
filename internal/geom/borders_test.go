package geom_test

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

// Unions of the triangles of one mesh share borders in both directions, have holes, and touch themselves. The way of
// crowded shapes matches no borders.
func TestSharedBordersChangeNoStretch(t *testing.T) {
	t.Parallel()
	var splitter, crowded geom.Splitter
	for seed := range testenv.Rounds(120) {
		size := 2 + seed%9
		random := awkward.New(seed, size)
		corner := func(x, y int) orb.Point { return orb.Point{float64(16*x + y*y%5), float64(16*y + x*x%7)} }
		var members [2][]*geom.Shape
		for cell := range 2 * size * size {
			x, y, upper := cell/2%size, cell/2/size, cell%2
			triangle := awkward.Shape(orb.Polygon{{corner(x, y), corner(x+1-upper, y+upper), corner(x+1, y+1), corner(x, y)}})
			inFirst := random.IntN(size) > 2*x-size+1
			inSecond := inFirst == (seed%2 == 0) // another edition, or a neighbour
			if random.IntN(40) < seed%5 {
				inSecond = !inSecond
			}
			if inFirst {
				members[0] = append(members[0], triangle)
			}
			if inSecond {
				members[1] = append(members[1], triangle)
			}
		}
		g, h := new(cut.Cutter).Unite(members[0]), new(cut.Cutter).Unite(members[1])
		a, b := geom.ShapeOf(g), geom.ShapeOf(h)
		compare := func(a, b *geom.Shape) {
			wantA, wantB := crowded.SplitCrowded(a, b)
			gotA, gotB := splitter.Split(a, b)
			require.True(t, slices.Equal(wantA, gotA) && slices.Equal(wantB, gotB), "seed %d", seed)
			require.Equal(t, crowded.Isolated(), splitter.Isolated(), "seed %d", seed)
			require.Equal(t, crowded.RelateCrowded(a, b, false), splitter.Relate(a, b), "seed %d", seed)
		}
		compare(a, b)
		for _, ring := range a.Paths() {
			for _, other := range b.Paths() {
				compare(startingAt(ring, random.IntN(len(ring)-1)), startingAt(other, random.IntN(len(other)-1)))
			}
		}
		if size < 5 {
			require.Equal(t, oracle.Relate(g, h), splitter.Relate(a, b).String(), "seed %d", seed)
		}
	}
}

// startingAt returns the polygon within a ring, which then starts at another vertex.
func startingAt(ring []geom.Point, first int) *geom.Shape {
	return geom.ShapeOf(orb.Ring(geom.AsOrbPoints(slices.Concat(ring[first:], ring[1:first+1]))))
}

func TestRingsThatTouchABorder(t *testing.T) {
	const neighbour = "POLYGON ((8 0, 16 0, 16 8, 8 8, 8 4, 8 0))"
	for _, text := range []string{
		"POLYGON ((0 0, 8 0, 8 4, 8 8, 0 8, 0 0), (8 4, 4 3, 4 5, 8 4))",
		"POLYGON ((0 0, 8 0, 8 4, 8 8, 0 8, 0 0), (4 1, 4 3, 8 2, 4 1))",
		"MULTIPOLYGON (((0 0, 8 0, 8 4, 8 8, 0 8, 0 0)), ((12 1, 12 3, 8 2, 12 1)))",
		"MULTIPOLYGON (((8 0, 16 0, 16 8, 8 8, 8 4, 8 0)), ((4 1, 4 3, 8 2, 4 1)))",
	} {
		g, h := conformance.WKT(text), conformance.WKT(neighbour)
		a, b := awkward.Shape(g), awkward.Shape(h)
		var splitter, crowded geom.Splitter
		wantA, wantB := crowded.SplitCrowded(a, b)
		gotA, gotB := splitter.Split(a, b)
		require.Equal(t, wantA, gotA, text)
		require.Equal(t, wantB, gotB, text)
		require.Empty(t, splitter.Isolated(), text)
		require.Equal(t, oracle.Relate(g, h), splitter.Relate(a, b).String(), text)
	}
}
