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

// LooseEdges returns the edges of polygonal shapes that are more often there than their reverse, and by how many times.
func (c *Cutter) LooseEdges(shapes []*geom.Shape) map[geom.Segment]int {
	c.arrangeBorders(inSpatialOrder(shapes)) // which may miss a few pairs
	a := &c.arrangement
	loose := make(map[geom.Segment]int, a.numEdges())
	first := 0
	for _, end := range a.ends {
		path := geom.AsPoints(a.points[first:end])
		for i, p := range path[1:] {
			switch reverse := (geom.Segment{A: p, B: path[i]}); loose[reverse] {
			case 0:
				loose[geom.Segment{A: path[i], B: p}]++
			case 1:
				delete(loose, reverse)
			default:
				loose[reverse]--
			}
		}
		first = end
	}
	return loose
}
