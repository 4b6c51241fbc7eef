package landscape

import (
	"math"

	"github.com/paulmach/orb"
)

// Star returns a polygon of about n vertices within the unit circle, whose long spikes point every way.
func Star(n int) orb.Polygon {
	n += n % 2
	ring := make(orb.Ring, n, n+1)
	for i := range ring {
		radius := 1.0
		if i%2 == 1 {
			radius = 0.1
		}
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		ring[i] = orb.Point{radius * cos, radius * sin}
	}
	return orb.Polygon{append(ring, ring[0])}
}

// Comb returns a polygon of about n vertices within the unit square, whose long teeth lean side by side.
func Comb(n int) orb.Polygon {
	teeth := n / 2
	ring := orb.Ring{{0, 0}, {0.5, 0}}
	for i := teeth; i > 0; i-- {
		x := float64(i) / float64(2*teeth)
		ring = append(ring, orb.Point{x, 0.1}, orb.Point{x + 0.5, 1})
	}
	return orb.Polygon{append(ring, orb.Point{0, 0.1}, ring[0])}
}
