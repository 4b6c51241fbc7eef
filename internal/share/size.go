package share

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// HasExtent reports whether two geometries, neither of them points, share something of their lower dimension.
// A line may do so along a polygon's boundary.
func HasExtent(m geom.Matrix) bool {
	return max(m[geom.Interior][geom.Interior], m[geom.Interior][geom.Boundary], m[geom.Boundary][geom.Interior]) >= geom.Lines
}

// Area returns that of a valid geometry, which may be nil, as the query measures it.
func (q *Query) Area(g orb.Geometry) (float64, error) {
	if q.Surface != nil {
		return ground.Area(q.Surface, g)
	}
	shape, err := geom.NewShape(g)
	if err != nil {
		return 0, err
	}
	return shape.Area(), nil
}

// SizeOf returns the area, the length or the number of points of a shape.
func (q *Query) SizeOf(c *cut.Cutter, s *geom.Shape) (float64, error) {
	switch {
	case s.Members() != nil && (s.Dimension() == geom.Points || s.Dimension() == geom.Lines && q.Surface == nil):
		return c.Measure(s, s), nil // what several members have counts once
	case s.Dimension() <= geom.Points:
		return float64(s.NumPaths()), nil
	case q.Surface != nil: // subtracting nothing gives the shape in the form of a result
		return q.onGround(c.Subtract(s, nil), s.Dimension())
	case s.Dimension() == geom.Lines:
		return s.Length(), nil
	}
	return s.Area(), nil
}

// SharedSize returns the size of what a zone and a feature share, in the lower of their dimensions.
func (q *Query) SharedSize(c *cut.Cutter, zone, feature *geom.Shape) (float64, error) {
	if dimension := min(zone.Dimension(), feature.Dimension()); q.Surface != nil && dimension > geom.Points {
		return q.onGround(c.Intersect(zone, feature), dimension)
	}
	return c.Measure(zone, feature), nil
}

func (q *Query) onGround(g orb.Geometry, dimension geom.Dimension) (float64, error) {
	if dimension == geom.Lines {
		return ground.Length(q.Surface, g)
	}
	return ground.Area(q.Surface, g)
}

// PartOf returns size/whole, which rounding cannot take above 1.
func PartOf(size, whole float64) float64 {
	if !(whole > 0) {
		return 0
	}
	return min(size/whole, 1)
}
