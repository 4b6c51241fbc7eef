package overlay

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// Cutter is the overlay engine behind [Apply], for shapes that are known to be valid. It keeps its memory
// from call to call, so it serves one goroutine at a time. The zero value is ready.
type Cutter struct {
	// Cancelled, if set, is polled during long work. Once it returns true, results must be discarded.
	Cancelled func() bool

	splitter    geom.Splitter
	outline     outline
	arrangement arrangement
	check       geom.Store // holds a traced result while it is validated
}

// Intersect returns what a and b share. Its cost follows the number of edges that lie near both.
func (c *Cutter) Intersect(a, b *geom.Shape) orb.Geometry {
	if a.Dimension() > b.Dimension() {
		a, b = b, a
	}
	if a.Dimension() == geom.Areas {
		return c.combine(a, b, intersection)
	}
	return c.Clip(a, []*geom.Shape{b})
}

// Measure returns the area, the length or the number of points of the intersection of a and b, without
// making it. The dimension is that of [Cutter.Intersect].
func (c *Cutter) Measure(a, b *geom.Shape) float64 {
	if a.Dimension() > b.Dimension() {
		a, b = b, a
	}
	switch a.Dimension() {
	case geom.Areas:
		if unchanged := c.trace(a, b, intersection); unchanged != nil {
			return unchanged.Area()
		}
		return c.outline.area()
	case geom.Lines:
		return c.sharedLength(a, b)
	}
	return float64(len(c.keepPoints(a, []*geom.Shape{b}, true)))
}

// Subtract returns the part of a that lies in none of the others.
func (c *Cutter) Subtract(a *geom.Shape, others []*geom.Shape) orb.Geometry {
	return c.keep(a, others, false)
}

// Clip returns the part of a that lies in any of the others, leaving out pieces of a lower dimension than a.
func (c *Cutter) Clip(a *geom.Shape, others []*geom.Shape) orb.Geometry {
	return c.keep(a, others, true)
}

// keep returns the part of a that the others cover, or the part that they do not.
func (c *Cutter) keep(a *geom.Shape, others []*geom.Shape, covered bool) orb.Geometry {
	switch a.Dimension() {
	case geom.Areas:
		return c.keepArea(a, others, covered)
	case geom.Lines:
		return single(c.keepLines(a, others, covered))
	}
	return single(c.keepPoints(a, others, covered))
}

// keepArea is keep for a polygonal shape.
func (c *Cutter) keepArea(a *geom.Shape, others []*geom.Shape, covered bool) orb.Geometry {
	overlapping, whollyCovered := c.overlapping(a, others)
	op := difference
	if covered {
		op = intersection
	}
	switch {
	case len(overlapping) == 0 && whollyCovered == covered:
		return polygonsOf(a)
	case len(overlapping) == 0:
		return nil
	case len(overlapping) == 1:
		return c.combine(a, overlapping[0], op)
	}
	// One arrangement rounds once, where a chain of differences would round again and again.
	c.arrangement.reset()
	c.arrangement.addShape(a)
	for _, other := range overlapping {
		c.arrangement.addSimplified(other, a.Box())
	}
	c.arrangement.dropSharedEdges()
	if c.node(clipBudget) {
		return c.fill(func(w winding) bool { return w[0] > 0 && (w[1] > 0) == covered })
	}
	// The others cross each other too often for one arrangement.
	return c.combine(a, shapeOf(c.uniteAreas(overlapping)), op)
}

// overlapping returns the areas among the others whose interior meets that of a. If one of them covers all
// of a, it reports that and returns none.
func (c *Cutter) overlapping(a *geom.Shape, others []*geom.Shape) (areas []*geom.Shape, whollyCovered bool) {
	for _, other := range others {
		if other.Dimension() != geom.Areas {
			continue
		}
		switch m := c.splitter.Relate(a, other); {
		case m.CoveredBy():
			return nil, true
		case m[geom.Interior][geom.Interior] != geom.Nothing:
			areas = append(areas, other)
		}
	}
	return areas, false
}

// Unite returns the union of the shapes. Lines are not cut where they cross each other.
func (c *Cutter) Unite(shapes []*geom.Shape) orb.Geometry {
	areas := slices.DeleteFunc(slices.Clone(shapes), func(s *geom.Shape) bool { return s.Dimension() != geom.Areas })
	parts := []orb.Geometry{c.uniteAreas(areas)}
	if len(areas) == len(shapes) {
		return parts[0]
	}
	// From each line or point, subtract the shapes of a higher dimension and the earlier ones of its own.
	order := spatialOrder(shapes)
	tree := geom.NewBoxTree(len(order), func(i int) geom.Box { return shapes[order[i]].Box() })
	var before []*geom.Shape
	for i, s := range shapes {
		if s.Dimension() == geom.Areas {
			continue
		}
		before = before[:0]
		tree.Search(s.Box(), func(leaf int) bool {
			j := int(order[leaf])
			higher := shapes[j].Dimension() > s.Dimension()
			earlier := shapes[j].Dimension() == s.Dimension() && j < i
			if higher || earlier {
				before = append(before, shapes[j])
			}
			return true
		})
		parts = append(parts, c.Subtract(s, before))
	}
	return collect(parts...)
}

// uniteAreas returns the union of polygonal shapes. It tries one arrangement, which suits shapes that
// mostly share borders, and turns to a cascaded union if they cross too often.
func (c *Cutter) uniteAreas(shapes []*geom.Shape) orb.Geometry {
	if len(shapes) <= 2 {
		return c.cascadedUnion(shapes)
	}
	c.arrangement.reset()
	// In spatial order the two copies of a shared edge come close together, as dropSharedEdges needs.
	sorted := make([]*geom.Shape, 0, len(shapes))
	for _, i := range spatialOrder(shapes) {
		sorted = append(sorted, shapes[i])
		c.arrangement.addShape(shapes[i])
	}
	c.arrangement.dropSharedEdges()
	if c.node(unionBudget) {
		return c.fill(positive)
	}
	return c.cascadedUnion(sorted)
}

// cascadedUnion unites each half of the shapes, and then the two results. That suits shapes that overlap
// heavily: most of their crossings lie deep inside the union, and are never computed.
func (c *Cutter) cascadedUnion(shapes []*geom.Shape) orb.Geometry {
	switch {
	case len(shapes) == 0 || c.cancelled():
		return nil
	case len(shapes) == 1:
		return polygonsOf(shapes[0])
	}
	united := func(half []*geom.Shape) *geom.Shape {
		if len(half) == 1 {
			return half[0]
		}
		return shapeOf(c.cascadedUnion(half))
	}
	middle := len(shapes) / 2
	return c.combine(united(shapes[:middle]), united(shapes[middle:]), union)
}

func (c *Cutter) cancelled() bool { return c.Cancelled != nil && c.Cancelled() }

func spatialOrder(shapes []*geom.Shape) []uint32 {
	boxes := make([]geom.Box, len(shapes))
	for i, s := range shapes {
		boxes[i] = s.Box()
	}
	return geom.SpatialOrder(boxes)
}
