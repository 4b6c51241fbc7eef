package cut

// In a coverage, nearly every edge has its reverse in a neighbour. The others are loose: they bound the coverage, its
// gaps or its overlaps. Edges that cancel change no winding number, so the loose ones alone tell how many shapes cover each
// place, and it takes only them to find every fault.

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A Survey is where some polygonal shapes are no tiling. If it has no overlaps and no splits, then exactly no two overlap.
type Survey struct {
	Overlaps []orb.Polygon // what several cover
	Gaps     []orb.Polygon // what they enclose, and none covers
	Splits   []geom.Point  // where a loose edge is crossed or touched between its ends
}

// Survey finds the faults among polygonal shapes.
func (c *Cutter) Survey(shapes []*geom.Shape) (s Survey) {
	c.arrangeBorders(inSpatialOrder(shapes))
	if len(c.arrangement.points) == 0 {
		return s
	}
	c.arrangement.onSplit = func(at geom.Point) { s.Splits = append(s.Splits, at) }
	for _, f := range c.faces() {
		if f.winding == 0 {
			s.Gaps = append(s.Gaps, f.polygon)
		} else if f.winding > 1 {
			s.Overlaps = append(s.Overlaps, f.polygon)
		}
	}
	c.arrangement = arrangement{}
	slices.SortFunc(s.Splits, geom.Point.Compare)
	s.Splits = slices.Compact(s.Splits)
	return s
}

// Loose is the edges of some polygonal shapes that are more often there than their reverse.
type Loose struct {
	Ends    geom.PointSet    // of those edges, and perhaps a few other vertices
	surplus map[uint64]int32 // by the key of an edge: how often it is there, less how often its reverse is
}

// LooseEdges returns those of some polygonal shapes.
func (c *Cutter) LooseEdges(shapes []*geom.Shape) *Loose {
	c.arrangeBorders(inSpatialOrder(shapes)) // which may miss a few pairs
	a := &c.arrangement
	l := &Loose{geom.NewPointSet(len(a.points)), make(map[uint64]int32, a.numEdges())}
	first := 0
	for _, end := range a.ends {
		path := geom.AsPoints(a.points[first:end])
		for i, p := range path[1:] {
			key, sign := keyOf(l.Ends.Add(path[i]), l.Ends.Add(p))
			l.surplus[key] += sign
		}
		first = end
	}
	return l
}

// keyOf returns one key for the edge between two numbered points and for its reverse, and 1 or -1 to tell them apart.
func keyOf(from, to int32) (key uint64, sign int32) {
	if from > to {
		return uint64(to)<<32 | uint64(from), -1
	}
	return uint64(from)<<32 | uint64(to), 1
}

// Has reports whether an edge is loose.
func (l *Loose) Has(e geom.Segment) bool {
	from, ok := l.Ends.Find(e.A)
	if !ok {
		return false
	}
	to, ok := l.Ends.Find(e.B)
	key, sign := keyOf(from, to)
	return ok && sign*l.surplus[key] > 0
}
