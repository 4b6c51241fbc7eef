package shp

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
)

// On a small grid, probes often fall on vertices and edges, and orb's arithmetic tells those apart.
func TestEnclosesAgreesWithRayCasting(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	point := func() orb.Point { return orb.Point{float64(random.IntN(7)), float64(random.IntN(7))} }
	enclosed := 0
	for range 20_000 {
		ring := orb.Ring{point(), point(), point(), point(), point()}
		ring = append(ring, ring[0])
		want := true
		probes := make([]geom.Point, 1+random.IntN(2))
		for i := range probes {
			p := point()
			probes[i] = geom.PointOf(p)
			want = want && planar.DistanceFrom(ring, p) > 1e-9 && planar.RingContains(ring, p)
		}
		require.Equal(t, want, encloses(ring, probes), "%v %v", ring, probes)
		if want {
			enclosed++
		}
	}
	require.Greater(t, enclosed, 100)
}
