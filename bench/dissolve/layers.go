package main

import (
	"math"
	"math/rand/v2"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/testkit/landscape"
)

func layers() []workload.Named {
	land := landscape.Landscape{Seed: 1}
	all := []workload.Named{
		{Name: "discs, 60 deep", Source: func() []orb.Geometry { return discs(10_000, 60) }},
		{Name: "discs, 2,000 deep", Source: func() []orb.Geometry { return discs(10_000, 2000) }},
		{Name: "discs, 2 deep", Source: func() []orb.Geometry { return discs(5000, 2) }},
		{Name: "discs, mostly disjoint", Source: func() []orb.Geometry { return discs(5000, 0.05) }},
		{Name: "isochrones of one place", Source: func() []orb.Geometry { return isochrones(1, 300) }},
		{Name: "isochrones of 30 places", Source: func() []orb.Geometry { return isochrones(30, 10) }},
		{Name: "generated parcels", Source: func() []orb.Geometry { return land.ParcelLayer(30_000) }},
	}
	if !workload.HaveReal() {
		return append(all,
			workload.Named{Name: "bands", Source: func() []orb.Geometry { return land.BandLayer(600) }},
			workload.Named{Name: "contours", Source: func() []orb.Geometry { return land.ContourLayer(600) }},
		)
	}
	for _, name := range []string{"parcels", "counties", "bands", "forest", "contours"} {
		all = append(all, workload.Named{Name: name, Source: workload.Real(name)})
	}
	return append(all, workload.Named{Name: "communes", Source: workload.Large("communes")})
}

// discs scatters n discs over the unit square, so large that on average depth of them cover a point.
func discs(n int, depth float64) (layer []orb.Geometry) {
	random := rand.New(rand.NewPCG(1, 1))
	radius := math.Sqrt(depth / float64(n) / math.Pi)
	for range n {
		centre := orb.Point{random.Float64(), random.Float64()}
		layer = append(layer, around(centre, 64, func(float64) float64 { return radius }))
	}
	return layer
}

// isochrones returns, for each of some places, ragged polygons that each hold the one before.
func isochrones(places, steps int) (layer []orb.Geometry) {
	random := rand.New(rand.NewPCG(2, 2))
	for range places {
		centre := orb.Point{5 * random.Float64(), 5 * random.Float64()}
		phase := 2 * math.Pi * random.Float64()
		for step := range steps {
			layer = append(layer, around(centre, 2000, func(angle float64) float64 {
				reach := 1 + 0.2*math.Sin(5*angle+phase) + 0.05*math.Sin(61*angle)
				return reach * (float64(step+1) + 0.2*random.Float64()) / float64(steps)
			}))
		}
	}
	return layer
}

// around returns a polygon with a given distance from its centre in each direction.
func around(centre orb.Point, vertices int, radius func(angle float64) float64) orb.Polygon {
	var ring orb.Ring
	for i := range vertices {
		angle := 2 * math.Pi * float64(i) / float64(vertices)
		r := radius(angle)
		ring = append(ring, orb.Point{centre[0] + r*math.Cos(angle), centre[1] + r*math.Sin(angle)})
	}
	return orb.Polygon{append(ring, ring[0])}
}
