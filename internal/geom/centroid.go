package geom

import (
	"errors"
	"math"
)

// ErrOverflow is the error for a centroid that is not finite, which takes a geometry over 10¹⁰⁰ across.
var ErrOverflow = errors.New("the geometry is too large to have its centroid computed")

// Centroid returns the centre of mass of a shape, as a [Balance] has it, and false if the shape is empty.
func (s *Shape) Centroid() (Point, bool) {
	var b Balance
	b.addShape(s)
	return b.Centroid()
}

// A Balance finds the centroid of the paths that are added to it: their centre of mass. Only the highest dimension
// counts, so lines weigh nothing beside an area. A ring without area counts as a line, and a line without length as a
// point. What overlaps counts twice. The zero value holds nothing.
type Balance struct {
	origin Point // the first vertex of all. Measuring from it keeps large coordinates from cancelling
	begun  bool
	sums   [Areas + 1]moment
}

// A moment is the sum of some weights, and of each weight times its place.
type moment struct{ weight, x, y float64 }

// add puts a weight at a place.
func (b *Balance) add(dim Dimension, weight float64, from Point, dx, dy float64) {
	if !b.begun {
		b.origin, b.begun = from, true
	}
	sum := &b.sums[dim]
	sum.weight += weight
	sum.x += float64(weight * (from.X - b.origin.X + dx))
	sum.y += float64(weight * (from.Y - b.origin.Y + dy))
}

// AddPoints adds single points.
func (b *Balance) AddPoints(points ...Point) {
	for _, p := range points {
		b.add(Points, 1, p, 0, 0)
	}
}

// AddLine adds a line, which may be empty.
func (b *Balance) AddLine(line []Point) {
	if len(line) == 0 {
		return
	}
	o := line[0]
	var m moment
	for i, q := range line[1:] {
		p := line[i]
		length := p.Distance(q)
		m.weight += length
		m.x += float64(length * ((p.X - o.X) + (q.X - o.X)))
		m.y += float64(length * ((p.Y - o.Y) + (q.Y - o.Y)))
	}
	if m.weight == 0 {
		b.AddPoints(o)
		return
	}
	b.add(Lines, m.weight, o, m.x/(2*m.weight), m.y/(2*m.weight))
}

// AddRing adds a shell or takes away a hole. The ring may be empty or open, and run either way.
func (b *Balance) AddRing(ring []Point, hole bool) {
	if len(ring) == 0 {
		return
	}
	// The ring is a fan of triangles from its first vertex, each with its centroid at a third of the sum of its corners.
	o := ring[0]
	var m moment
	var p Point
	for _, vertex := range ring[1:] {
		q := Point{vertex.X - o.X, vertex.Y - o.Y}
		area := float64(p.X*q.Y) - float64(p.Y*q.X)
		m.weight += area
		m.x += float64(area * (p.X + q.X))
		m.y += float64(area * (p.Y + q.Y))
		p = q
	}
	if m.weight == 0 {
		b.AddLine(ring)
		return
	}
	weight := math.Abs(m.weight)
	if hole {
		weight = -weight
	}
	b.add(Areas, weight, o, m.x/(3*m.weight), m.y/(3*m.weight))
}

func (b *Balance) addShape(s *Shape) {
	if s.collection != nil {
		for _, member := range s.Members() {
			b.addShape(member)
		}
		return
	}
	for i, path := range s.paths {
		first, end := s.Path(i)
		if s.dim == Areas {
			b.AddRing(s.vertices[first:end], path.flags&isHole != 0)
		} else {
			b.AddLine(s.vertices[first:end]) // a point is a line without length
		}
	}
}

// Centroid returns the centroid, and false if nothing was added.
func (b *Balance) Centroid() (Point, bool) {
	for dim := Areas; dim >= Points; dim-- {
		if sum := b.sums[dim]; sum.weight != 0 {
			return Point{b.origin.X + sum.x/sum.weight, b.origin.Y + sum.y/sum.weight}, true
		}
	}
	return b.origin, b.begun // holes as large as their shells leave no weight
}
