package geom

import "slices"

// NewFragment is an engine part, for shapes that are known only near each other. It returns a shape of some chains of
// another shape's edges, copied as they are, in the form that [Shape] describes. The chains of an area need not be
// closed, so the cover says which of the other operand's vertices lie in it. The fragment's box is widened to the
// given one.
//
// [Splitter] finds the true side of every stretch of two fragments if each has all the edges that meet the other's
// paths, and a box that covers the other's inner vertices. Without a cover, only the edges of a fragment may be searched.
func NewFragment(dim Dimension, chains [][]Point, box Box, cover Cover) *Shape {
	if len(chains) == 0 {
		return new(Shape)
	}
	store := Store{vertices: slices.Concat(chains...), paths: make([]path, len(chains))}
	end := 0
	for i, chain := range chains {
		end += len(chain)
		store.paths[i].end = uint32(end)
	}
	store.index(new(head))
	root := &store.boxes[len(store.boxes)-1]
	*root = root.Union(box)
	store.endShape(multiForm(dim))
	shape := store.View(0, new(Shape))
	if cover != nil {
		shape.Cover = fragmentCover{cover}
	}
	return shape
}

// fragmentCover marks a shape whose edges do not tell what it covers.
type fragmentCover struct{ Cover }

func (s *Shape) isFragment() bool {
	_, is := s.Cover.(fragmentCover)
	return is
}

// locateInFragment is Locate for an area whose rings may be open, so that a ray cannot count them.
func (s *Shape) locateInFragment(p Point) Location {
	switch {
	case s.edgeIn(p.Box()):
		return Boundary
	case s.Cover.Covers(p):
		return Interior
	}
	return Exterior
}
