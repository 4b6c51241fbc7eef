package main

import (
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
)

// test is the exact test of one polygon.
type test func(q *query) bool

// method is a way to prepare a polygon for exact tests.
type method struct {
	name    string
	prepare func(*geom.Shape) test
}

func methods() []method {
	all := []method{{"undivided: the edge index", edgeIndex}}
	for _, c := range []float64{16, 1, 0} {
		all = append(all, method{fmt.Sprint("trapezoids, c = ", c), divided(decompose.OfTrapezoids, c)})
	}
	return append(all, method{"triangles, c = 1", divided(decompose.OfTriangles, 1)})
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

func divided(kind decompose.Kind, c float64) func(*geom.Shape) test {
	return func(shape *geom.Shape) test {
		polygon := workload.Must(decompose.Balance(shape, kind, c))
		return func(q *query) bool {
			if q.shape != nil {
				return polygon.Intersects(q.shape)
			}
			return polygon.Meets(q.box)
		}
	}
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
