package overlay

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// Cutter overlays shapes that are known to be valid. It keeps its memory from call to call, so it
// serves one goroutine at a time. The zero value is ready.
type Cutter struct {
	// Cancelled, if set, is asked now and then during long work. Once it says yes, results mean nothing.
	Cancelled func() bool

	splitter    geom.Splitter
	outline     outline
	arrangement arrangement
	check       geom.Store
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

// Subtract returns what of a lies in none of the others.
func (c *Cutter) Subtract(a *geom.Shape, others []*geom.Shape) orb.Geometry {
	return c.keep(a, others, false)
}

// Clip returns what of a lies in any of the others, as far as it has the dimension of a.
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

func (c *Cutter) keepArea(a *geom.Shape, others []*geom.Shape, covered bool) orb.Geometry {
	cutting, hidden := c.cutting(a, others)
	op := difference
	if covered {
		op = intersection
	}
	switch {
	case len(cutting) == 0 && hidden == covered:
		return whole(a)
	case len(cutting) == 0:
		return nil
	case len(cutting) == 1:
		return c.combine(a, cutting[0], op)
	}
	// One arrangement rounds once, where a chain of differences would round again and again.
	c.arrangement.reset()
	c.arrangement.addShape(a)
	for _, other := range cutting {
		c.arrangement.addSketch(other, a.Box())
	}
	if c.arrangement.dropReverses(); c.node(patient) {
		return c.fill(func(w winding) bool { return w[0] > 0 && (w[1] > 0) == covered })
	}
	return c.combine(a, shapeOf(c.uniteAreas(cutting)), op)
}

// cutting returns the others whose interior meets that of a, or none if one of them hides all of a.
func (c *Cutter) cutting(a *geom.Shape, others []*geom.Shape) (cutting []*geom.Shape, hidden bool) {
	for _, other := range others {
		if other.Dimension() != geom.Areas {
			continue
		}
		switch m := c.splitter.Relate(a, other); {
		case m.CoveredBy():
			return nil, true
		case m[geom.Interior][geom.Interior] != geom.Nothing:
			cutting = append(cutting, other)
		}
	}
	return cutting, false
}

// Unite returns the union of the shapes. Lines are not cut where they cross each other.
func (c *Cutter) Unite(shapes []*geom.Shape) orb.Geometry {
	areas := slices.DeleteFunc(slices.Clone(shapes), func(s *geom.Shape) bool { return s.Dimension() != geom.Areas })
	parts := []orb.Geometry{c.uniteAreas(areas)}
	if len(areas) == len(shapes) {
		return parts[0]
	}
	// A line or point counts where no shape of a higher dimension has it, and no earlier one of its own.
	order := spatialOrder(shapes)
	tree := geom.NewBoxTree(len(order), func(i int) geom.Box { return shapes[order[i]].Box() })
	var before []*geom.Shape
	for i, s := range shapes {
		if s.Dimension() == geom.Areas {
			continue
		}
		before = before[:0]
		tree.Search(s.Box(), func(leaf int) bool {
			if j := int(order[leaf]); shapes[j].Dimension() > s.Dimension() || shapes[j].Dimension() == s.Dimension() && j < i {
				before = append(before, shapes[j])
			}
			return true
		})
		parts = append(parts, c.Subtract(s, before))
	}
	return collect(parts...)
}

func (c *Cutter) uniteAreas(shapes []*geom.Shape) orb.Geometry {
	if len(shapes) <= 2 {
		return c.uniteByHalves(shapes)
	}
	c.arrangement.reset()
	sorted := make([]*geom.Shape, 0, len(shapes)) // so that edges soon meet their reverses
	for _, i := range spatialOrder(shapes) {
		sorted = append(sorted, shapes[i])
		c.arrangement.addShape(shapes[i])
	}
	if c.arrangement.dropReverses(); c.node(impatient) {
		return c.fill(positive)
	}
	return c.uniteByHalves(sorted)
}

// uniteByHalves suits a heap of shapes: most of their crossings lie deep inside it, and are never made.
func (c *Cutter) uniteByHalves(shapes []*geom.Shape) orb.Geometry {
	switch {
	case len(shapes) == 0 || c.cancelled():
		return nil
	case len(shapes) == 1:
		return whole(shapes[0])
	}
	united := func(half []*geom.Shape) *geom.Shape {
		if len(half) == 1 {
			return half[0]
		}
		return shapeOf(c.uniteByHalves(half))
	}
	return c.combine(united(shapes[:len(shapes)/2]), united(shapes[len(shapes)/2:]), union)
}

func (c *Cutter) cancelled() bool { return c.Cancelled != nil && c.Cancelled() }

func spatialOrder(shapes []*geom.Shape) []uint32 {
	boxes := make([]geom.Box, len(shapes))
	for i, s := range shapes {
		boxes[i] = s.Box()
	}
	return geom.SpatialOrder(boxes)
}
