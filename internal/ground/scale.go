package ground

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Scale returns the most metres in a unit of x, and in a unit of y, anywhere in a box. With no surface both are 1.
func Scale(s Surface, b geom.Box) geom.Point {
	switch s := s.(type) {
	case Ellipsoid:
		east, _ := s.radii(max(b.MinY, -b.MaxY, 0) * degree)
		_, north := s.radii(max(-b.MinY, b.MaxY) * degree)
		return geom.Point{X: math.Abs(east) * degree, Y: north * degree}
	case Projected:
		most := s.scale(b)
		return geom.Point{X: most, Y: most}
	}
	return geom.Point{X: 1, Y: 1}
}

// AreaScale returns the square metres in a square unit at a point. That is 1 with no surface, and 0 off the map.
func AreaScale(s Surface, at geom.Point) float64 {
	if p, ok := s.(Projected); ok {
		major, minor, _ := p.axes(orb.Point{at.X, at.Y})
		return major * minor * p.Unit * p.Unit
	}
	scale := Scale(s, at.Box())
	return scale.X * scale.Y
}

// scale samples the corners of a box, and the point that is nearest to the origin, where a map of the world is smallest.
// It is infinite if all of those are off the map.
func (p Projected) scale(b geom.Box) float64 {
	nearest := orb.Point{min(max(0, b.MinX), b.MaxX), min(max(0, b.MinY), b.MaxY)}
	most := 0.0
	for _, at := range [...]orb.Point{nearest, {b.MinX, b.MinY}, {b.MinX, b.MaxY}, {b.MaxX, b.MinY}, {b.MaxX, b.MaxY}} {
		if major, _, err := p.axes(at); err == nil {
			most = max(most, major)
		}
	}
	if most == 0 {
		return math.Inf(1)
	}
	return most * p.Unit
}
