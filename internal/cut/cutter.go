package cut

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// Cutter is the overlay engine behind [Apply], for shapes that are known to be valid. It keeps its memory
// from call to call, so it serves one goroutine at a time. The zero value is ready.
type Cutter struct {
	// Cancelled, if set, is polled during long work. Once it returns true, results must be discarded.
	Cancelled func() bool

	// Workers is how many goroutines one large union may use, if more than one. They all poll Cancelled.
	// The result does not depend on it.
	Workers int

	// Ground, if set, measures the widths of slivers, which are then in metres.
	Ground ground.Surface

	splitter    geom.Splitter
	outline     outline
	arrangement arrangement
	check       geom.Store // holds a traced result while it is validated
	crossings   []crossing // of the curves of Enclosed
}

// Intersect returns what a and b share in the lower of their dimensions, and the points where two lines meet.
// Its cost follows the number of edges that lie near both.
func (c *Cutter) Intersect(a, b *geom.Shape) orb.Geometry {
	if isCollection(a) || isCollection(b) {
		shared := c.intersectCollections(a, b)
		return shared.geometry()
	}
	if a.Dimension() > b.Dimension() {
		a, b = b, a
	}
	if a.Dimension() == geom.Areas {
		return c.combine(a, b, intersection)
	}
	if a.Dimension() == geom.Lines && b.Dimension() == geom.Lines {
		shared := parts{lines: c.keepLines(a, []*geom.Shape{b}, true)}
		shared.points = c.isolated()
		return shared.geometry()
	}
	return c.Clip(a, []*geom.Shape{b})
}

// PathsMet reports whether the paths of the two shapes that were cut last have a point in common.
func (c *Cutter) PathsMet() bool { return c.splitter.Met() }

// Measure returns the area, the length or the number of points of the intersection of a and b, without
// making it. The dimension is the lower of theirs, so crossings and the lower members of a collection may add nothing.
func (c *Cutter) Measure(a, b *geom.Shape) float64 {
	if isCollection(a) || isCollection(b) {
		return c.measureCollections(a, b)
	}
	if a.Dimension() > b.Dimension() {
		a, b = b, a
	}
	switch a.Dimension() {
	case geom.Areas:
		switch c.trace(a, b, intersection) {
		case onlyFirst:
			return a.Area()
		case onlySecond:
			return b.Area()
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
	others = membersOf(others)
	if isCollection(a) {
		kept := c.keepCollection(strataOf(a), others, covered)
		return kept.geometry()
	}
	switch a.Dimension() {
	case geom.Areas:
		return c.keepArea(a, others, covered)
	case geom.Lines:
		return geom.Simplest(c.keepLines(a, others, covered))
	}
	return geom.Simplest(c.keepPoints(a, others, covered))
}

// keepArea is keep for a polygonal shape.
func (c *Cutter) keepArea(a *geom.Shape, others []*geom.Shape, covered bool) orb.Geometry {
	overlapping, whollyCovered := c.overlapping(a, others)
	switch {
	case len(overlapping) == 0 && whollyCovered == covered:
		return polygonsOf(a)
	case len(overlapping) == 0:
		return nil
	case len(overlapping) == 1:
		return c.combine(a, overlapping[0], keeping(covered))
	}
	return c.keepByArrangement([]*geom.Shape{a}, a.Box(), overlapping, covered)
}

// NeedsWhole reports whether [Cutter.Subtract] and [Cutter.Clip] need the others whole. If not, a fragment with the edges
// in a's box does for each. They are needed for an arrangement, whose rounding depends on edges further away.
func (c *Cutter) NeedsWhole(a *geom.Shape, others []*geom.Shape) bool {
	if a.Dimension() != geom.Areas {
		return false
	}
	overlapping, _ := c.overlapping(a, membersOf(others))
	return len(overlapping) > 1
}

// keeping returns the operation that keeps what the second shape covers of the first, or what it does not.
func keeping(covered bool) operation {
	if covered {
		return intersection
	}
	return difference
}

// keepByArrangement is keep for the union of some areas, which lie in the box, and others that are all areas. One
// arrangement rounds once, where a chain of differences would round again and again.
func (c *Cutter) keepByArrangement(own []*geom.Shape, box geom.Box, others []*geom.Shape, covered bool) orb.Geometry {
	c.arrangement.reset()
	for _, a := range own {
		c.arrangement.addShape(a)
	}
	for _, other := range others {
		if c.cancelled() {
			return nil
		}
		c.arrangement.addSimplified(other, box)
	}
	c.arrangement.dropSharedEdges(opposite)
	if c.node(clipBudget) {
		return c.fill(func(w winding) bool { return w[0] > 0 && (w[1] > 0) == covered })
	}
	// The shapes cross each other too often for one arrangement.
	a := own[0]
	if len(own) > 1 {
		a = geom.ShapeOf(c.uniteAreas(own))
	}
	return c.combine(a, geom.ShapeOf(c.uniteAreas(others)), keeping(covered))
}

// overlapping returns the areas among the others whose interior meets that of a. If one of them covers all
// of a, it reports that and returns none.
func (c *Cutter) overlapping(a *geom.Shape, others []*geom.Shape) (areas []*geom.Shape, whollyCovered bool) {
	for _, other := range others {
		if c.cancelled() {
			return nil, false
		}
		if other.Dimension() != geom.Areas || !other.Box().Intersects(a.Box()) {
			continue
		}
		switch m := c.pollingSplitter().Relate(a, other); {
		case m.CoveredBy():
			return nil, true
		case m[geom.Interior][geom.Interior] != geom.Nothing:
			areas = append(areas, other)
		}
	}
	return areas, false
}
