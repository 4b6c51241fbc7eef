package approx

import (
	"math/big"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// exact has enough bits that no sum of a few products of doubles is rounded.
func exact() *big.Float { return new(big.Float).SetPrec(100_000) }

func plus(a, b *big.Float) *big.Float  { return exact().Add(a, b) }
func minus(a, b *big.Float) *big.Float { return exact().Sub(a, b) }
func times(a, b *big.Float) *big.Float { return exact().Mul(a, b) }
func squared(a *big.Float) *big.Float  { return times(a, a) }

type vector struct{ x, y *big.Float }

func between(p, q geom.Point) vector {
	return vector{minus(big.NewFloat(q.X), big.NewFloat(p.X)), minus(big.NewFloat(q.Y), big.NewFloat(p.Y))}
}

func (v vector) dot(w vector) *big.Float   { return plus(times(v.x, w.x), times(v.y, w.y)) }
func (v vector) cross(w vector) *big.Float { return minus(times(v.x, w.y), times(v.y, w.x)) }

// outside reports whether all the points are strictly right of one edge of a convex ring.
func outside(ring, points []geom.Point) bool {
	for i, a := range ring {
		edge := between(a, ring[(i+1)%len(ring)])
		if !slices.ContainsFunc(points, func(p geom.Point) bool { return edge.cross(between(a, p)).Sign() >= 0 }) {
			return true
		}
	}
	return false
}

// ringsMeet looks for a separating line among the axes and the edges.
func ringsMeet(a, b []geom.Point) bool {
	return geom.BoxAround(a).Intersects(geom.BoxAround(b)) && !outside(a, b) && !outside(b, a)
}

// meetsRing reports whether a shape and a convex ring, which may be one point, share a point.
func meetsRing(shape *Approximation, ring []geom.Point) bool {
	if shape.form == polygonal {
		return ringsMeet(shape.polygon.ring, ring)
	}
	e := shape.ellipse
	// Stretched, the ellipse is the circle of radius ab about the origin.
	a, b, axis := big.NewFloat(e.a), big.NewFloat(e.b), between(geom.Point{}, e.axis)
	stretch := func(v vector) vector { return vector{times(axis.dot(v), b), times(axis.cross(v), a)} }
	limit := squared(times(a, b))
	for i, p := range ring {
		q := ring[(i+1)%len(ring)]
		from, to, edge := stretch(between(e.centre, p)), stretch(between(e.centre, q)), stretch(between(p, q))
		if from.dot(from).Cmp(limit) <= 0 ||
			edge.dot(from).Sign() < 0 && edge.dot(to).Sign() > 0 && squared(edge.cross(from)).Cmp(times(limit, edge.dot(edge))) <= 0 {
			return true
		}
	}
	return ringsMeet(ring, []geom.Point{e.centre})
}
