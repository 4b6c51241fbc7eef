// Package awkward makes seeded, valid geometries that are as degenerate as they can be. Their vertices
// lie on a small lattice, so edges are shared and collinear, rings touch, and vertices lie on edges and
// on cell borders. The lattice is then scaled, moved, turned or shaken by an ulp, so that all of this
// is true only nearly.
package awkward

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Source makes geometries on one lattice.
type Source struct {
	*rand.Rand
	size          int
	step          float64
	origin        orb.Point
	angle, shaken float64
}

// New returns a source whose lattice has size+1 points a side. The seed picks how it is distorted.
func New(seed, size int) *Source {
	s := &Source{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), size: size, step: 1}
	switch seed % 8 {
	case 1:
		s.origin = orb.Point{-float64(size / 2), -float64(size / 2)}
	case 2:
		s.step, s.origin = 0.1, orb.Point{1e7, -1e7}
	case 3:
		s.step = 1e-9
	case 4:
		s.shaken, s.origin = 0.3, orb.Point{1e7, 1e7}
	case 5:
		s.angle, s.origin = s.Float64(), orb.Point{-1, -2}
	case 6:
		s.shaken, s.step = 0.5, 1.0/3
	case 7:
		s.step, s.origin = 0x1p-29, orb.Point{1e7, 1e7} // one ulp
	}
	return s
}

func (s *Source) place(x, y int) orb.Point {
	sin, cos := math.Sincos(s.angle)
	u, v := float64(x)*s.step, float64(y)*s.step
	p := orb.Point{s.origin[0] + (u*cos - v*sin), s.origin[1] + (u*sin + v*cos)}
	for i := range p {
		if p[i] != 0 && s.Float64() < s.shaken {
			p[i] = math.Nextafter(p[i], math.Inf(s.IntN(2)-1))
		}
	}
	return p
}

// Point returns a point of the lattice.
func (s *Source) Point() orb.Point { return s.place(s.IntN(s.size+1), s.IntN(s.size+1)) }

// Bound returns the box of two points of the lattice, at most reach steps apart.
func (s *Source) Bound(reach int) orb.Bound {
	x, y := s.IntN(s.size+1), s.IntN(s.size+1)
	return s.place(x, y).Bound().Extend(s.place(x+s.IntN(reach+1), y+s.IntN(reach+1)))
}

// Ring returns a closed ring of n corners in a square of the given side. It is often not simple.
func (s *Source) Ring(n, side int) orb.Ring {
	x0, y0 := s.IntN(s.size-side+1), s.IntN(s.size-side+1)
	corners := make([][2]int, n)
	for i := range corners {
		corners[i] = [2]int{s.IntN(side + 1), s.IntN(side + 1)}
	}
	angle := func(c [2]int) float64 {
		return math.Atan2(float64(c[1])-float64(side)/2-0.013, float64(c[0])-float64(side)/2-0.007)
	}
	slices.SortFunc(corners, func(c, d [2]int) int { return cmp.Compare(angle(c), angle(d)) })
	var ring orb.Ring
	for _, c := range corners {
		ring = append(ring, s.place(x0+c[0], y0+c[1]))
	}
	if s.IntN(2) == 0 {
		slices.Reverse(ring)
	}
	return append(ring, ring[0])
}

// Polygons returns a shell of up to n corners, with what stays valid of 4n tries at a hole or another part.
func (s *Source) Polygons(n int) orb.MultiPolygon {
	var polygons orb.MultiPolygon
	for polygons == nil || !Valid(polygons) {
		polygons = orb.MultiPolygon{{s.Ring(3+s.IntN(n-2), s.size-s.IntN(s.size/2))}}
	}
	for range s.IntN(4 * n) {
		ring, more := s.Ring(3+s.IntN(2), 1+s.IntN(s.size/2)/(1+s.IntN(3))), polygons.Clone()
		if i := s.IntN(len(more)); s.IntN(3) > 0 {
			more[i] = append(more[i], ring)
		} else {
			more = append(more, orb.Polygon{ring})
		}
		if Valid(more) {
			polygons = more
		}
	}
	return polygons
}

// Lines returns a few lines of up to n vertices, which may cross and retrace themselves.
func (s *Source) Lines(n int) orb.MultiLineString {
	var lines orb.MultiLineString
	for len(lines) == 0 || s.IntN(2) == 0 {
		line := orb.LineString(s.Ring(2+s.IntN(n-1), 1+s.IntN(s.size)))
		if line = line[:len(line)-min(s.IntN(4), 1)]; Valid(line) {
			lines = append(lines, line)
		}
	}
	return lines
}

// Geometry returns polygons, lines or points.
func (s *Source) Geometry(n int) orb.Geometry {
	switch s.IntN(8) {
	case 0:
		return s.Point()
	case 1:
		return orb.MultiPoint{s.Point(), s.Point(), s.Point()}
	case 2, 3:
		return s.Lines(n)
	}
	return s.Polygons(n)
}

// Collection returns a few geometries that may overlap, at times with an empty or a nested one among them.
func (s *Source) Collection(n int) orb.Collection {
	members := orb.Collection{s.Geometry(n), s.Geometry(n)}
	for range s.IntN(3) {
		switch s.IntN(4) {
		case 0:
			members = append(members, orb.Polygon{})
		case 1:
			members = append(members, orb.Collection{s.Point(), s.Lines(n)})
		default:
			members = append(members, s.Geometry(n))
		}
	}
	return members
}

// Valid reports whether g is valid.
func Valid(g orb.Geometry) bool { return Shape(g).Flaw() == nil }

// Shape returns the flat form of a geometry that is known to have one.
func Shape(g orb.Geometry) *geom.Shape {
	shape, err := geom.NewShape(g)
	if err != nil {
		panic(err)
	}
	return shape
}
