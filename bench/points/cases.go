package main

import (
	"math/rand/v2"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/testkit/landscape"
)

// pointCase is a layer, and where the points fall.
type pointCase struct {
	name   string
	layer  workload.Source
	points func(layer []orb.Geometry, n int) []orb.Point
}

func cases() []pointCase {
	all := []pointCase{
		{"scattered squares", squares(300_000, 0.0005, 0.0005), uniform},
		{"overlapping squares", squares(2000, 0.15, 0.15), uniform},
		{"thin strips", squares(3000, 0.0003, 0.9), uniform},
		{"generated relief, clustered points", func() []orb.Geometry { return landscape.Landscape{}.BandLayer(600) }, clustered},
	}
	if !workload.HaveReal() {
		return all
	}
	states := orb.Bound{Min: orb.Point{-125, 24}, Max: orb.Point{-66, 50}}
	world := orb.Bound{Min: orb.Point{-180, -60}, Max: orb.Point{180, 80}}
	return append(all,
		pointCase{"counties", workload.Real("counties"), uniformIn(states)},
		pointCase{"bands", workload.Real("bands"), uniform},
		pointCase{"land", workload.Real("land"), uniformIn(world)},
		pointCase{"time zones", workload.Large("timezones"), uniformIn(world)},
		pointCase{"communes, clustered points", workload.Large("communes"), clustered},
	)
}

// squares returns n rectangles of one size, at random places in the unit square.
func squares(n int, width, height float64) workload.Source {
	return func() (layer []orb.Geometry) {
		random := rand.New(rand.NewPCG(2, 2))
		for range n {
			x, y := random.Float64()*(1-width), random.Float64()*(1-height)
			layer = append(layer, orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + width, y + height}}.ToPolygon())
		}
		return layer
	}
}

func uniform(layer []orb.Geometry, n int) []orb.Point {
	return uniformIn(orb.Collection(layer).Bound())(layer, n)
}

func uniformIn(b orb.Bound) func([]orb.Geometry, int) []orb.Point {
	return func(_ []orb.Geometry, n int) []orb.Point {
		random := rand.New(rand.NewPCG(3, 3))
		points := make([]orb.Point, n)
		for i := range points {
			points[i] = orb.Point{b.Left() + random.Float64()*(b.Right()-b.Left()), b.Bottom() + random.Float64()*(b.Top()-b.Bottom())}
		}
		return points
	}
}

// clustered returns points around twenty of the rows, in clusters of very different sizes.
func clustered(layer []orb.Geometry, n int) []orb.Point {
	const clusters = 20
	random := rand.New(rand.NewPCG(4, 4))
	extent := orb.Collection(layer).Bound()
	var centres [clusters]orb.Point
	for i := range centres {
		centres[i] = layer[random.IntN(len(layer))].Bound().Center()
	}
	points := make([]orb.Point, n)
	for i := range points {
		k := random.IntN(clusters)
		spread := (extent.Right() - extent.Left()) / float64(int(50)<<(k/2))
		points[i] = orb.Point{centres[k][0] + spread*random.NormFloat64(), centres[k][1] + spread*random.NormFloat64()}
	}
	return points
}

// shrunk returns a copy of a geometry that is a hundredth smaller.
func shrunk(g orb.Geometry) orb.Geometry {
	centre := g.Bound().Center()
	return project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point {
		return orb.Point{p[0] + (centre[0]-p[0])/100, p[1] + (centre[1]-p[1])/100}
	})
}
