package generalize

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/crowds"
)

// lines returns so many lines of so many vertices.
func lines(count, vertices int, at func(line, vertex float64) orb.Point) (all orb.MultiLineString) {
	for line := range count {
		path := make(orb.LineString, vertices)
		for vertex := range path {
			path[vertex] = at(float64(line), float64(vertex))
		}
		all = append(all, path)
	}
	return all
}

// hardLayers returns layers of about n vertices, on which the plain ways to simplify or round take quadratic time.
func hardLayers(n int) map[string]orb.Geometry {
	random := rand.New(rand.NewPCG(1, 1))
	layers := map[string]orb.Geometry{
		"coil":          lines(1, n, func(_, v float64) orb.Point { return orb.Point{v * math.Cos(v/3) / 50, v * math.Sin(v/3) / 50} }),
		"zigzag":        lines(1, n, func(_, v float64) orb.Point { return orb.Point{v, math.Mod(v, 2) * (3 + v/float64(n))} }),
		"twin zigzags":  lines(2, n/2, func(l, v float64) orb.Point { return orb.Point{v, math.Mod(v, 2) + l/10} }),
		"close zigzags": lines(n/10, 10, func(l, v float64) orb.Point { return orb.Point{v, math.Mod(v, 2) + l/1000} }),
		"diagonals": lines(n/5, 5, func(l, v float64) orb.Point {
			along := float64(n) * (v + random.Float64()/2)
			return orb.Point{along + l + random.Float64()/10, along}
		}),
		"scribble":    lines(1, n, func(_, _ float64) orb.Point { return orb.Point{30 * random.Float64(), 30 * random.Float64()} }),
		"T-junctions": append(lines(n/2, 2, func(l, v float64) orb.Point { return orb.Point{3 * l, l/7 + 9*v} }), orb.LineString{{0, 0}, {21 * float64(n), float64(n)}}),
	}
	for _, kind := range crowds.Kinds() {
		layers[kind.Name] = kind.Make(n/4, 0)
	}
	return layers
}

// BenchmarkGrowth shows how the time grows with the input. Four times the vertices should take well under 16 times as long.
func BenchmarkGrowth(b *testing.B) {
	for _, n := range []int{10_000, 40_000} {
		for name, g := range hardLayers(n) {
			var l Layer
			l.addGeometry(g)
			for _, tolerance := range []float64{2, 1e9} {
				b.Run(fmt.Sprintf("%s/simplify %g/%d", name, tolerance, n), func(b *testing.B) {
					for b.Loop() {
						b.ReportMetric(float64(geom.CountVertices(Simplify(g, tolerance)))/float64(l.vertices), "kept")
					}
				})
			}
			if name == "shuttle" { // each of its edges passes through most of its vertices
				continue
			}
			b.Run(fmt.Sprintf("%s/round/%d", name, n), func(b *testing.B) {
				for b.Loop() {
					_, _ = l.Round(GridOf(0))
				}
			})
		}
	}
}
