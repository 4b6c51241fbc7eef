package geom

import (
	"math"
	"math/bits"

	"github.com/polyq/polyq/internal/slant"
)

// A point is located in a polygon by ray casting: it is inside if a ray from it toward +x crosses the rings
// an odd number of times. An edge counts as crossed only if one end lies above the ray and the other does
// not, so a vertex on the ray needs no special case.
//
// By the same rule, a chain of edges wholly to the right of the point is crossed an odd number of times
// just if exactly one of its two ends lies above the ray. So only the nodes of the edge index whose boxes
// hold the point are opened.

// Location is where a point lies with respect to a shape.
type Location uint8

// The locations, in the order of the DE-9IM.
const (
	Interior Location = iota
	Boundary
	Exterior
)

// Locate returns where p lies. The boundary of lines is the points where an odd number of them end,
// and points have none.
func (s *Shape) Locate(p Point) Location {
	if !s.Box().Covers(p.Box()) {
		return Exterior
	}
	if s.collection != nil {
		return s.collection.locate(p)
	}
	if len(s.vertices) >= slant.MinKeptVertices && s.Cover != nil {
		if kept := s.keptToLocate(p); kept != nil {
			return s.locateByKept(kept, p)
		}
	}
	if s.dim != Areas {
		if !s.edgeIn(p.Box()) {
			return Exterior
		}
		where, _ := s.locateOnPath(p)
		return where
	}
	if s.isFragment() {
		return s.locateInFragment(p)
	}
	switch odd, on := s.castRay(s.tree.root(), p); {
	case on:
		return Boundary
	case odd != 0:
		return Interior
	}
	return Exterior
}

// Covers reports whether p lies in the shape or on its boundary.
func (s *Shape) Covers(p Point) bool {
	if s.Cover != nil {
		return s.Cover.Covers(p)
	}
	return s.Locate(p) != Exterior
}

// Meets reports whether the shape has a point in the window.
func (s *Shape) Meets(window Box) bool {
	window = window.Intersection(s.Box())
	if window.Empty() {
		return false
	}
	if s.edgeIn(window) {
		return true
	}
	// With no edge in it, the window is wholly inside or wholly outside, so any of its points tells.
	return s.dim == Areas && s.Covers(Point{window.MinX, window.MinY})
}

// edgeIn reports whether an edge has a point in the finite window.
func (s *Shape) edgeIn(window Box) bool {
	return !s.tree.Search(window, func(leaf int) bool {
		for first, hits := s.edgesMeeting(leaf, window); hits != 0; hits = dropLowest(hits) {
			if s.Edge(first + bits.TrailingZeros(hits)).lineMeets(window) {
				return false
			}
		}
		return true
	})
}

// castRay returns 1 if the ray from p crosses an odd number of the edges below n, and 0 otherwise. If p
// lies on one of them, it reports that instead.
func (s *Shape) castRay(n node, p Point) (odd uint, on bool) {
	ray := Box{p.X, p.Y, math.MaxFloat64, p.Y}
	if n.level == 0 {
		for first, hits := s.edgesMeeting(int(n.index), ray); hits != 0; hits = dropLowest(hits) {
			edge := s.Edge(first + bits.TrailingZeros(hits))
			turn := Orient(edge.A, edge.B, p)
			if turn == Straight && edge.boxCovers(p) {
				return 0, true
			}
			// The ray crosses an edge that rises past p with p on its left, or falls with p on its right.
			endsAbove := bit(edge.B.Y > p.Y)
			straddles := bit(edge.A.Y > p.Y) ^ endsAbove
			behind := endsAbove ^ bit(turn == Left)
			odd ^= straddles &^ behind
		}
		return odd, false
	}
	first, boxes := s.tree.children(n)
	for hits := boxesMeeting(boxes, ray); hits != 0; hits = dropLowest(hits) {
		i := bits.TrailingZeros(hits)
		if boxes[i].MinX > p.X {
			odd ^= s.endsAbove(first.sibling(i), p.Y)
			continue
		}
		below, on := s.castRay(first.sibling(i), p)
		if on {
			return 0, true
		}
		odd ^= below
	}
	return odd, false
}

// endsAbove returns the parity of the number of chain ends that lie above y, for the edges below n. Those
// edges are one chain, or else the tail of a ring, some whole rings and the head of another. Whole rings
// have no ends.
func (s *Shape) endsAbove(n node, y float64) uint {
	lo, hi := s.tree.leafRange(n)
	first, _, firstPath := s.run(lo)
	_, last, lastPath := s.run(hi)
	odd := bit(s.vertices[first].Y > y) ^ bit(s.vertices[last].Y > y)
	if firstPath != lastPath {
		odd ^= bit(s.start(firstPath).Y > y) ^ bit(s.start(lastPath).Y > y)
	}
	return odd
}

// locateOnPath locates a point that is known to lie on one of the paths. It also counts the runs that it
// looks at.
func (s *Shape) locateOnPath(p Point) (where Location, steps int) {
	var odd uint // the parity of the number of line ends at p: OGC's mod-2 rule
	switch {
	case s.dim == Areas:
		return Boundary, 0
	case len(s.paths) == 1:
		odd = bit(s.vertices[0] == p) ^ bit(s.vertices[len(s.vertices)-1] == p)
	case s.dim == Lines:
		s.tree.Search(p.Box(), func(leaf int) bool {
			first, last, path := s.run(leaf)
			start, end := s.Path(path)
			startsHere := first == start && s.vertices[first] == p
			endsHere := last == end-1 && s.vertices[last] == p
			steps++
			odd ^= bit(startsHere) ^ bit(endsHere)
			return true
		})
	}
	if odd != 0 {
		return Boundary, steps
	}
	return Interior, steps
}

// Intersects reports whether a and b share a point.
func Intersects(a, b *Shape) bool {
	switch {
	case a.collection != nil:
		return a.collection.intersects(b)
	case b.collection != nil:
		return b.collection.intersects(a)
	}
	var contact Contact
	work := budgetFor(len(a.vertices) + len(b.vertices))
	search := pairSearch{work: &work, visit: func(i, j int) bool { return !a.Edge(i).Meet(b.Edge(j), &contact) }}
	apart := search.keptPairs(a, b)
	if !apart && work.spent() {
		apart = !crowdedEdgesMeet(a, b)
	}
	return !apart || a.holdsPathOf(b) || b.holdsPathOf(a)
}

// holdsPathOf reports whether a path of t lies in s, given that their edges do not meet.
func (s *Shape) holdsPathOf(t *Shape) bool {
	if s.dim != Areas {
		return false
	}
	inside := s.locatorFor(t)
	if t.oneShell && len(t.paths) > 0 {
		// The shell is enough. If only a hole of t lies in s, then a path of s lies in t, and Intersects
		// asks both ways.
		return s.Box().Covers(t.Box()) && inside.covers(t.vertices[0])
	}
	allOutside := t.pathsStartingNear(s, func(path int) bool { return !inside.covers(t.start(path)) })
	return !allOutside
}
