package cut

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A geometry collection stands for the union of its members: its polygons, its lines where they lie in no polygon,
// and its points where they lie in neither. Each of these three is overlaid as a geometry of its own would be, so
// a result may mix dimensions too. The union is not made first. It would round the members' crossings, and the edges
// that end there would then no longer lie along the edges of the other operand.

// strata is shapes by their dimension. None is a collection, and none is empty.
type strata [3][]*geom.Shape

func strataOf(shapes ...*geom.Shape) (s strata) {
	for _, shape := range membersOf(shapes) {
		if dim := shape.Dimension(); dim != geom.Nothing {
			s[dim] = append(s[dim], shape)
		}
	}
	return s
}

// above returns the shapes of a higher dimension than dim.
func (s *strata) above(dim geom.Dimension) []*geom.Shape { return slices.Concat(s[dim+1:]...) }

func isCollection(s *geom.Shape) bool { return s.Members() != nil }

// membersOf returns the shapes, with each collection replaced by its members.
func membersOf(shapes []*geom.Shape) []*geom.Shape {
	if !slices.ContainsFunc(shapes, isCollection) {
		return shapes
	}
	var members []*geom.Shape
	for _, s := range shapes {
		if isCollection(s) {
			members = append(members, s.Members()...)
		} else {
			members = append(members, s)
		}
	}
	return members
}

// keepCollection is keep for a collection. None of the others is one.
func (c *Cutter) keepCollection(own strata, others []*geom.Shape, covered bool) (kept parts) {
	kept.add(c.keepPolygons(own[geom.Areas], others, covered))
	kept.lines = c.keepOwnLines(own, others, covered)
	kept.points = c.keepOwnPoints(own, others, covered)
	return kept
}

// intersectCollections is Intersect where either shape is a collection: what a has in b, and then the lines and
// points of b that lie in a higher member of a, and the points where their lines meet.
func (c *Cutter) intersectCollections(a, b *geom.Shape) parts {
	first, second := strataOf(a), strataOf(b)
	shared := c.keepCollection(first, second.above(geom.Nothing), true)
	shared.lines = append(shared.lines, c.keepOwnLines(second, first.above(geom.Lines), true)...)
	shared.points = append(shared.points, c.keepOwnPoints(second, first.above(geom.Points), true)...)
	if len(first[geom.Lines]) > 0 && len(second[geom.Lines]) > 0 {
		crossings := geom.ShapeOf(c.Shared(first[geom.Lines][0], second[geom.Lines][0], geom.Points))
		shared.points = append(shared.points, c.keepPoints(crossings, slices.Concat(first[geom.Areas], second[geom.Areas]), false)...)
	}
	return shared
}

// measureCollections is Measure where either shape is a collection.
func (c *Cutter) measureCollections(a, b *geom.Shape) float64 {
	shared := c.intersectCollections(a, b)
	switch min(a.Dimension(), b.Dimension()) {
	case geom.Areas:
		return geom.ShapeOf(shared.polygons).Area()
	case geom.Lines:
		return geom.ShapeOf(shared.lines).Length()
	}
	return float64(len(shared.points))
}

// keepPolygons is keepArea for the union of polygons that may overlap.
func (c *Cutter) keepPolygons(polygons, others []*geom.Shape, covered bool) orb.Geometry {
	if len(polygons) == 1 {
		return c.keepArea(polygons[0], others, covered)
	}
	// Only the polygons of which something is kept take part.
	var kept []*geom.Shape
	box := geom.EmptyBox()
	for _, polygon := range polygons {
		overlapping, whollyCovered := c.overlapping(polygon, others)
		if len(overlapping) > 0 || whollyCovered == covered {
			kept = append(kept, polygon)
			box = box.Union(polygon.Box())
		}
	}
	others = areasMeeting(others, box)
	switch {
	case len(kept) == 0:
		return nil
	case len(kept) == 1:
		return c.keepArea(kept[0], others, covered)
	case len(others) == 0:
		return c.uniteAreas(kept)
	}
	return c.keepByArrangement(kept, box, others, covered)
}

// areasMeeting returns the polygonal shapes whose boxes meet a box.
func areasMeeting(shapes []*geom.Shape, box geom.Box) (areas []*geom.Shape) {
	for _, s := range shapes {
		if s.Dimension() == geom.Areas && s.Box().Intersects(box) {
			areas = append(areas, s)
		}
	}
	return areas
}

// keepOwnLines is keepLines for the lines of a collection that lie in none of its polygons, each stretch once.
func (c *Cutter) keepOwnLines(own strata, others []*geom.Shape, covered bool) orb.MultiLineString {
	if len(own[geom.Lines]) == 0 {
		return nil
	}
	lines := own[geom.Lines][0] // a shape has its lines in one member
	if covered {
		lines = geom.ShapeOf(edgesOf(lines, c.coveredIntervals(lines, others))) // so that the cost follows the result
	}
	if lines.Dimension() != geom.Lines {
		return nil
	}
	lines = geom.ShapeOf(c.uniteLines([]*geom.Shape{lines}))
	dropped := c.coveredIntervals(lines, others)
	if covered {
		dropped = gaps(lines, dropped)
	}
	dropped = append(dropped, c.coveredIntervals(lines, own[geom.Areas])...)
	return piecesOf(lines, gaps(lines, c.mergeIntervals(lines, dropped)))
}

// edgesOf returns the whole edges that some merged intervals lie on, each once.
func edgesOf(lines *geom.Shape, intervals []interval) (chains orb.MultiLineString) {
	vertices := lines.Vertices()
	last := -1 // the vertex at which the last chain ends
	for _, s := range intervals {
		if s.from == s.to {
			continue
		}
		if s.from.edge > last {
			last = s.from.edge
			chains = append(chains, orb.LineString{vertices[last].Orb()})
		}
		end := s.to.edge
		if s.to.at != vertices[end] {
			end++
		}
		chains[len(chains)-1] = appendPoints(chains[len(chains)-1], vertices[last+1:end+1])
		last = end
	}
	return chains
}

// keepOwnPoints is keepPoints for the points of a collection that lie in none of its higher members, each once.
func (c *Cutter) keepOwnPoints(own strata, others []*geom.Shape, covered bool) orb.MultiPoint {
	var kept []*geom.Shape
	for _, points := range own[geom.Points] {
		kept = append(kept, geom.ShapeOf(c.keepPoints(points, others, covered)))
	}
	return c.unitePoints(withoutEmpty(kept), own.above(geom.Points))
}

// symmetricRest returns what only one of two shapes has, where they are not both plain areas.
func (c *Cutter) symmetricRest(a, b *geom.Shape) orb.Geometry {
	var first, second parts
	first.add(c.Subtract(a, []*geom.Shape{b}))
	second.add(c.Subtract(b, []*geom.Shape{a}))
	// The two rests may share a border.
	area := c.uniteAreas(withoutEmpty([]*geom.Shape{geom.ShapeOf(first.polygons), geom.ShapeOf(second.polygons)}))
	return collect(area, first.lines, second.lines, first.points, second.points)
}

// repairCollection returns an invalid collection with each of its members repaired, less those of which nothing is left.
func (c *Cutter) repairCollection(members orb.Collection) (orb.Geometry, error) {
	var repaired orb.Collection
	for _, member := range members {
		valid, err := c.Repair(member)
		if err != nil {
			return nil, err
		}
		if valid != nil {
			repaired = append(repaired, valid)
		}
	}
	if repaired == nil {
		return nil, nil
	}
	return repaired, nil
}
