package awkward

import (
	"math"
	"math/rand/v2"

	"github.com/paulmach/orb"
)

// Surveyed returns n by n slanting plots with sides of about 10, as one survey of them has it. Each side has some vertices
// between the corners, which the survey moves up to an error along each axis. If shared is set, neighbours have the same ones.
func Surveyed(seed, n, between int, maxError float64, shared bool) (plots []orb.Geometry) {
	for plot := range n * n {
		at := func(i, j int) orb.Point { // in steps between vertices
			stream := uint64(i)<<20 | uint64(j)
			if !shared {
				stream |= uint64(plot) << 40
			}
			random := rand.New(rand.NewPCG(uint64(seed), stream))
			x, y := 10*float64(i)/float64(between+1), 10*float64(j)/float64(between+1)
			sin, cos := math.Sincos(0.3)
			return orb.Point{1000 + x*cos - y*sin + maxError*(2*random.Float64()-1), 2000 + x*sin + y*cos + maxError*(2*random.Float64()-1)}
		}
		i, j := plot%n*(between+1), plot/n*(between+1)
		ring := orb.Ring{at(i, j)}
		for _, step := range [][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
			for range between + 1 {
				i, j = i+step[0], j+step[1]
				ring = append(ring, at(i, j))
			}
		}
		plots = append(plots, orb.Polygon{ring})
	}
	return plots
}
