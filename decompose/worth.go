package decompose

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// This file tells which polygons gain by components. Its exported names are engine parts.

const (
	// SlantingOverlap is the [Overlap] from which components are quicker than the edge index.
	SlantingOverlap = 16

	minVertices  = 256
	hugeVertices = 10_000
)

// Divisible reports whether a shape is a polygon, and complex enough for its components to be of any use.
func Divisible(shape *geom.Shape) bool {
	return len(shape.Vertices()) >= minVertices && shape.Dimension() == geom.Areas && shape.Members() == nil
}

// Huge reports whether a shape is divisible, and so large that a small job should not have to read it.
func Huge(shape *geom.Shape) bool { return len(shape.Vertices()) >= hugeVertices && Divisible(shape) }

// Slanting reports whether a shape is divisible, and has so many long slanting edges that its edge index fails.
func Slanting(shape *geom.Shape) bool { return Divisible(shape) && Overlap(shape) >= SlantingOverlap }

// Overlap returns how many boxes of edges lie over a point of the shape's own box, on average. It is far below
// 1 for borders and shores. Long slanting edges raise it, and the edge index then has to test that many.
func Overlap(shape *geom.Shape) float64 {
	sum := 0.0
	for _, ring := range shape.Paths() {
		for i, q := range ring[1:] {
			sum += math.Abs((q.X - ring[i].X) * (q.Y - ring[i].Y))
		}
	}
	if overlap := sum / shape.Box().Area(); overlap <= float64(len(shape.Vertices())) {
		return overlap
	}
	return 0 // the areas overflow or underflow
}

// Crossings returns how many edges a horizontal line through the shape crosses, on average. It is 2 for a convex
// polygon. The edge index locates a point by such a ray, so its work grows with this, and that of components does not.
func Crossings(shape *geom.Shape) float64 {
	sum := 0.0
	for _, ring := range shape.Paths() {
		for i, q := range ring[1:] {
			sum += math.Abs(q.Y - ring[i].Y)
		}
	}
	return sum / (shape.Box().MaxY - shape.Box().MinY)
}
