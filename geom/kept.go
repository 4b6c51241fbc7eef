package geom

import "github.com/polyq/polyq/internal/slant"

// A small shape never spends the budget of a search against a large crowded one (see crowded.go), yet each
// such search may look at most of its edges. So costly searches are charged to the large shape, if its Cover
// offers a place for that, and once they have paid for an edgeTree it is kept there for all that follow.

// keeper is a Cover with a place for the tree, which all views of the shape share. Unless create is set, it may
// return nil while the place is unused.
type keeper interface {
	KeptEdges(create bool) *slant.Kept
}

const (
	minKeptVertices = 1024
	// A shape is small if the other has so many times its vertices.
	smallRatio = 16
)

// keptFor returns the place for the tree of s, or nil if there is none or the other shape is not small.
func (s *Shape) keptFor(other *Shape, create bool) *slant.Kept {
	if len(s.vertices) < max(minKeptVertices, smallRatio*len(other.vertices)) {
		return nil
	}
	if k, ok := s.Cover.(keeper); ok {
		return k.KeptEdges(create)
	}
	return nil
}

// keptTree returns the tree of all the edges of s, if it has one and the other shape is small.
func (s *Shape) keptTree(other *Shape) *slant.Tree {
	if kept := s.keptFor(other, false); kept != nil {
		return kept.Tree.Load()
	}
	return nil
}

// chargeSearch charges s with a search by boxes against a small shape, if it has cost far more than ordinary ones.
func (s *Shape) chargeSearch(other *Shape, steps budget) {
	if int(steps) < stepsPerVertex*(len(other.vertices)+1) {
		return
	}
	price := 2 * int64(budgetFor(len(s.vertices)))
	if kept := s.keptFor(other, true); kept != nil && kept.Due(int64(steps), price) {
		kept.Tree.Store(newEdgeTree(s, s.edges()).tree)
	}
}

// keptPairs is edgePairs by way of a kept tree, if there is one. The order of the pairs depends on that.
func keptPairs(a, b *Shape, work *budget, visit func(i, j int) bool) bool {
	if max(len(a.vertices), len(b.vertices)) < minKeptVertices {
		return edgePairs(a, b, work, visit)
	}
	if tree := b.keptTree(a); tree != nil {
		return a.pairsIn(tree, 0, func(i, j int) bool { return work.spend(1) && visit(i, j) })
	}
	if tree := a.keptTree(b); tree != nil {
		return b.pairsIn(tree, 0, func(j, i int) bool { return work.spend(1) && visit(i, j) })
	}
	before := *work
	all := edgePairs(a, b, work, visit)
	a.chargeSearch(b, before-*work)
	b.chargeSearch(a, before-*work)
	return all
}

// pairsIn calls visit with each edge of s and each edge of a tree that may be within reach of it, until it
// returns false.
func (s *Shape) pairsIn(tree *slant.Tree, reach float64, visit func(own, other int) bool) bool {
	for _, i := range s.edges() {
		query := s.Edge(i).bound()
		if !tree.Search(&query, reach, func(j int) bool { return visit(i, j) }) {
			return false
		}
	}
	return true
}

// pathsStartingNear calls visit with each path whose first vertex lies in the box of another shape, until it
// returns false.
func (s *Shape) pathsStartingNear(other *Shape, visit func(path int) bool) bool {
	window := other.Box()
	tree := s.keptTree(other)
	if tree == nil || len(s.paths) == 1 || window.Empty() {
		return s.pathsStartingIn(window, visit)
	}
	query := slant.Around([]Point{
		{window.MinX, window.MinY}, {window.MaxX, window.MinY}, {window.MaxX, window.MaxY}, {window.MinX, window.MaxY},
	})
	return tree.Search(&query, 0, func(edge int) bool {
		if !window.Covers(s.vertices[edge].Box()) {
			return true
		}
		path := s.pathOf(edge)
		first, _ := s.Path(path)
		return edge != first || visit(path)
	})
}
