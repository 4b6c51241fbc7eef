package cut

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A union is made one dimension at a time: areas (unionareas.go), then the lines outside them
// (unionlines.go), then the points outside both.

// Unite returns the union of the shapes. Lines are not cut where they cross each other.
func (c *Cutter) Unite(shapes []*geom.Shape) orb.Geometry {
	union := c.unite(shapes)
	return union.geometry()
}

// Dissolve is [Cutter.Unite] with a tidier result. Lines are joined where just two of them end. Holes that
// are narrower than minWidth are filled, and then such polygons are dropped, as by [DropSlivers]. It also
// returns the number of those holes and polygons.
func (c *Cutter) Dissolve(shapes []*geom.Shape, minWidth float64) (g orb.Geometry, slivers int) {
	union := c.unite(shapes)
	union.lines = c.joinLines(union.lines)
	if minWidth <= 0 || c.cancelled() {
		return union.geometry(), 0
	}
	var filled int
	union.polygons, filled = c.fillSliverHoles(union.polygons, minWidth)
	g, dropped := c.DropSlivers(union.geometry(), minWidth)
	return g, filled + dropped
}

func (c *Cutter) unite(shapes []*geom.Shape) (union parts) {
	byDimension := strataOf(shapes...)
	points, lines, areas := byDimension[geom.Points], byDimension[geom.Lines], byDimension[geom.Areas]
	union.add(c.uniteAreas(areas))
	union.lines = c.uniteLines(lines)

	// Lines and points are tested against the areas as they were given, since their union is rounded.
	higher := areas
	if len(union.lines) > 0 && len(areas)+len(points) > 0 {
		network := geom.ShapeOf(union.lines)
		union.lines = c.keepLines(network, areas, false)
		higher = append(higher, network)
	}
	union.points = c.unitePoints(points, higher)
	return union
}

// unitePoints returns each point that none of the higher shapes covers, once, in the order given.
func (c *Cutter) unitePoints(shapes, higher []*geom.Shape) (points orb.MultiPoint) {
	if len(shapes) == 0 {
		return nil
	}
	higher = inSpatialOrder(higher)
	tree := geom.NewBoxTree(len(higher), func(i int) geom.Box { return higher[i].Box() })
	seen := map[geom.Point]bool{}
	for _, s := range shapes {
		for _, path := range s.Paths() {
			if c.cancelled() {
				return nil
			}
			p := path[0]
			if !seen[p] && tree.Search(p.Box(), func(i int) bool { return !higher[i].Covers(p) }) {
				points = append(points, p.Orb())
			}
			seen[p] = true
		}
	}
	return points
}

// inSpatialOrder returns the shapes that are not empty, so ordered that neighbours in the plane come together.
func inSpatialOrder(shapes []*geom.Shape) []*geom.Shape {
	boxes := make([]geom.Box, len(shapes))
	for i, s := range shapes {
		boxes[i] = s.Box()
	}
	sorted := make([]*geom.Shape, 0, len(shapes))
	for _, i := range geom.SpatialOrder(boxes) {
		sorted = append(sorted, shapes[i])
	}
	return sorted
}
