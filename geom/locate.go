package geom

import (
	"math"
	"math/bits"
)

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
	if s.dim != Areas {
		if !s.edgeIn(p.Box()) {
			return Exterior
		}
		return s.locateOnPath(p)
	}
	switch odd, on := s.cast(s.tree.root(), p); {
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
	return !window.Empty() && (s.edgeIn(window) || s.dim == Areas && s.Covers(Point{window.MinX, window.MinY}))
}

func (s *Shape) edgeIn(window Box) bool {
	return !s.tree.Search(window, func(leaf int) bool {
		for first, hits := s.edgesMeeting(leaf, window); hits != 0; hits &= hits - 1 {
			if s.Edge(first + bits.TrailingZeros(hits)).parts(window) {
				return false
			}
		}
		return true
	})
}

// cast returns the parity of the edges below n that a ray from p toward +x crosses, and whether p
// lies on one. It opens only the nodes that hold p: a chain wholly to the right of p is crossed an odd
// number of times just if one of its ends is above p and the other is not.
func (s *Shape) cast(n node, p Point) (odd uint, on bool) {
	ray := Box{p.X, p.Y, math.MaxFloat64, p.Y}
	if n.level == 0 {
		for first, hits := s.edgesMeeting(int(n.index), ray); hits != 0; hits &= hits - 1 {
			edge := s.Edge(first + bits.TrailingZeros(hits))
			turn := Orient(edge.A, edge.B, p)
			if turn == Straight && edge.spans(p) {
				return 0, true
			}
			up := bit(edge.B.Y > p.Y)
			odd ^= (bit(edge.A.Y > p.Y) ^ up) &^ (up ^ bit(turn == Left))
		}
		return odd, false
	}
	first, boxes := s.tree.children(n)
	for hits := meeting(boxes, ray); hits != 0; hits &= hits - 1 {
		i := bits.TrailingZeros(hits)
		if boxes[i].MinX > p.X {
			odd ^= s.endsAbove(first.sibling(i), p.Y)
			continue
		}
		below, on := s.cast(first.sibling(i), p)
		if on {
			return 0, true
		}
		odd ^= below
	}
	return odd, false
}

// endsAbove returns the parity of the loose ends below n that lie above y. Whole rings have none.
func (s *Shape) endsAbove(n node, y float64) uint {
	lo, hi := s.tree.ends(n)
	first, _, firstPath := s.run(lo)
	_, last, lastPath := s.run(hi)
	odd := bit(s.vertices[first].Y > y) ^ bit(s.vertices[last].Y > y)
	if firstPath != lastPath {
		odd ^= bit(s.start(firstPath).Y > y) ^ bit(s.start(lastPath).Y > y)
	}
	return odd
}

// locateOnPath locates a point that is known to lie on one of the paths.
func (s *Shape) locateOnPath(p Point) Location {
	var odd uint
	switch {
	case s.dim == Areas:
		return Boundary
	case len(s.paths) == 1:
		odd = bit(s.vertices[0] == p) ^ bit(s.vertices[len(s.vertices)-1] == p)
	case s.dim == Lines:
		s.tree.Search(p.Box(), func(leaf int) bool {
			first, last, path := s.run(leaf)
			start, end := s.Path(path)
			odd ^= bit(first == start && s.vertices[first] == p) ^ bit(last == end-1 && s.vertices[last] == p)
			return true
		})
	}
	if odd != 0 {
		return Boundary
	}
	return Interior
}

// Intersects reports whether a and b share a point.
func Intersects(a, b *Shape) bool {
	var contact Contact
	apart := edgePairs(a, b, func(i, j int) bool { return !a.Edge(i).Meet(b.Edge(j), &contact) })
	return !apart || a.holdsPathOf(b) || b.holdsPathOf(a)
}

// holdsPathOf reports whether a path of t lies in s, given that their edges do not meet.
func (s *Shape) holdsPathOf(t *Shape) bool {
	if t.oneShell && len(t.paths) > 0 {
		// If only a hole of t lies in s, then a path of s lies in t, which is asked too.
		return s.dim == Areas && s.Box().Covers(t.Box()) && s.Covers(t.vertices[0])
	}
	return s.dim == Areas && !t.pathsStartingIn(s.Box(), func(path int) bool { return !s.Covers(t.start(path)) })
}
