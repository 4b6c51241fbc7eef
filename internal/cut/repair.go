package cut

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Repair returns a valid geometry for g, and g itself if it is valid. It fails, with a [*geom.Flaw],
// only for a coordinate that is not finite.
//
// Each ring is closed, and stands for the points that it winds around an odd number of times. A ring or
// a loop that is given again counts once. Which rings of a polygon are shells and which are holes follows
// from how they nest, whatever their order; a hole that crosses its shell is taken from it. Polygons that
// overlap are united. Rings without area go, and a line without length becomes a point. A collection is
// repaired member by member.
func Repair(g orb.Geometry) (orb.Geometry, error) { return new(Cutter).Repair(g) }

// Repair is the function [Repair], but can be cancelled.
func (c *Cutter) Repair(g orb.Geometry) (orb.Geometry, error) {
	shape, err := geom.NewShape(g)
	if err != nil {
		return nil, err
	}
	if shape.Flaw() == nil {
		return g, nil
	}
	if members, ok := g.(orb.Collection); ok {
		return c.repairCollection(members)
	}
	var p parts
	p.add(g)
	if area := c.repairPolygons(p.polygons); area != nil {
		return area, nil
	}
	var lines orb.MultiLineString
	for _, line := range p.lines {
		if geom.ShapeOf(line).Dimension() == geom.Lines {
			lines = append(lines, line)
		} else if len(line) > 0 {
			p.points = append(p.points, line[0])
		}
	}
	if len(lines) > 0 {
		return geom.Simplest(lines), nil
	}
	return geom.Simplest(p.points), nil
}

// repairPolygons returns the valid area that some polygons stand for.
func (c *Cutter) repairPolygons(polygons orb.MultiPolygon) orb.Geometry {
	var pieces, strays []*geom.Shape
	for _, polygon := range polygons {
		if c.cancelled() {
			return nil
		}
		if shape := geom.ShapeOf(polygon); shape.Flaw() == nil {
			pieces = append(pieces, shape)
			continue
		}
		own, stray := c.assemble(c.patches(polygon))
		pieces = append(pieces, own...)
		strays = append(strays, stray...)
	}
	area := c.uniteAreas(withoutEmpty(pieces))
	if len(strays) == 0 {
		return area
	}

	// A hole that misses its own polygon may have been meant for another. If not, it is land.
	land := geom.ShapeOf(area)
	var holes, islands []*geom.Shape
	for _, stray := range strays {
		if c.cancelled() {
			return nil
		}
		if m := c.pollingSplitter().Relate(stray, land); m.CoveredBy() && m[geom.Boundary][geom.Boundary] < geom.Lines {
			holes = append(holes, stray)
		} else {
			islands = append(islands, stray)
		}
	}
	if len(holes) > 0 {
		land = geom.ShapeOf(c.Subtract(land, holes))
	}
	return c.uniteAreas(withoutEmpty(append(islands, land)))
}

func withoutEmpty(shapes []*geom.Shape) []*geom.Shape {
	return slices.DeleteFunc(shapes, func(s *geom.Shape) bool { return s.NumPaths() == 0 })
}
