package geom

import (
	"errors"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// ErrEmpty is the error for the [Centroid] or the [PointOnSurface] of an empty geometry.
var ErrEmpty = errors.New("the geometry is empty")

// Area returns the area of the polygons in g, in the square of its coordinates' unit. Where those of a collection
// overlap, they count once.
func Area(g orb.Geometry) (float64, error) {
	return ofOne(g, func(s *Shape) (float64, error) { return s.Area(), nil })
}

// Length returns the length of the lines in g, and of the rings of its polygons.
func Length(g orb.Geometry) (float64, error) {
	return ofOne(g, func(s *Shape) (float64, error) { return s.Length(), nil })
}

// Distance returns the length of the shortest line from a to b. It is 0 just if they intersect, and +Inf if one is empty.
func Distance(a, b orb.Geometry) (float64, error) { return ofTwo(a, b, distance) }

func distance(_ *Splitter, a, b *Shape) (float64, error) { return geom.Distance(a, b), nil }

// Centroid returns the centre of mass of g, which may lie outside it. Only the highest dimension counts, so lines weigh
// nothing beside a polygon. Each member of a collection counts in full, even where they overlap.
func Centroid(g orb.Geometry) (orb.Point, error) {
	return ofOne(g, func(s *Shape) (orb.Point, error) { return found(s.Centroid()) })
}

// PointOnSurface returns a point that g [Contains], near its middle. If g is so thin that none is found, as a slanting
// line of one edge may be, it returns a vertex, which g still [Covers].
func PointOnSurface(g orb.Geometry) (orb.Point, error) {
	return ofOne(g, func(s *Shape) (orb.Point, error) { return found(s.PointOnSurface()) })
}

func found(p Point, ok bool) (orb.Point, error) {
	switch {
	case !ok:
		return orb.Point{}, ErrEmpty
	case !p.Finite():
		return orb.Point{}, geom.ErrOverflow
	}
	return p.Orb(), nil
}

// ConvexHull returns the least convex geometry that covers g: an anticlockwise polygon, or a line or a point if that has
// no area, or nil if g is empty.
func ConvexHull(g orb.Geometry) (orb.Geometry, error) {
	return ofOne(g, func(s *Shape) (orb.Geometry, error) { return geom.HullGeometry(s.Vertices()), nil })
}

// ofOne checks a geometry, and asks a question that does not keep its shape.
func ofOne[Answer any](g orb.Geometry, ask func(*Shape) (Answer, error)) (none Answer, _ error) {
	w := geom.BorrowWorkspace()
	defer w.Release()
	shape, err := w.Valid(g)
	if err != nil {
		return none, err
	}
	return ask(shape)
}
