package decompose

import (
	"math/bits"

	"github.com/polyq/polyq/internal/geom"
)

// component is some pieces of a polygon, of like place and size. It needs nothing of the others to answer a query.
//
// A search goes down a tree of boxes to runs of eight pieces, picks from each run by its cells (cells.go), and tests
// those exactly. Where the pieces slant, strips rule out what their boxes cannot (strip.go).
type component struct {
	vertices   []geom.Point
	trapezoids []Trapezoid  // the pieces are either these
	triangles  []Triangle   // or these
	tree       geom.BoxTree // over the runs
	cells      []cells      // by run
	strips     []strip      // by run, and last for the whole component; nil unless the pieces slant
}

// piece is a trapezoid or a triangle.
type piece interface {
	Hull(vertices []geom.Point) [4]geom.Point
	corners(vertices []geom.Point) [4]geom.Point
	// box returns a box that certainly holds the piece.
	box(vertices []geom.Point) geom.Box
	// side returns two vertices of the polygon whose line runs along the piece.
	side() (from, to uint32)
	meets(vertices []geom.Point, window geom.Box) bool
	reaches(vertices []geom.Point, s geom.Segment) bool
}

func (c *component) len() int { return len(c.trapezoids) + len(c.triangles) }

func (c *component) piece(i int) piece {
	if c.triangles != nil {
		return &c.triangles[i]
	}
	return &c.trapezoids[i]
}

func (c *component) pieceBox(i int) geom.Box { return c.piece(i).box(c.vertices) }

const runLength = 8

// index builds the tree, the cells and the strips of one or more pieces, given the box of each.
func (c *component) index(pieceBox func(i int) geom.Box) {
	c.cells = make([]cells, (c.len()+runLength-1)/runLength)
	covered := 0.0 // the sum of the areas of the pieces' boxes
	c.tree = geom.NewBoxTree(len(c.cells), func(run int) geom.Box {
		var buf [runLength]geom.Box
		boxes := buf[:min(runLength, c.len()-run*runLength)]
		frame := geom.EmptyBox()
		for i := range boxes {
			boxes[i] = pieceBox(run*runLength + i)
			frame = frame.Union(boxes[i])
			covered += boxes[i].Area()
		}
		c.cells[run] = newCells(frame, boxes)
		return frame
	})
	if covered > stripOverlap*c.Box().Area() {
		for first := 0; first < c.len(); first += runLength {
			c.strips = append(c.strips, c.newStrip(first, min(first+runLength, c.len())))
		}
		c.strips = append(c.strips, c.newStrip(0, c.len()))
	}
}

// stripOverlap is how many times over the boxes of the pieces must cover their component's for it to get strips.
// The pieces themselves cover it once at most.
const stripOverlap = 2

// Box returns a box that covers the component, and that the polygon's own box covers.
func (c *component) Box() geom.Box { return c.tree.Box() }

// query is a window, which may be a point or infinite, or else a shape with its box.
type query struct {
	box   geom.Box
	shape *geom.Shape // nil for a window
}

// meets is true only if the polygon meets the query, and then it is true of at least one of its components.
func (c *component) meets(q *query) bool {
	box := c.Box()
	if q.shape == nil && q.box.Covers(box) {
		return true
	}
	if c.strips != nil && c.strips[len(c.cells)].misses(q.box.Intersection(box)) {
		return false
	}
	return !c.tree.Search(q.box, func(run int) bool { return !c.runMeets(run, q) })
}

func (c *component) runMeets(run int, q *query) bool {
	frame := c.tree.Leaf(run)
	window := q.box.Intersection(frame)
	if c.strips != nil && c.strips[run].misses(window) {
		return false
	}
	for hits := c.cells[run].meeting(frame, window); hits != 0; hits &= hits - 1 {
		piece := c.piece(run*runLength + bits.TrailingZeros64(hits)/8)
		if piece.meets(c.vertices, window) && (q.shape == nil || c.reaches(piece, q.shape)) {
			return true
		}
	}
	return false
}

// reaches reports whether an edge of the shape reaches the piece, or the shape holds a vertex of it. A point is an
// edge of no length. If no edge reaches any piece, each part of the polygon lies wholly in the shape or outside it,
// and any vertex tells which.
func (c *component) reaches(piece piece, shape *geom.Shape) bool {
	for _, path := range shape.Paths() {
		for i, b := range path[1:] {
			if piece.reaches(c.vertices, geom.Segment{A: path[i], B: b}) {
				return true
			}
		}
	}
	vertex, _ := piece.side()
	return shape.Covers(c.vertices[vertex])
}
