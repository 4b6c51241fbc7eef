package overlay

import (
	"errors"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// Repair returns a valid geometry for g, and g itself if it is valid. It fails, with a [*geom.Flaw],
// only for a coordinate that is not finite.
//
// Each ring is closed, and stands for the points that it winds around an odd number of times. Holes
// are taken from their shell, a hole that misses its shell becomes a polygon, and polygons that overlap
// are united. Rings without area go, and a line without length becomes a point. Where dimensions are
// mixed, only the highest stays, even if each member of the collection is valid.
func Repair(g orb.Geometry) (orb.Geometry, error) {
	shape, err := geom.NewShape(g)
	flaw, isFlaw := errors.AsType[*geom.Flaw](err)
	mixed := isFlaw && flaw.Reason == geom.MixedCollection
	if err != nil && !mixed {
		return nil, err
	}
	if err == nil && shape.Flaw() == nil {
		return g, nil
	}
	var p parts
	p.add(g)
	var (
		c      Cutter
		pieces []*geom.Shape
	)
	for _, polygon := range p.polygons {
		pieces = append(pieces, c.repairPolygon(polygon)...)
	}
	pieces = slices.DeleteFunc(pieces, func(s *geom.Shape) bool { return s.NumPaths() == 0 })
	if area := c.uniteAreas(pieces); area != nil {
		return area, nil
	}
	var lines orb.MultiLineString
	for _, line := range p.lines {
		if shapeOf(line).Dimension() == geom.Lines {
			lines = append(lines, line)
		} else if len(line) > 0 {
			p.points = append(p.points, line[0])
		}
	}
	if len(lines) > 0 {
		return single(lines), nil
	}
	return single(p.points), nil
}

// repairPolygon returns valid shapes whose union stands for the polygon.
func (c *Cutter) repairPolygon(polygon orb.Polygon) (pieces []*geom.Shape) {
	if shape := shapeOf(polygon); shape.Flaw() == nil {
		return []*geom.Shape{shape}
	}
	shell := c.repairRing(polygon[0])
	var holes []*geom.Shape
	for _, ring := range polygon[1:] {
		hole := c.repairRing(ring)
		if c.splitter.Relate(shell, hole)[geom.Interior][geom.Interior] == geom.Nothing {
			pieces = append(pieces, hole)
		} else {
			holes = append(holes, hole)
		}
	}
	return append(pieces, shapeOf(c.Subtract(shell, holes)))
}

// repairRing returns the area that a ring encloses by the even-odd rule.
func (c *Cutter) repairRing(ring orb.Ring) *geom.Shape {
	shape := shapeOf(ring)
	if shape.Flaw() == nil {
		return shape
	}
	c.arrangement.reset()
	c.arrangement.addShape(shape)
	c.node(noLimit)
	return shapeOf(c.fill(func(w winding) bool { return w[0]%2 != 0 }))
}
