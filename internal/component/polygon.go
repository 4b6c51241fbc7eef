// Package component divides a huge polygon into components that can stand in for it in the box filter.
//
// The polygon is cut into trapezoids, and those are grouped into components of c√n each, where n is the number
// of vertices (order.go). A component needs nothing of the others to answer a [Query], and the polygon meets a
// query just if one of its components does. So an index can hold the components' boxes, and an index file can
// read only the components that a query comes near (encoding.go).
//
// Unlike those of decompose.Balanced, these components need not be connected. They gather pieces of like place
// and size, which makes their boxes overlap less.
package component

import (
	"math"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/trapezoid"
)

// Polygon is a polygon as its components. It is safe for concurrent use.
type Polygon struct {
	Components []Component
	tree       geom.BoxTree // over the components
}

const (
	// Factor is the c that layers and index files give to Divide.
	Factor = 1
	// SlantingOverlap is the [Overlap] from which components are quicker than the edge index.
	SlantingOverlap = 16

	minVertices  = 256
	hugeVertices = 10_000
)

// Divisible reports whether a shape is a polygon, and complex enough for its components to be of any use.
func Divisible(shape *geom.Shape) bool {
	return len(shape.Vertices()) >= minVertices && shape.Dimension() == geom.Areas && shape.Members() == nil
}

// Huge reports whether a shape is divisible, and so large that a small query should not have to read it.
func Huge(shape *geom.Shape) bool { return len(shape.Vertices()) >= hugeVertices && Divisible(shape) }

// Divide returns the components of a polygon, of about c√n pieces each; at c = 0 each piece is one. They refer to
// the shape's vertices. The error is decompose.ErrInvalid.
func Divide(shape *geom.Shape, c float64) (*Polygon, error) {
	trapezoids, err := decompose.Trapezoids(shape)
	if err != nil {
		return nil, err
	}
	vertices := shape.Vertices()
	boxes := make([]geom.Box, len(trapezoids))
	for i, t := range trapezoids {
		boxes[i] = trapezoid.Trapezoid(t).Box(vertices)
	}
	size := componentSize(len(vertices), c)
	order := groupOrder(boxes, shape.Box(), size)
	pieces := make([]trapezoid.Trapezoid, len(order))
	for i, item := range order {
		pieces[i] = trapezoid.Trapezoid(trapezoids[item.index])
	}
	p := &Polygon{Components: make([]Component, (len(pieces)+size-1)/size)}
	for i := range p.Components {
		first := i * size
		end := min(first+size, len(pieces))
		p.Components[i] = newComponent(vertices, pieces[first:end], func(j int) geom.Box { return boxes[order[first+j].index] })
	}
	p.tree = geom.NewBoxTree(len(p.Components), func(i int) geom.Box { return p.Components[i].Box() })
	return p, nil
}

// maxPieces keeps the vertices of a component, at most six to a piece, few enough to number in 16 bits.
const maxPieces = 8192

// componentSize returns the number of pieces in a component: c√n, rounded up to whole runs.
func componentSize(n int, c float64) int {
	if c == 0 {
		return 1
	}
	runs := math.Ceil(c * math.Sqrt(float64(n)) / runLength)
	return int(min(max(runs, 1)*runLength, maxPieces))
}

// Meets reports exactly whether the polygon has a point in common with the query.
func (p *Polygon) Meets(q *Query) bool {
	return !p.tree.Search(q.Box, func(i int) bool { return !p.Components[i].Meets(q) })
}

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
