package ground

// Where long edges slant side by side, their boxes all meet, and Gap tells nothing. Their trapezoids do, once degrees
// are turned into metres by the least scales that a short path can meet.

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
)

// SlantGap is [Ellipsoid.Gap] for two trapezoids. It is tighter if a is the smaller.
func (e Ellipsoid) SlantGap(a, b *slant.Bound, reach float64) float64 {
	own, other := boxOf(a), boxOf(b)
	gap := e.Gap(own, other, reach)
	if gap > reach || max(-other.MinY, other.MaxY) > 90 {
		return gap
	}
	// A path that is shorter than this guess stays in the window, where the scales are a little less.
	guess := a.SideGap(b, e.leastScales(own))
	if guess <= gap {
		return gap
	}
	window := e.Grow(own, guess)
	if Wraps(window, other) {
		return gap
	}
	return max(gap, a.SideGap(b, e.leastScales(window))-slack)
}

func boxOf(b *slant.Bound) geom.Box {
	least, greatest := b.Box()
	return geom.Box{MinX: least.X, MinY: least.Y, MaxX: greatest.X, MaxY: greatest.Y}
}

// leastScales returns lower bounds of the metres in a degree of longitude and of latitude, anywhere in a box. They are
// the start of the series of radii.
func (e Ellipsoid) leastScales(b geom.Box) slant.Point {
	highest := min(max(-b.MinY, b.MaxY), 90)
	lowest := min(max(b.MinY, -b.MaxY, 0), 90)
	sinHighest, sinLowest := sinBelow(highest*degree), sinBelow(lowest*degree)
	return slant.Point{
		X: degree * e.a * sinBelow((90-highest)*degree) * (1 + e.e2*sinHighest*sinHighest/2),
		Y: degree * e.leastRadius() * (1 + 3*e.e2*sinLowest*sinLowest/2),
	}
}

const (
	// Work is counted in steps that each take the gap between two boxes.
	bracketSteps = 4
	measureSteps = 64
	// stepsPerVertex is what an index by trapezoids costs. A search in it costs twice that, for each vertex of the query.
	stepsPerVertex = 256
	// A shape is small if the other has so many times its vertices.
	smallRatio = 16
)

// run visits the pairs of edges that matter. Like the searches of package geom, it starts by boxes and turns to
// trapezoids when its budget is spent, and many small shapes together pay for an index that a large one keeps.
func (s *edgeSearch) run(a, b *geom.Shape) {
	if len(a.Vertices()) > len(b.Vertices()) {
		a, b = b, a
	}
	fewer, more := len(a.Vertices()), len(b.Vertices())
	keeper, keeps := b.Cover.(slant.Keeper)
	keeps = keeps && more >= max(slant.MinKeptVertices, smallRatio*fewer)
	if keeps {
		if edges := keeper.KeptEdges(false).Load(); edges != nil {
			s.byTrapezoids(a, b, edges)
			return
		}
	}
	budget := stepsPerVertex * (2*fewer + more + 32)
	gap := func(a, b geom.Box, reach float64) float64 {
		s.steps++
		return s.Gap(a, b, reach)
	}
	stopped := false
	geom.NearEdges(a, b, gap, s.reach, func(e, f geom.Segment) float64 {
		stopped = s.steps > budget
		if stopped {
			return math.Inf(-1)
		}
		return s.visit(e, f)
	})
	index := func() *slant.Edges { return slant.NewEdges(new(*b)) } // a copy, so that b need not be on the heap
	saved := s.steps - 2*stepsPerVertex*fewer
	if stopped {
		s.byTrapezoids(a, b, index())
	}
	if keeps {
		keeper.KeptEdges(saved > 0).Charge(int64(saved), int64(stepsPerVertex*more), index)
	}
}

// byTrapezoids is run, given an index of b.
func (s *edgeSearch) byTrapezoids(a, b *geom.Shape, index *slant.Edges) {
	seen := map[geom.Segment]bool{}
	for first, path := range a.Paths() {
		for i := range len(path) - 1 {
			edge := a.Edge(first + i)
			if s.reach < 0 || seen[edge] {
				continue
			}
			seen[edge] = true
			query := slant.Around(path[i:][:2])
			floor := func(other *slant.Bound) float64 { return s.SlantGap(&query, other, s.reach) }
			index.Tree.Least(floor, s.reach, func(j int) float64 { return s.visit(edge, b.Edge(j)) })
		}
	}
}
