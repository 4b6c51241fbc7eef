package ground

// Where long edges slant side by side, their boxes all meet, and Gap tells nothing. Their trapezoids do, once degrees
// are turned into metres by the least scales that a short path can meet. From further off, a thin one is better taken for
// its middle line, and measured through space.

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
)

// SlantGap is [Ruler.Gap] for two trapezoids, of which a lies in the ruler's box.
func (r *Ruler) SlantGap(a, b *slant.Bound, reach float64) float64 {
	own, other := boxOf(a), boxOf(b)
	gap := r.Gap(own, other, reach)
	if gap > reach || max(-own.MinY, own.MaxY, -other.MinY, other.MaxY) > 90 {
		return gap
	}
	e := r.ellipsoid
	spine, width := e.spineOf(a)
	otherSpine, otherWidth := e.spineOf(b)
	if flatError := gap * gap * r.shrinkage; flatError > width+otherWidth+e.sagitta(spine)+e.sagitta(otherSpine) {
		arc, _ := e.bracketByChords(otherSpine, spine)
		return max(gap, r.lengthen(arc, spine.Box(), otherSpine.Box(), reach)-width-otherWidth)
	}
	// A path that is shorter than this guess stays in the window, where the scales are a little less.
	guess := a.SideGap(b, r.scales)
	if guess <= gap {
		return gap
	}
	window := e.Grow(own, guess)
	if Wraps(window, other) {
		return gap
	}
	return max(gap, a.SideGap(b, e.leastScales(window))-slack)
}

// spineOf returns the middle line of a trapezoid, and the most metres that a point of it lies from there.
func (e Ellipsoid) spineOf(b *slant.Bound) (spine geom.Segment, width float64) {
	from, to, degrees := b.Spine()
	return geom.Segment{A: from, B: to}, degrees * degree * e.greatestRadius()
}

func boxOf(b *slant.Bound) geom.Box {
	least, greatest := b.Box()
	return geom.Box{MinX: least.X, MinY: least.Y, MaxX: greatest.X, MaxY: greatest.Y}
}

const (
	// Work is counted in steps that each take the gap between two boxes.
	bracketSteps = 4
	chordSteps   = 8
	measureSteps = 64
	// stepsPerVertex is what an index by trapezoids costs.
	stepsPerVertex = 64
	// searchSteps is what a search in it costs, for each vertex of the query.
	searchSteps = 128
	// A shape is small if the other has so many times its vertices.
	smallRatio = 16
)

// run visits the pairs of edges that matter. Like the searches of package geom, it starts by boxes and turns to
// trapezoids when its budget is spent, and many small shapes together pay for an index that a large one keeps.
func (s *edgeSearch) run(a, b *geom.Shape) {
	if len(a.Vertices()) > len(b.Vertices()) {
		a, b = b, a
	}
	s.ruler = s.Ruler(a.Box())
	fewer, more := len(a.Vertices()), len(b.Vertices())
	keeper, keeps := b.Cover.(slant.Keeper)
	keeps = keeps && more >= max(slant.MinKeptVertices, smallRatio*fewer)
	if keeps {
		if edges := keeper.KeptEdges(false).Load(); edges != nil {
			s.byTrapezoids(a, b, edges)
			return
		}
	}
	budget := 4 * (searchSteps*fewer + stepsPerVertex*(more+32))
	gap := func(a, b geom.Box, reach float64) float64 {
		s.steps++
		return s.ruler.Gap(a, b, reach)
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
	saved := s.steps - searchSteps*fewer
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
			floor := func(other *slant.Bound) float64 { return s.ruler.SlantGap(&query, other, s.reach) }
			index.Tree.Least(floor, s.reach, func(j int) float64 { return s.visit(edge, b.Edge(j)) })
		}
	}
}
