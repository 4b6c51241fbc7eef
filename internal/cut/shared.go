package cut

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Shared returns one dimension of all that a and b have in common: the areas, the lines that lie in or around none of
// those, or the points that lie in neither.
func (c *Cutter) Shared(a, b *geom.Shape, dim geom.Dimension) orb.Geometry {
	if a.Dimension() > b.Dimension() {
		a, b = b, a
	}
	switch {
	case dim > a.Dimension():
		return nil
	case dim != geom.Areas && (isCollection(a) || isCollection(b)):
		return only(c.sharedByMembers(a, b, dim), dim)
	case dim == a.Dimension():
		return only(c.Intersect(a, b), dim)
	case dim == geom.Lines:
		return geom.Simplest(c.border(a, b))
	}
	c.pollingSplitter().Split(a, b)
	return geom.Simplest(c.isolated())
}

// isolated returns the points in which alone the shapes meet that were split last.
func (c *Cutter) isolated() orb.MultiPoint { return geom.AsOrbPoints(c.splitter.Isolated()) }

// border returns the lines that have one of two polygonal shapes on each side, and a on their left.
func (c *Cutter) border(a, b *geom.Shape) orb.MultiLineString {
	stretches, _ := c.pollingSplitter().Split(a, b)
	var intervals []interval
	for _, s := range stretches {
		if s.Side == geom.Against {
			intervals = append(intervals, intervalOf(a, s))
		}
	}
	return c.joinLines(piecesOf(a, intervals)) // a border may pass the start of its ring
}

// sharedByMembers returns the union of what the members of a and b share, of some dimension or above.
func (c *Cutter) sharedByMembers(a, b *geom.Shape, lowest geom.Dimension) orb.Geometry {
	others := membersOf([]*geom.Shape{b})
	tree := geom.NewBoxTree(len(others), func(i int) geom.Box { return others[i].Box() })
	var shared []*geom.Shape
	for _, member := range membersOf([]*geom.Shape{a}) {
		tree.Search(member.Box(), func(i int) bool {
			for dim := lowest; dim <= geom.Areas; dim++ {
				shared = append(shared, geom.ShapeOf(c.Shared(member, others[i], dim)))
			}
			return !c.cancelled()
		})
	}
	return c.Unite(shared)
}

// only returns the parts of g that have one dimension.
func only(g orb.Geometry, dim geom.Dimension) orb.Geometry {
	var p parts
	p.add(g)
	return [...]orb.Geometry{geom.Simplest(p.points), geom.Simplest(p.lines), geom.Simplest(p.polygons)}[dim]
}
