package geom

import (
	"math"
)

// The distance from a point to a shape is what a search for the nearest asks most. It is the search of distance.go with
// one edge index in place of two, and it compares the squares of the distances to boxes.

func (s *Shape) isPoint() bool { return len(s.vertices) == pointVertices && s.dim == Points }

// pointSearch finds the edge of a shape that is nearest to a point.
type pointSearch struct {
	*Shape
	p      Point
	least  float64 // the distance of the nearest edge so far
	square float64 // of the distance beyond which no box matters
	steps  budget  // spent so far
}

// distanceTo is DistanceUpTo for a point and a shape that is not empty.
func (s *Shape) distanceTo(p Point, limit float64) float64 {
	if s.dim == Areas && s.Box().Covers(p.Box()) && s.Covers(p) {
		return 0
	}
	search := pointSearch{Shape: s, p: p, least: math.Inf(1), square: SquareAbove(limit)}
	if kept := s.kept(pointVertices); kept != nil {
		tree := edgeTree{s, kept.Tree}
		tree.near(Segment{p, p}, limit, func(_, e Segment) float64 {
			search.measure(e)
			return min(search.least, limit)
		})
		return search.least
	}
	search.below(s.tree.root())
	s.chargeSearch(pointVertices, search.steps)
	return search.least
}

// SquareAbove returns the square of d, with room for rounding and underflow. If it overflows, every box matters.
func SquareAbove(d float64) float64 { return d*d*(1+1e-12) + 1e-300 }

// squareToBox returns the square of the distance from p to a box.
func (p Point) squareToBox(b Box) float64 {
	x, y := between(p.X, p.X, b.MinX, b.MaxX), between(p.Y, p.Y, b.MinY, b.MaxY)
	return x*x + y*y
}

// below searches the edges below a node, the nearest child first.
func (s *pointSearch) below(n node) {
	if n.level == 0 {
		s.inRun(int(n.index))
		return
	}
	first, boxes := s.tree.children(n)
	var near nearChildren
	for i, square := range s.p.Box().SquaresTo(boxes, new(GapBuffer)) {
		near.add(i, square)
	}
	for i := near.take(s.square); i >= 0; i = near.take(s.square) {
		s.below(first.sibling(i))
	}
}

func (s *pointSearch) inRun(leaf int) {
	first, last, _ := s.run(leaf)
	s.steps += runLength
	for i := first; i < last; i++ {
		if e := s.Edge(i); !(s.p.squareToBox(e.Box()) > s.square) {
			s.measure(e)
		}
	}
}

func (s *pointSearch) measure(e Segment) {
	distance := max(e.distance(s.p), math.SmallestNonzeroFloat64) // rounding must not put p on the edge
	if e.Covers(s.p) {
		distance = 0
	}
	if distance < s.least {
		s.least = distance
		s.square = min(s.square, SquareAbove(distance))
	}
}
