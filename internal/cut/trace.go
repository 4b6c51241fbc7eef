package cut

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Tracing is the quick way to overlay two areas. A geom.Splitter cuts both boundaries into stretches: pieces
// that each lie wholly inside, outside or on the boundary of the other shape. The boundary of any result
// consists of such pieces, so an operation is just a table of which to take. An intersection, for one, takes
// what lies inside the other shape, and takes a common border once if both interiors are on the same side.

// operation says which stretches of the first and of the second shape bound the result, by their side.
type operation [2][4]direction

// direction is how a piece of a boundary is taken, so as to have the result on its left.
type direction int8

const (
	omitted direction = iota
	forward
	backward
)

var (
	intersection = operation{{geom.Inside: forward, geom.Along: forward}, {geom.Inside: forward}}
	union        = operation{{geom.Outside: forward, geom.Along: forward}, {geom.Outside: forward}}
	difference   = operation{{geom.Outside: forward, geom.Against: forward}, {geom.Inside: backward}}

	symmetricDifference = operation{{geom.Outside: forward, geom.Inside: backward}, {geom.Outside: forward, geom.Inside: backward}}
)

// combine overlays two polygonal shapes.
func (c *Cutter) combine(a, b *geom.Shape, op operation) orb.Geometry {
	if whole := c.trace(a, b, op); whole != neither {
		return whole.polygons(a, b)
	}
	if polygons, ok := c.polygons(); ok && c.Valid(polygons) {
		return geom.Simplest(polygons)
	}
	return c.arrangeOutline()
}

// combineToShape is combine for a result that is to be overlaid again. It may return a or b itself.
func (c *Cutter) combineToShape(a, b *geom.Shape, op operation) *geom.Shape {
	switch c.trace(a, b, op) {
	case onlyFirst:
		return a
	case onlySecond:
		return b
	case both:
		return geom.ShapeOf(both.polygons(a, b))
	}
	if polygons, ok := c.polygons(); ok {
		if shape := geom.ShapeOf(geom.Simplest(polygons)); shape.Flaw() == nil {
			return shape
		}
	}
	return geom.ShapeOf(c.arrangeOutline())
}

// arrangeOutline returns the area within a traced outline that rounding has made invalid. The outline is
// exact but for its crossings, so that is rare.
func (c *Cutter) arrangeOutline() orb.Geometry {
	if c.cancelled() {
		return nil
	}
	c.arrangement.reset()
	for _, chain := range c.outline.chains {
		c.arrangement.add(c.outline.points[chain.first:chain.end], 0)
	}
	if !c.node(noLimit) {
		return nil
	}
	return c.fill(positive)
}

// Valid reports whether polygons are valid together. Unlike [geom.Validate], it keeps its memory from call to call.
func (c *Cutter) Valid(polygons orb.MultiPolygon) bool {
	if len(polygons) == 0 {
		return true
	}
	c.check.Reset()
	var shape geom.Shape
	return c.check.Add(polygons) == nil && c.check.View(0, &shape).Flaw() == nil
}

// wholeShapes says which of two shapes make up a result just as they are.
type wholeShapes int8

const (
	neither wholeShapes = iota
	onlyFirst
	onlySecond
	both // they lie side by side, and touch in points at most
)

func (w wholeShapes) polygons(a, b *geom.Shape) orb.Geometry {
	switch w {
	case onlyFirst:
		return polygonsOf(a)
	case onlySecond:
		return polygonsOf(b)
	}
	return collect(polygonsOf(a), polygonsOf(b))
}

// trace makes the outline of the result, unless the result consists of whole shapes.
func (c *Cutter) trace(a, b *geom.Shape, op operation) wholeShapes {
	onA, onB := c.pollingSplitter().Split(a, b)
	if c.cancelled() {
		c.outline.reset()
		return neither
	}
	fromA := directionsIn(a, onA, op[0])
	fromB := directionsIn(b, onB, op[1])
	switch {
	case fromA.takesAll() && fromB.takesNone():
		return onlyFirst
	case fromB.takesAll() && fromA.takesNone():
		return onlySecond
	case fromA.takesAll() && fromB.takesAll() && op == union:
		return both
	}
	c.outline.reset()
	c.outline.pick(a, onA, op[0])
	c.outline.pick(b, onB, op[1])
	return neither
}

// directionSet has a bit for each direction in which some part of a boundary is taken.
type directionSet uint

// takesAll reports whether there is a boundary, and all of it is taken as it is.
func (s directionSet) takesAll() bool { return s == 1<<forward }

// takesNone reports whether no part of the boundary is taken.
func (s directionSet) takesNone() bool { return s&^(1<<omitted) == 0 }

// directionsIn returns the ways in which an operation takes the boundary of one of its shapes.
func directionsIn(shape *geom.Shape, stretches []geom.Stretch, directions [4]direction) (set directionSet) {
	listed := 0 // the rings that have stretches; the others lie wholly outside
	for i, s := range stretches {
		set |= 1 << directions[s.Side]
		if i == 0 || s.Path != stretches[i-1].Path {
			listed++
		}
	}
	if listed < shape.NumPaths() {
		set |= 1 << directions[geom.Outside]
	}
	return set
}

// pick adds the parts of a shape's boundary that an operation takes.
func (o *outline) pick(shape *geom.Shape, stretches []geom.Stretch, directions [4]direction) {
	vertices := shape.Vertices()
	next := 0 // the first ring that has not been dealt with
	// The rings from next up to one that has stretches have none, and so lie wholly outside.
	pickRingsBefore := func(path int) {
		if directions[geom.Outside] == forward {
			for ; next < path; next++ {
				first, end := shape.Path(next)
				o.add(vertices[first], vertices[first+1:end-1], vertices[end-1], forward)
			}
		}
		next = path + 1
	}
	for _, s := range stretches {
		pickRingsBefore(s.Path)
		if d := directions[s.Side]; d != omitted {
			o.add(s.From, vertices[s.Lo:s.Hi], s.To, d)
		}
	}
	pickRingsBefore(shape.NumPaths())
}
