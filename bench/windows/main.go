// Command windows puts windows of growing size to complex polygons with no, full and balanced decomposition.
package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"runtime"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/geom"
)

const windowCount = 2000

func main() {
	runtime.GOMAXPROCS(1)
	workload.Header("largest polygon of", "window, % of its box", "none", "edge index", "full", "balanced triangles", "balanced trapezoids")
	for _, layer := range workload.Polygons() {
		shape := workload.Largest(layer.Source())
		tests := []func(geom.Box) bool{
			func(window geom.Box) bool { return scan(shape, window) },
			shape.Meets,
			workload.Must(decompose.Balance(shape, decompose.OfTrapezoids, 0)).Meets,
			workload.Must(decompose.Balance(shape, decompose.OfTriangles, 1)).Meets,
			workload.Must(decompose.Balance(shape, decompose.OfTrapezoids, 1)).Meets,
		}
		for _, percent := range []float64{0, 0.01, 1, 25} {
			row := []string{fmt.Sprintf("%s (%d vertices)", layer.Name, len(shape.Vertices())), fmt.Sprint(percent)}
			workload.Row(append(row, measure(tests, windowsIn(shape.Box(), percent))...)...)
		}
	}
	fmt.Println("\nNanoseconds a window.")
}

func windowsIn(box geom.Box, percent float64) []geom.Box {
	random, windows := rand.New(rand.NewPCG(1, 1)), make([]geom.Box, windowCount)
	dx, dy := (box.MaxX-box.MinX)*math.Sqrt(percent)/20, (box.MaxY-box.MinY)*math.Sqrt(percent)/20
	for i := range windows {
		p := workload.PointIn(random, box)
		windows[i] = geom.Box{MinX: p.X - dx, MinY: p.Y - dy, MaxX: p.X + dx, MaxY: p.Y + dy}
	}
	return windows
}

func measure(tests []func(geom.Box) bool, windows []geom.Box) (cells []string) {
	for _, meets := range tests {
		for _, window := range windows {
			if meets(window) != tests[1](window) {
				log.Fatalf("the tests disagree on %v", window)
			}
		}
		cells = append(cells, fmt.Sprintf("%.0f", 1e9/windowCount*workload.Median(func() {
			for _, window := range windows {
				meets(window)
			}
		})))
	}
	return cells
}

// scan is the test without any structure: every edge against the window, and against a ray from its corner.
func scan(shape *geom.Shape, window geom.Box) (inside bool) {
	corner := geom.Point{X: window.MinX, Y: window.MinY}
	for _, ring := range shape.Paths() {
		for i, b := range ring[1:] {
			a := ring[i]
			if a.Y < window.MinY && b.Y < window.MinY || a.Y > window.MaxY && b.Y > window.MaxY {
				continue
			}
			if (geom.Segment{A: a, B: b}).Meets(window) {
				return true
			}
			if rises := b.Y > corner.Y; rises != (a.Y > corner.Y) && rises == (geom.Orient(a, b, corner) == geom.Left) {
				inside = !inside
			}
		}
	}
	return inside
}
