package landscape

import (
	"math"

	"github.com/paulmach/orb"
)

const (
	towns = 30
	// Towns are between these fractions of the square's side across.
	leastTown, greatestTown = 0.005, 0.08
)

// Scattered returns n small polygons of 4 to 10 vertices, spread evenly over the square in random
// order. Many are not convex, and some overlap. They shrink as n grows, so that the number that any
// one meets stays the same.
func (l Landscape) Scattered(n int) []orb.Geometry {
	return l.scatter(n, func(*random) district { return district{0, 0, 1, 1} })
}

// Clustered is like Scattered, but nine polygons in ten crowd into towns that cover about 3% of the
// square. They are smaller where they are denser, as buildings are.
func (l Landscape) Clustered(n int) []orb.Geometry {
	return l.scatter(n, func(r *random) district {
		if r.below(10) == 0 {
			return district{0, 0, 1, 1}
		}
		town := l.random(forTowns).fork(r.below(towns))
		size := town.between(0, 1)
		side := lerp(leastTown, greatestTown, size*size*size)
		return district{town.between(0, 1-side), town.between(0, 1-side), side, 1.0 / towns}
	})
}

// district is a square within the unit square, with polygons sized for that share of all of them.
type district struct{ x, y, side, share float64 }

func (l Landscape) scatter(n int, pick func(*random) district) []orb.Geometry {
	layer := make([]orb.Geometry, max(n, 0))
	r := l.random(forScatter)
	for i := range layer {
		d := pick(&r)
		radius := float64(d.side * r.between(0.2, 0.5) / math.Sqrt(1+float64(d.share*float64(n))))
		x, y := d.x+r.between(radius, d.side-radius), d.y+r.between(radius, d.side-radius)
		layer[i] = orb.Polygon{star(x, y, radius, l.survey(radius/100), &r)}
	}
	return layer
}

// star returns a ring whose vertices go round (x, y) in steps of less than half a turn, which makes
// it simple.
func star(x, y, radius float64, s survey, r *random) orb.Ring {
	n := 4 + r.below(7)
	ring := make(orb.Ring, n+1)
	for i := range n {
		quarters, t := math.Modf(4 * (float64(i) + r.between(0, 0.7)) / float64(n))
		scale := radius * r.between(0.5, 1) / math.Sqrt(float64(t*t)+float64((1-t)*(1-t)))
		dx, dy := float64((1-t)*scale), float64(t*scale)
		for range int(quarters) {
			dx, dy = -dy, dx
		}
		ring[i] = s.point(x+dx, y+dy)
	}
	ring[n] = ring[0]
	return ring
}
