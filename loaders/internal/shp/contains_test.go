package shp

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
)

// On a small grid, points often fall on vertices and edges, and orb's arithmetic tells those apart.
func TestContainsAllAgreesWithRayCasting(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	point := func() orb.Point { return orb.Point{float64(random.IntN(7)), float64(random.IntN(7))} }
	enclosed := 0
	for range 20_000 {
		ring := orb.Ring{point(), point(), point(), point(), point()}
		ring = append(ring, ring[0])
		want := true
		points := make([]geom.Point, 1+random.IntN(2))
		for i := range points {
			p := point()
			points[i] = geom.PointOf(p)
			want = want && planar.DistanceFrom(ring, p) > 1e-9 && planar.RingContains(ring, p)
		}
		require.Equal(t, want, containsAll(ring, points), "%v %v", ring, points)
		if want {
			enclosed++
		}
	}
	require.Greater(t, enclosed, 100)
}
