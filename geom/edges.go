package geom

import "math/bits"

// edgePairs calls visit with edge i of a and edge j of b for every pair that shares a point, and for
// some others whose boxes meet. It stops, and returns false, as soon as visit does.
func edgePairs(a, b *Shape, visit func(i, j int) bool) bool {
	if len(a.paths) == 0 || len(b.paths) == 0 || !a.Box().Intersects(b.Box()) {
		return true
	}
	return pairEdges(a, b, a.tree.root(), b.tree.root(), false, visit)
}

// pairEdges opens the larger of two nodes whose boxes meet. Swapped says that a is visit's second shape.
func pairEdges(a, b *Shape, m, n node, swapped bool, visit func(i, j int) bool) bool {
	window := b.tree.box(n)
	if own := a.tree.box(m); own.girth() < window.girth() {
		a, b, m, n, swapped, window = b, a, n, m, !swapped, own
	}
	if m.level > 0 {
		first, boxes := a.tree.children(m)
		for hits := meeting(boxes, window); hits != 0; hits &= hits - 1 {
			if !pairEdges(a, b, first.sibling(bits.TrailingZeros(hits)), n, swapped, visit) {
				return false
			}
		}
		return true
	}
	first, hits := a.edgesMeeting(int(m.index), window)
	for ; hits != 0; hits &= hits - 1 {
		i := first + bits.TrailingZeros(hits)
		edge := a.Edge(i)
		if edge.mayPart(window) && !b.edgesAlong(n, edge, edge.Box(), func(j int) bool {
			if swapped {
				return visit(j, i)
			}
			return visit(i, j)
		}) {
			return false
		}
	}
	return true
}

// EdgesAlong calls visit with every edge that shares a point with the segment, and with some others
// whose boxes meet its box, until visit returns false.
func (s *Shape) EdgesAlong(segment Segment, visit func(edge int) bool) bool {
	return len(s.paths) == 0 || s.edgesAlong(s.tree.root(), segment, segment.Box(), visit)
}

func (s *Shape) edgesAlong(n node, segment Segment, window Box, visit func(edge int) bool) bool {
	if n.level == 0 {
		for first, hits := s.edgesMeeting(int(n.index), window); hits != 0; hits &= hits - 1 {
			if !visit(first + bits.TrailingZeros(hits)) {
				return false
			}
		}
		return true
	}
	first, boxes := s.tree.children(n)
	for hits := meeting(boxes, window); hits != 0; hits &= hits - 1 {
		i := bits.TrailingZeros(hits)
		if segment.mayPart(boxes[i]) && !s.edgesAlong(first.sibling(i), segment, window, visit) {
			return false
		}
	}
	return true
}

// edgesMeeting returns the first edge of a run, and a bit for each of its edges whose box meets the window.
func (s *Shape) edgesMeeting(leaf int, window Box) (first int, hits uint) {
	first, last, _ := s.run(leaf)
	return first, chainMeeting(s.vertices[first:last+1], window)
}

// OwnEdgePairs is edgePairs for the shape against itself, with each pair once and i < j. It leaves out
// each edge with the next, which always meet.
func (s *Shape) OwnEdgePairs(visit func(i, j int) bool) bool {
	return len(s.paths) == 0 || s.ownEdgePairs(s.tree.root(), func(i, j int) bool {
		i, j = min(i, j), max(i, j)
		return j == i+1 || visit(i, j)
	})
}

func (s *Shape) ownEdgePairs(n node, visit func(i, j int) bool) bool {
	if n.level == 0 {
		first, last, _ := s.run(int(n.index))
		if monotone(s.vertices[first : last+1]) {
			return true
		}
		for i := first; i+2 < last; i++ {
			for hits := chainMeeting(s.vertices[i+2:last+1], s.Edge(i).Box()); hits != 0; hits &= hits - 1 {
				if !visit(i, i+2+bits.TrailingZeros(hits)) {
					return false
				}
			}
		}
		return true
	}
	first, boxes := s.tree.children(n)
	for i, b := range boxes {
		if !s.ownEdgePairs(first.sibling(i), visit) {
			return false
		}
		for hits := meeting(boxes[:i], b); hits != 0; hits &= hits - 1 {
			if !pairEdges(s, s, first.sibling(bits.TrailingZeros(hits)), first.sibling(i), false, visit) {
				return false
			}
		}
	}
	return true
}

// monotone reports whether the chain keeps going one way along an axis, so that it cannot meet itself.
func monotone(chain []Point) bool {
	ways := uint(15)
	for i, q := range chain[1:] {
		ways &= chain[i].Box().outcode(q)
	}
	return ways != 0
}

// Sketch calls visit with the vertices of rings that are the shape's own within the window and take
// short cuts outside it, so that they wind around each point of the window as the shape's rings do.
// The cost follows the number of edges near the window. Each ring comes with a number of its own, in
// one piece, and not closed.
func (s *Shape) Sketch(window Box, visit func(ring int, p Point)) {
	if len(s.paths) > 0 {
		s.sketch(s.tree.root(), window, visit)
	}
}

func (s *Shape) sketch(n node, window Box, visit func(ring int, p Point)) {
	lo, hi := s.tree.ends(n)
	first, last, path := s.run(lo)
	switch {
	case !s.tree.box(n).Intersects(window):
		// A chord stays in the node's box, and the rings wholly below the node do not matter.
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
