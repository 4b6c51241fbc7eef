package component

import (
	"math/bits"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/trapezoid"
)

// Component is some trapezoids of a polygon. A search goes down a tree of boxes to runs of eight, picks from each
// run by its cells (cells.go), and tests those pieces exactly. Where the pieces slant, strips rule out what their
// boxes cannot (strip.go).
type Component struct {
	vertices []geom.Point
	pieces   []trapezoid.Trapezoid
	tree     geom.BoxTree // over the runs
	cells    []cells      // by run
	strips   []strip      // by run, and last for the whole component; nil unless the pieces slant
}

const runLength = 8

// newComponent returns the component of one or more pieces, given the box of each.
func newComponent(vertices []geom.Point, pieces []trapezoid.Trapezoid, boxOf func(piece int) geom.Box) Component {
	c := Component{vertices: vertices, pieces: pieces}
	c.cells = make([]cells, (len(pieces)+runLength-1)/runLength)
	covered := 0.0 // the sum of the areas of the pieces' boxes
	c.tree = geom.NewBoxTree(len(c.cells), func(run int) geom.Box {
		var buf [runLength]geom.Box
		boxes := buf[:len(c.run(run))]
		frame := geom.EmptyBox()
		for i := range boxes {
			boxes[i] = boxOf(run*runLength + i)
			frame = frame.Union(boxes[i])
			covered += boxes[i].Area()
		}
		c.cells[run] = newCells(frame, boxes)
		return frame
	})
	if covered > slantingOverlap*c.Box().Area() {
		for run := range slices.Chunk(pieces, runLength) {
			c.strips = append(c.strips, newStrip(vertices, run))
		}
		c.strips = append(c.strips, newStrip(vertices, pieces))
	}
	return c
}

// slantingOverlap is how many times over the boxes of the pieces must cover their component's for it to get strips.
// The pieces themselves cover it once at most.
const slantingOverlap = 2

func (c *Component) run(i int) []trapezoid.Trapezoid {
	return c.pieces[i*runLength : min((i+1)*runLength, len(c.pieces))]
}

// Box returns a box that covers the component, and that the polygon's own box covers.
func (c *Component) Box() geom.Box { return c.tree.Box() }

// Query is a window, which may be a point or infinite, or else a shape with its box.
type Query struct {
	Box   geom.Box
	Shape *geom.Shape // nil for a window
}

// Meets is true only if the polygon meets the query, and then it is true of at least one of its components.
func (c *Component) Meets(q *Query) bool {
	box := c.Box()
	if q.Shape == nil && q.Box.Covers(box) {
		return true
	}
	if c.strips != nil && c.strips[len(c.cells)].misses(q.Box.Intersection(box)) {
		return false
	}
	return !c.tree.Search(q.Box, func(run int) bool { return !c.runMeets(run, q) })
}

func (c *Component) runMeets(run int, q *Query) bool {
	frame := c.tree.Leaf(run)
	window := q.Box.Intersection(frame)
	if c.strips != nil && c.strips[run].misses(window) {
		return false
	}
	for hits := c.cells[run].meeting(frame, window); hits != 0; hits &= hits - 1 {
		piece := c.pieces[run*runLength+bits.TrailingZeros64(hits)/8]
		if piece.Meets(c.vertices, window) && (q.Shape == nil || c.reaches(piece, q.Shape)) {
			return true
		}
	}
	return false
}

// reaches reports whether an edge of the shape reaches the piece, or the shape holds a vertex of it. A point is an
// edge of no length. If no edge reaches any piece, each part of the polygon lies wholly in the shape or outside it,
// and any vertex tells which.
func (c *Component) reaches(piece trapezoid.Trapezoid, shape *geom.Shape) bool {
	for _, path := range shape.Paths() {
		for i, b := range path[1:] {
			if piece.Reaches(c.vertices, geom.Segment{A: path[i], B: b}) {
				return true
			}
		}
	}
	return shape.Covers(c.vertices[piece.Left])
}
