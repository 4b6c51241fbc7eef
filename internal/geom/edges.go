package geom

import (
	"math"
	"math/bits"

	"github.com/polyq/polyq/internal/sides"
)

// This file searches the edge index of a shape: a BoxTree whose leaves are runs, each of up to eight
// consecutive edges of one path. The searches are filters. They never miss an edge that meets what is
// sought, and leave the exact test to the caller. Each stops, and returns false, as soon as its visit
// function returns false, or its budget is spent (see crowded.go).

// pairSearch is a search for the edges of two shapes that meet.
type pairSearch struct {
	work    *budget
	visit   func(i, j int) bool // gets an edge of the first shape and one of the second
	borders *borders            // if set, the edges that they spare are left out; visit may add to them
}

// edgePairs calls visit with edge i of a and edge j of b for every pair that shares a point, and for
// some others whose boxes meet. It stops, and returns false, as soon as visit does.
func (s *pairSearch) edgePairs(a, b *Shape) bool {
	if len(a.paths) == 0 || len(b.paths) == 0 || !a.Box().Intersects(b.Box()) {
		return true
	}
	return s.pairEdges(a, b, a.tree.root(), b.tree.root(), false)
}

// pairEdges is edgePairs for the edges below node m of a and node n of b, whose boxes meet. It opens the
// larger node, and swaps the shapes to make that m. Swapped says that a is now visit's second shape.
func (s *pairSearch) pairEdges(a, b *Shape, m, n node, swapped bool) bool {
	if !s.work.spend(2) {
		return false
	}
	window := b.tree.box(n)
	if own := a.tree.box(m); own.halfPerimeter() < window.halfPerimeter() {
		a, b = b, a
		m, n = n, m
		swapped = !swapped
		window = own
	}
	if m.level > 0 {
		first, boxes := a.tree.children(m)
		for hits := boxesMeeting(boxes, window); hits != 0; hits = dropLowest(hits) {
			child := first.sibling(bits.TrailingZeros(hits))
			if !s.pairEdges(a, b, child, n, swapped) {
				return false
			}
		}
		return true
	}
	first, hits := a.edgesMeeting(int(m.index), window)
	for ; hits != 0; hits = dropLowest(hits) {
		i := first + bits.TrailingZeros(hits)
		if s.borders.spareAll(bit(swapped), i) {
			continue
		}
		edge := a.Edge(i)
		if !edge.lineMayMeet(window) {
			continue
		}
		visitPair := func(j int) bool {
			if swapped {
				return s.visit(j, i)
			}
			return s.visit(i, j)
		}
		if !b.edgesAlong(n, edge, edge.Box(), s.work, visitPair) {
			return false
		}
	}
	return true
}

// EdgesAlong calls visit with every edge that shares a point with the segment, and with some others
// whose boxes meet its box, until visit returns false.
func (s *Shape) EdgesAlong(segment Segment, visit func(edge int) bool) bool {
	unlimited := budget(math.MaxInt)
	return len(s.paths) == 0 || s.edgesAlong(s.tree.root(), segment, segment.Box(), &unlimited, visit)
}

// edgesAlong is EdgesAlong for the edges below n. The window is the segment's box.
func (s *Shape) edgesAlong(n node, segment Segment, window Box, work *budget, visit func(edge int) bool) bool {
	if !work.spend(1) {
		return false
	}
	if n.level == 0 {
		for first, hits := s.edgesMeeting(int(n.index), window); hits != 0; hits = dropLowest(hits) {
			*work--
			if !visit(first + bits.TrailingZeros(hits)) {
				return false
			}
		}
		return true
	}
	first, boxes := s.tree.children(n)
	hits := boxesMeeting(boxes, window)
	if first.level == 0 && dropLowest(hits) != 0 {
		// The segment is long beside these runs, so its line tells more than its box does.
		from, _, firstPath := s.run(int(first.index) + bits.TrailingZeros(hits))
		_, to, lastPath := s.run(int(first.index) + bits.Len(hits) - 1)
		if firstPath == lastPath {
			return s.edgesAcross(from, to, s.tree.box(n), segment, window, work, visit)
		}
	}
	for ; hits != 0; hits = dropLowest(hits) {
		i := bits.TrailingZeros(hits)
		if segment.lineMayMeet(boxes[i]) && !s.edgesAlong(first.sibling(i), segment, window, work, visit) {
			return false
		}
	}
	return true
}

// edgesAcross is edgesAlong for the edges between two vertices of a path, which lie in a box. It leaves out those
// whose ends are surely on one side of the segment's line.
func (s *Shape) edgesAcross(from, to int, box Box, segment Segment, window Box, work *budget, visit func(edge int) bool) bool {
	direction := Point{segment.B.X - segment.A.X, segment.B.Y - segment.A.Y}
	// This is the error bound of Orient, for any point of the box.
	reachX := math.Abs(box.MinX-segment.A.X) + math.Abs(box.MaxX-segment.A.X)
	reachY := math.Abs(box.MinY-segment.A.Y) + math.Abs(box.MaxY-segment.A.Y)
	tolerance := orientError*(math.Abs(direction.X)*reachY+math.Abs(direction.Y)*reachX) + underflow

	const mostEdges = sides.MaxPoints - 1
	for ; from < to; from += mostEdges {
		edges := min(to-from, mostEdges)
		aside := sides.Aside(sides.Of(s.vertices[from:from+edges+1], segment.A, direction, tolerance))
		for hits := (1<<edges - 1) &^ aside; hits != 0; hits &= hits - 1 {
			i := from + bits.TrailingZeros64(hits)
			*work--
			if window.outcode(s.vertices[i])&window.outcode(s.vertices[i+1]) == 0 && !visit(i) {
				return false
			}
		}
	}
	return true
}

// EdgesIn calls visit, in order, with every edge whose box meets the window.
func (s *Shape) EdgesIn(window Box, visit func(edge int)) {
	s.tree.Search(window, func(leaf int) bool {
		first, hits := s.edgesMeeting(leaf, window)
		for ; hits != 0; hits = dropLowest(hits) {
			visit(first + bits.TrailingZeros(hits))
		}
		return true
	})
}

// HasVertex reports whether p is one of the shape's vertices.
func (s *Shape) HasVertex(p Point) (found bool) {
	s.EdgesIn(p.Box(), func(i int) { found = found || s.vertices[i] == p || s.vertices[i+1] == p })
	return found
}

// edgesMeeting returns the first edge of a run, and a bit for each of its edges whose box meets the window.
func (s *Shape) edgesMeeting(leaf int, window Box) (first int, hits uint) {
	first, last, _ := s.run(leaf)
	return first, chainMeeting(s.vertices[first:last+1], window)
}

// OwnEdgePairs calls visit with every pair of the shape's edges that share a point, and with some others
// whose boxes meet, until visit returns false. Each pair comes once, with i < j. Edges i and i+1 always
// meet, and are left out.
func (s *Shape) OwnEdgePairs(visit func(i, j int) bool) bool {
	work := budgetFor(len(s.vertices))
	stopped := false
	finished := s.ownPairsByBoxes(&work, func(i, j int) bool {
		stopped = !visit(i, j)
		return !stopped
	})
	if finished || stopped {
		return finished
	}
	// The same search once more tells which pairs have come already.
	var contact Contact
	visited := map[[2]int]bool{}
	work = budgetFor(len(s.vertices))
	s.ownPairsByBoxes(&work, func(i, j int) bool {
		if s.Edge(i).Meet(s.Edge(j), &contact) {
			visited[[2]int{i, j}] = true
		}
		return true
	})
	return s.crowdedOwnPairs(func(i, j int) bool { return j == i+1 || visited[[2]int{i, j}] || visit(i, j) })
}

// ownPairsByBoxes is OwnEdgePairs within a budget.
func (s *Shape) ownPairsByBoxes(work *budget, visit func(i, j int) bool) bool {
	return len(s.paths) == 0 || s.ownEdgePairs(s.tree.root(), work, func(i, j int) bool {
		i, j = min(i, j), max(i, j)
		return j == i+1 || visit(i, j)
	})
}

func (s *Shape) ownEdgePairs(n node, work *budget, visit func(i, j int) bool) bool {
	if n.level == 0 {
		first, last, _ := s.run(int(n.index))
		if monotone(s.vertices[first : last+1]) {
			return true
		}
		for i := first; i+2 < last; i++ {
			for hits := chainMeeting(s.vertices[i+2:last+1], s.Edge(i).Box()); hits != 0; hits = dropLowest(hits) {
				if !visit(i, i+2+bits.TrailingZeros(hits)) {
					return false
				}
			}
		}
		return true
	}
	search := pairSearch{work: work, visit: visit}
	first, boxes := s.tree.children(n)
	for i, b := range boxes {
		if !s.ownEdgePairs(first.sibling(i), work, visit) {
			return false
		}
		for hits := boxesMeeting(boxes[:i], b); hits != 0; hits = dropLowest(hits) {
			if !search.pairEdges(s, s, first.sibling(bits.TrailingZeros(hits)), first.sibling(i), false) {
				return false
			}
		}
	}
	return true
}

// monotone reports whether the chain keeps going one way along an axis, so that it cannot meet itself.
func monotone(chain []Point) bool {
	directions := uint(0b1111) // those in which every edge so far has moved, as an outcode
	for i, q := range chain[1:] {
		directions &= chain[i].Box().outcode(q)
	}
	return directions != 0
}

// Sketch simplifies the shape's rings outside a window, and calls visit with the vertices that remain.
// Within the window the rings are unchanged, and they wind around each of its points as before. Outside
// it they take short cuts, and may cross. The cost follows the number of edges near the window.
//
// The vertices of a ring come in a row, with a number that identifies the ring. The first is not repeated
// at the end.
func (s *Shape) Sketch(window Box, visit func(ring int, p Point)) {
	if len(s.paths) > 0 {
		s.sketch(s.tree.root(), window, visit)
	}
}

func (s *Shape) sketch(n node, window Box, visit func(ring int, p Point)) {
	lo, hi := s.tree.leafRange(n)
	first, last, path := s.run(lo)
	switch {
	case !s.tree.box(n).Intersects(window):
		// A straight line can replace these edges, as it too stays in the node's box. Only the node's first
		// and last ring can go on outside it; the others wind around no point of the window.
		visit(path, s.vertices[first])
		if _, _, lastPath := s.run(hi); lastPath != path {
			visit(lastPath, s.start(lastPath))
		}
	case n.level == 0:
		for _, p := range s.vertices[first:last] {
			visit(path, p)
		}
	default:
		child, boxes := s.tree.children(n)
		for i := range boxes {
			s.sketch(child.sibling(i), window, visit)
		}
	}
}
