package geom

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

// Intersects reports whether a and b share a point.
func Intersects(a, b orb.Geometry) (bool, error) {
	return ofTwo(a, b, func(_ *Splitter, a, b *Shape) (bool, error) { return geom.Intersects(a, b), nil })
}

// Disjoint reports whether a and b share no point.
func Disjoint(a, b orb.Geometry) (bool, error) {
	meet, err := Intersects(a, b)
	return !meet && err == nil, err
}

// Covers reports whether b has points, and all lie in a or on its boundary.
func Covers(a, b orb.Geometry) (bool, error) { return holds(a, b, Matrix.Covers) }

// CoveredBy reports whether a has points, and all lie in b or on its boundary.
func CoveredBy(a, b orb.Geometry) (bool, error) { return holds(a, b, Matrix.CoveredBy) }

// Contains reports whether a covers b, and their interiors meet. So a polygon does not contain a point on its boundary.
func Contains(a, b orb.Geometry) (bool, error) { return holds(a, b, Matrix.Contains) }

// Within reports whether b contains a.
func Within(a, b orb.Geometry) (bool, error) { return holds(a, b, Matrix.Within) }

// Touches reports whether a and b meet, but their interiors do not.
func Touches(a, b orb.Geometry) (bool, error) { return holds(a, b, Matrix.Touches) }

// Overlaps reports whether a, b and what their interiors share have the same dimension, and neither covers the other.
func Overlaps(a, b orb.Geometry) (bool, error) { return holds(a, b, Matrix.Overlaps) }

// Crosses reports whether the one of lower dimension lies partly in the other's interior and partly outside it, or
// whether the interiors of two lines meet in points only.
func Crosses(a, b orb.Geometry) (bool, error) { return holds(a, b, Matrix.Crosses) }

// Equals reports whether a and b cover each other, whatever their vertices. An empty geometry equals nothing.
func Equals(a, b orb.Geometry) (bool, error) { return holds(a, b, Matrix.Equals) }

// DWithin reports whether a point of a lies no further than a distance from a point of b. Unlike a comparison with
// [Distance], it is exact. The distance must be 0 or more.
func DWithin(a, b orb.Geometry, distance float64) (bool, error) {
	return ofTwo(a, b, func(_ *Splitter, a, b *Shape) (bool, error) { return within(a, b, distance) })
}

// Relate returns the DE-9IM of a and b, from which every predicate but [DWithin] can be read.
func Relate(a, b orb.Geometry) (Matrix, error) { return ofTwo(a, b, relate) }

func relate(s *Splitter, a, b *Shape) (Matrix, error) { return s.Relate(a, b), nil }

func within(a, b *Shape, distance float64) (bool, error) {
	if !(distance >= 0) {
		return false, misuse.Errorf("the distance %v is not a number of 0 or more", distance)
	}
	return geom.WithinDistance(a, b, distance), nil
}

func holds(a, b orb.Geometry, predicate func(Matrix) bool) (bool, error) {
	return ofTwo(a, b, func(s *Splitter, a, b *Shape) (bool, error) { return s.Holds(a, b, predicate), nil })
}

// A question is one about two valid shapes. It must not keep them.
type question[Answer any] func(s *Splitter, a, b *Shape) (Answer, error)

// ofTwo checks two geometries, and asks a question about them.
func ofTwo[Answer any](a, b orb.Geometry, ask question[Answer]) (none Answer, _ error) {
	w := geom.BorrowWorkspace()
	defer w.Release()
	first, second, err := w.ValidPair(a, b)
	if err != nil {
		return none, err
	}
	return ask(&w.Splitter, first, second)
}
