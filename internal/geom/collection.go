package geom

import (
	"math"

	"github.com/paulmach/orb"
)

// A geometry collection stands for the union of its members. That union is never computed, because its crossings
// would be rounded, and a collection might then fail to cover its own members.
//
// A store holds the paths of all members as one shape, of the highest dimension among them. That serves every
// question about boxes, vertices and edges. Questions about interiors go to the members, which are ordinary shapes
// that the store keeps on the side. Where members meet, the higher dimension says where a point lies, as in the
// RelateNG of JTS: a border between two polygons is interior, and so is the end of a line inside a polygon.

// collection is what a store keeps on the side for a geometry collection.
type collection struct {
	given   orb.Collection // less its empty parts
	members []*Shape       // nil if the collection is as good as a multi-geometry
	tree    BoxTree        // a leaf for each member
	extents [3]Box         // of the members of each dimension
	lines   *Shape         // the member that has the lines, if there is one
}

// Members returns the shapes whose union a geometry collection stands for: its polygons, which may overlap, then
// all its lines as one shape, and all its points as one. It returns nil for any other shape, and for a collection
// that is just one member or a valid multipolygon. The caller must not change them.
func (s *Shape) Members() []*Shape {
	if s.collection == nil {
		return nil
	}
	return s.collection.members
}

// keepCollection notes that the shape last added, which is not empty, came from a collection.
func (s *Store) keepCollection(g orb.Collection) {
	var byDimension [3]orb.Collection
	c := &collection{given: copyMembers(g, &byDimension)}
	points, lines, areas := byDimension[Points], byDimension[Lines], byDimension[Areas]
	if count := len(points) + len(lines) + len(areas); count > 1 {
		members := areaMembers(areas)
		if len(members) > 1 || len(areas) < count {
			c.setMembers(append(members, flatten(lines), flatten(points)))
		}
	}
	if s.collections == nil {
		s.collections = map[int]*collection{}
	}
	s.collections[s.Len()-1] = c
}

// copyMembers returns a copy of a collection as a store gives it back. It also lists the members at any depth, as
// they were given, that are not empty.
func copyMembers(g orb.Collection, byDimension *[3]orb.Collection) (copied orb.Collection) {
	var store Store
	for _, member := range g {
		if nested, ok := member.(orb.Collection); ok {
			if nested = copyMembers(nested, byDimension); nested != nil {
				copied = append(copied, nested)
			}
			continue
		}
		store.Reset()
		if store.add(member) == nil && len(store.paths) > 0 {
			copied = append(copied, store.Geometry(0))
			dim := formOf(member).dimension()
			byDimension[dim] = append(byDimension[dim], member)
		}
	}
	return copied
}

// flatten returns the multi-geometry of some members of one dimension, which a store has accepted before.
func flatten(members orb.Collection) *Shape {
	store := &NewStores([]orb.Geometry{members})[0]
	if store.add(members) != nil {
		return new(Shape)
	}
	return store.View(0, new(Shape))
}

// areaMembers returns one shape for all the polygonal members if that is valid, and otherwise one for each.
func areaMembers(areas orb.Collection) []*Shape {
	if together := flatten(areas); len(areas) <= 1 || together.Flaw() == nil {
		return []*Shape{together}
	}
	boxes := make([]Box, len(areas))
	shapes := make([]*Shape, len(areas))
	for i := range areas {
		shapes[i] = flatten(areas[i : i+1])
		boxes[i] = shapes[i].Box()
	}
	members := make([]*Shape, len(areas))
	for leaf, i := range SpatialOrder(boxes) {
		members[leaf] = shapes[i]
	}
	return members
}

// setMembers takes in the shapes that are not empty.
func (c *collection) setMembers(shapes []*Shape) {
	c.extents = [3]Box{EmptyBox(), EmptyBox(), EmptyBox()}
	for _, s := range shapes {
		if s.Dimension() == Nothing {
			continue
		}
		c.members = append(c.members, s)
		c.extents[s.dim] = c.extents[s.dim].Union(s.Box())
		if s.dim == Lines {
			c.lines = s
		}
	}
	c.tree = NewBoxTree(len(c.members), func(i int) Box { return c.members[i].Box() })
}

// asCollection returns the collection of a shape, which for an ordinary one has just that member.
func (s *Shape) asCollection() *collection {
	if s.collection != nil {
		return s.collection
	}
	c := new(collection)
	c.setMembers([]*Shape{s})
	return c
}

// search calls visit with each member whose box meets the window, until it returns false.
func (c *collection) search(window Box, visit func(member *Shape) bool) bool {
	return c.tree.Search(window, func(i int) bool { return visit(c.members[i]) })
}

func (c *collection) flaw() *Flaw {
	for _, member := range c.members {
		if flaw := member.Flaw(); flaw != nil {
			return flaw
		}
	}
	return nil
}

func (c *collection) intersects(other *Shape) bool {
	return !c.search(other.Box(), func(member *Shape) bool { return !Intersects(member, other) })
}

func (c *collection) locate(p Point) Location {
	var bordering []*Shape // the polygons that have p on their boundary
	lower := Exterior      // where p lies among the lines, or else among the points
	inNoPolygon := c.search(p.Box(), func(member *Shape) bool {
		switch where := member.Locate(p); {
		case where == Exterior:
		case member.dim == Areas && where == Interior:
			return false
		case member.dim == Areas:
			bordering = append(bordering, member)
		case member.dim == Lines || lower == Exterior:
			lower = where
		}
		return true
	})
	switch {
	case !inNoPolygon, len(bordering) > 1 && surround(bordering, p):
		return Interior
	case len(bordering) > 0:
		return Boundary
	}
	return lower
}

// surround reports whether polygons that all have p on their boundary leave no gap around it. They leave none
// if each of their edges that leads away from p has a polygon on both its sides.
func surround(polygons []*Shape, p Point) bool {
	enclosed := func(end Point) bool {
		var around surroundings
		for _, polygon := range polygons {
			around.add(Areas, polygon.sideOf(Segment{p, end}))
		}
		return around.place() == inArea
	}
	for _, polygon := range polygons {
		all := polygon.EdgesAlong(Segment{p, p}, func(i int) bool {
			e := polygon.Edge(i)
			return !e.Covers(p) || (e.A == p || enclosed(e.A)) && (e.B == p || enclosed(e.B))
		})
		if !all {
			return false
		}
	}
	return true
}

// area returns that of the union of the polygons, as the sum of the trapezoids under the pieces of its boundary.
func (c *collection) area() float64 {
	if len(c.members) == 1 || c.members[1].dim != Areas {
		return c.members[0].Area()
	}
	w := edgeWalk{operands: [2]*collection{c, {}}}
	base := c.extents[Areas].MinY
	area := 0.0
	for _, member := range c.members {
		if member.dim != Areas {
			break
		}
		for _, i := range member.edges() {
			for _, p := range w.pieces(member, i) {
				if around := p.around[0]; around.place() == onBorder {
					from, to := p.from.at, p.to.at
					area += (from.X - to.X) * ((from.Y - base) + (to.Y - base)) / float64(around.rings)
				}
			}
		}
	}
	return math.Abs(area / 2)
}
