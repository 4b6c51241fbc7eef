package overlay

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// operation says which stretches of the first and of the second shape bound the result, by their side.
type operation [2][4]direction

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

// combine overlays two polygonal shapes. The outline that it traces is exact but for its crossings.
// Nearly always it is still valid with those rounded; if not, it goes through an arrangement of its own.
func (c *Cutter) combine(a, b *geom.Shape, op operation) orb.Geometry {
	if unchanged := c.trace(a, b, op); unchanged != nil {
		return whole(unchanged)
	}
	if polygons, ok := c.outline.polygons(); ok && c.valid(polygons) {
		return single(polygons)
	}
	c.arrangement.reset()
	for _, chain := range c.outline.chains {
		c.arrangement.add(c.outline.points[chain.first:chain.end], 0)
	}
	c.node(tireless)
	return c.fill(positive)
}

func (c *Cutter) valid(polygons orb.MultiPolygon) bool {
	if len(polygons) == 0 {
		return true
	}
	c.check.Reset()
	var shape geom.Shape
	return c.check.Add(polygons) == nil && c.check.View(0, &shape).Flaw() == nil
}

// trace makes the outline of the result, unless the result is one of the shapes, which it then returns.
func (c *Cutter) trace(a, b *geom.Shape, op operation) (unchanged *geom.Shape) {
	onA, onB := c.splitter.Split(a, b)
	switch fromA, fromB := directionsIn(a, onA, op[0]), directionsIn(b, onB, op[1]); {
	case fromA == 1<<forward && fromB&^(1<<omitted) == 0:
		return a
	case fromB == 1<<forward && fromA&^(1<<omitted) == 0:
		return b
	}
	c.outline.reset()
	c.outline.pick(a, onA, op[0])
	c.outline.pick(b, onB, op[1])
	return nil
}

// directionsIn returns a bit for each way in which some part of a shape's boundary is taken.
func directionsIn(shape *geom.Shape, stretches []geom.Stretch, directions [4]direction) (set uint) {
	listed := 0
	for i, s := range stretches {
		if set |= 1 << directions[s.Side]; i == 0 || s.Path != stretches[i-1].Path {
			listed++
		}
	}
	if listed < shape.NumPaths() {
		set |= 1 << directions[geom.Outside]
	}
	return set
}

func (o *outline) pick(shape *geom.Shape, stretches []geom.Stretch, directions [4]direction) {
	vertices, path := shape.Vertices(), 0
	unlistedUpTo := func(end int) {
		for ; path < end && directions[geom.Outside] == forward; path++ {
			first, end := shape.Path(path)
			o.add(vertices[first], vertices[first+1:end-1], vertices[end-1], forward)
		}
		path = end + 1
	}
	for _, s := range stretches {
		unlistedUpTo(s.Path)
		if d := directions[s.Side]; d != omitted {
			o.add(s.From, vertices[s.Lo:s.Hi], s.To, d)
		}
	}
	unlistedUpTo(shape.NumPaths())
}
