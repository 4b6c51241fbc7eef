package main

import (
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/component"
	"github.com/polyq/polyq/internal/geom"
)

// test is the exact test of one polygon.
type test func(q *query) bool

// method is a way to prepare a polygon for exact tests.
type method struct {
	name    string
	prepare func(*geom.Shape) test
	regions bool // it can test them
}

func methods() []method {
	all := []method{{"undivided: the edge index", edgeIndex, true}}
	for _, c := range []float64{16, 4, 1, 0.25} {
		all = append(all, method{fmt.Sprint("components, c = ", c), divided(c), true})
	}
	return append(all, method{"fully divided", divided(0), true}, method{"connected components, c = 1", balanced, false})
}

func edgeIndex(shape *geom.Shape) test {
	return func(q *query) bool {
		switch {
		case q.shape != nil:
			return geom.Intersects(shape, q.shape)
		case q.box.MinX == q.box.MaxX:
			return shape.Covers(geom.Point{X: q.box.MinX, Y: q.box.MinY})
		}
		return shape.Meets(q.box)
	}
}

func divided(c float64) func(*geom.Shape) test {
	return func(shape *geom.Shape) test {
		polygon := workload.Must(component.Divide(shape, c))
		return func(q *query) bool { return polygon.Meets(&component.Query{Box: q.box, Shape: q.shape}) }
	}
}

func balanced(shape *geom.Shape) test {
	polygon := workload.Must(decompose.Balance(shape, decompose.OfTrapezoids, 1))
	return func(q *query) bool { return polygon.Meets(q.box) }
}

// exactTests measures each method on up to sixteen of the polygons, evenly picked.
func exactTests(name string, polygons []orb.Geometry) {
	var shapes []*geom.Shape
	for i := 0; i < len(polygons); i += len(polygons)/16 + 1 {
		shapes = append(shapes, shapeOf(polygons[i]))
	}
	sets := queries(shapes, 2000)
	title := fmt.Sprintf("%s, exact test of %d polygons, ns", name, len(shapes))
	workload.Header(append([]string{title, "bytes a vertex", "build, a vertex"}, columns...)...)
	want := make([]int, len(sets))
	for m, method := range methods() {
		tests := make([]test, len(shapes))
		bytes, build := cost(shapes, func() {
			for i, shape := range shapes {
				tests[i] = method.prepare(shape)
			}
		})
		row := []string{method.name, fmt.Sprintf("%.0f", max(bytes, 0)), fmt.Sprintf("%.0f", build)}
		for i, set := range sets {
			if set[0].shape != nil && !method.regions {
				row = append(row, "")
				continue
			}
			nanoseconds, met := measure(set, func(q *query) int {
				if tests[q.polygon](q) {
					return 1
				}
				return 0
			})
			if m == 0 {
				want[i] = met
			} else if met != want[i] {
				log.Fatalf("%s: %s disagrees with the edge index", name, method.name)
			}
			row = append(row, fmt.Sprintf("%.0f", nanoseconds))
		}
		workload.Row(row...)
	}
}
