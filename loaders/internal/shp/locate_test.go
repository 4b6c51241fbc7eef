package shp

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
)

// On a small grid, points often fall on vertices and edges, and orb's arithmetic tells those apart.
func TestLocateAllAgreesWithRayCasting(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	point := func() orb.Point { return orb.Point{float64(random.IntN(7)), float64(random.IntN(7))} }
	enclosed := 0
	for range 20_000 {
		ring := orb.Ring{point(), point(), point(), point(), point()}
		ring = append(ring, ring[0])
		probes := make([]probe, 1+random.IntN(3))
		for i := range probes {
			probes[i].Point = geom.PointOf(point())
		}
		budget := 100
		require.True(t, locateAll(ring, probes, &budget))
		for _, p := range probes {
			require.Equal(t, planar.DistanceFrom(ring, p.Orb()) < 1e-9, p.onRing, "%v %v", ring, p)
			if p.onRing {
				continue
			}
			require.Equal(t, planar.RingContains(ring, p.Orb()), p.inside, "%v %v", ring, p)
			if p.inside {
				enclosed++
			}
		}
	}
	require.Greater(t, enclosed, 100)
}
