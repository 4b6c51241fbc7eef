package geom

import (
	"math/rand/v2"
	"slices"

	"github.com/polyq/polyq/internal/slant"
)

// A small shape never spends the budget of a search against a large crowded one (see crowded.go), yet each
// such search may look at most of its edges. So costly searches are charged to the large shape, if its Cover
// is a slant.Keeper, and once they have paid for an index by trapezoids it is kept there for all that follow.

const (
	// A shape is small if the other has so many times its vertices.
	smallRatio = 16
	// pointVertices is the size of the shape of one point.
	pointVertices = 2
)

// keptFor returns the place for the index of s, or nil if there is none or a shape of so many vertices is not small.
func (s *Shape) keptFor(vertices int, create bool) *slant.Kept {
	if len(s.vertices) < max(slant.MinKeptVertices, smallRatio*vertices) {
		return nil
	}
	if k, ok := s.Cover.(slant.Keeper); ok {
		return k.KeptEdges(create)
	}
	return nil
}

// kept returns the index of s, if it has one and a shape of so many vertices is small.
func (s *Shape) kept(vertices int) *slant.Edges { return s.keptFor(vertices, false).Load() }

// chargeSearch charges s with a search by boxes against a shape of so many vertices, if that is small.
func (s *Shape) chargeSearch(vertices int, steps budget) {
	if len(s.vertices) >= slant.MinKeptVertices {
		s.charge(vertices, steps-stepsPerVertex*budget(vertices+1))
	}
}

// charge notes the steps that an index of s would have saved, or lost.
func (s *Shape) charge(vertices int, saved budget) {
	price := 2 * budgetFor(len(s.vertices))
	s.keptFor(vertices, saved > 0).Charge(int64(saved), int64(price), func() *slant.Edges { return slant.NewEdges(s.clone()) })
}

// clone returns a copy of the view, to put into an interface without moving every caller's own to the heap.
func (s *Shape) clone() *Shape { return new(*s) }

// keptToLocate returns the index of s if it has one. Otherwise it charges, by a sample, for locating p without it.
func (s *Shape) keptToLocate(p Point) *slant.Edges {
	kept := s.kept(pointVertices)
	if kept == nil && rand.Uint32()%samplePeriod == 0 {
		s.charge(pointVertices, samplePeriod*(s.stepsToLocate(p)-stepsPerVertex))
	}
	return kept
}

// locateByKept is Locate by way of the shape's index.
func (s *Shape) locateByKept(kept *slant.Edges, p Point) Location {
	tree := edgeTree{s, kept.Tree}
	on := tree.meets(Segment{p, p})
	switch {
	case on && (s.dim == Areas || kept.OddEnds[p]):
		return Boundary
	case on || tree.surrounds(p):
		return Interior
	}
	return Exterior
}

// keptPairs is edgePairs by way of a kept index, if there is one. The order of the pairs depends on that.
func (s *pairSearch) keptPairs(a, b *Shape) bool {
	if max(len(a.vertices), len(b.vertices)) < slant.MinKeptVertices {
		return s.edgePairs(a, b)
	}
	if kept := b.kept(len(a.vertices)); kept != nil {
		return a.pairsIn(b, kept, func(i, j int) bool { return s.work.spend(1) && s.visit(i, j) })
	}
	if kept := a.kept(len(b.vertices)); kept != nil {
		return b.pairsIn(a, kept, func(j, i int) bool { return s.work.spend(1) && s.visit(i, j) })
	}
	before := *s.work
	all := s.edgePairs(a, b)
	a.chargeSearch(len(b.vertices), before-*s.work)
	b.chargeSearch(len(a.vertices), before-*s.work)
	return all
}

// pairsIn calls visit with each edge of s and each edge of an indexed shape that meets it, until it returns false.
func (s *Shape) pairsIn(other *Shape, kept *slant.Edges, visit func(own, other int) bool) bool {
	var contact Contact
	for _, i := range s.edges() {
		e := s.Edge(i)
		query := e.bound()
		all := kept.Tree.Search(&query, 0, func(j int) bool {
			return !e.Meet(other.Edge(j), &contact) || withRepeats(kept, j, func(j int) bool { return visit(i, j) })
		})
		if !all {
			return false
		}
	}
	return true
}

// withRepeats calls visit with an edge and then with its repeats, until it returns false.
func withRepeats(kept *slant.Edges, edge int, visit func(edge int) bool) bool {
	return visit(edge) && !slices.ContainsFunc(kept.Repeats[edge], func(repeat int) bool { return !visit(repeat) })
}

// pathsStartingNear calls visit with each path whose first vertex lies in the box of another shape, until it
// returns false.
func (s *Shape) pathsStartingNear(other *Shape, visit func(path int) bool) bool {
	window := other.Box()
	kept := s.kept(len(other.vertices))
	if kept == nil || len(s.paths) == 1 || window.Empty() {
		return s.pathsStartingIn(window, visit)
	}
	query := slant.Around([]Point{
		{window.MinX, window.MinY}, {window.MaxX, window.MinY}, {window.MaxX, window.MaxY}, {window.MinX, window.MaxY},
	})
	visitIfStart := func(edge int) bool {
		if !window.Covers(s.vertices[edge].Box()) {
			return true
		}
		path := s.pathOf(edge)
		first, _ := s.Path(path)
		return edge != first || visit(path)
	}
	return kept.Tree.Search(&query, 0, func(edge int) bool {
		return !s.Edge(edge).Meets(window) || withRepeats(kept, edge, visitIfStart)
	})
}
