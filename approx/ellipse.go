package approx

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// ellipse is the set of points p for which, in exact arithmetic,
//
//	(axis·(p−centre) / a)² + (axis×(p−centre) / b)² ≤ 1.
//
// The axis has a length within a few roundings of 1, and a and b are positive.
//
// Each test searches, with no care for rounding, for a direction that separates two shapes, and then
// proves with error bounds that it does. A failed search, or a NaN, answers false.
type ellipse struct {
	centre, axis geom.Point
	a, b         float64
}

// fitted returns e scaled about its centre until it just holds all the points, rounding errors included.
func (e ellipse) fitted(points []geom.Point) ellipse {
	most := 0.0
	for _, p := range points {
		p = sub(p, e.centre)
		q := along(e.axis, p)
		err := relativeError * taxicab(p)
		s, t := (math.Abs(q.X)+err)/e.a, (math.Abs(q.Y)+err)/e.b
		most = max(most, s*s+t*t)
	}
	factor := math.Sqrt(most) * (1 + relativeError)
	e.a *= factor
	e.b *= factor
	return e
}

func (e *ellipse) area() float64 { return math.Pi * e.a * e.b }

func (e *ellipse) box() geom.Box {
	x := e.centre.Box().Grow(e.support(geom.Point{X: 1}))
	y := e.centre.Box().Grow(e.support(geom.Point{Y: 1}))
	return geom.Box{MinX: x.MinX, MinY: y.MinY, MaxX: x.MaxX, MaxY: y.MaxY}
}

// support returns an upper bound on the support function, the greatest d·(p−centre) over the ellipse,
// for a unit vector d.
func (e *ellipse) support(d geom.Point) float64 {
	d = along(e.axis, d)
	s, t := e.a*d.X, e.b*d.Y
	return math.Sqrt(s*s+t*t) + relativeError*(e.a+e.b)
}

// project returns a lower bound on d·(p−centre), for a unit vector d. If that exceeds support(d), a line
// perpendicular to d certainly separates p from the ellipse.
func (e *ellipse) project(d, p geom.Point) float64 {
	p = sub(p, e.centre)
	return dot(d, p) - relativeError*taxicab(p)
}

// missesPolygon reports whether e is certainly disjoint from a convex polygon. In the space where e is the
// unit circle, it finds the nearest point of the polygon's boundary, and tries that direction.
func (e *ellipse) missesPolygon(corners []geom.Point) bool {
	shrink := func(p geom.Point) geom.Point { return geom.Point{X: p.X / e.a, Y: p.Y / e.b} }
	var nearest geom.Point
	least := math.Inf(1)
	from := shrink(along(e.axis, sub(corners[len(corners)-1], e.centre)))
	for _, corner := range corners {
		to := shrink(along(e.axis, sub(corner, e.centre)))
		p := to // the edge's nearest point, unless that is from, which the previous edge has covered
		if edge := sub(to, from); dot(edge, from) < 0 && dot(edge, to) > 0 {
			p = scale(geom.Point{X: edge.Y, Y: -edge.X}, cross(from, edge)/dot(edge, edge))
		}
		square := dot(p, p)
		if square <= 1 {
			return false
		}
		if square < least {
			nearest, least = p, square
		}
		from = to
	}
	d := unit(rotate(e.axis, shrink(nearest)))
	reach := e.support(d)
	for _, corner := range corners {
		if beyond := e.project(d, corner) > reach; !beyond {
			return false
		}
	}
	return true
}

// missesEllipse reports whether two ellipses are certainly disjoint, by the contact function of Perram
// and Wertheim. Scaled about their centres by one factor until they touch, two ellipses with matrices E
// and F have the common normal ((1−w)E + wF)⁻¹ gap, for the weight w at which
// (1−w) e.support = w f.support. Bisection finds that weight.
func (e *ellipse) missesEllipse(f *ellipse) bool {
	gap := sub(f.centre, e.centre)
	eNormal, fNormal := e.adjugate(gap), f.adjugate(gap)
	for w, step := 0.5, 0.25; step > relativeError; step /= 2 {
		d := unit(add(scale(eNormal, 1-w), scale(fNormal, w)))
		eReach, fReach := e.support(d), f.support(d)
		distance := e.project(d, f.centre) // between the centres, along d
		if distance > eReach+fReach {
			return true
		}
		// Each weight also names a point. Unless apart holds, it lies in both ellipses, and the search can stop.
		s, t := (1-w)*eReach, w*fReach
		if apart := distance*max(s, t) > s*eReach+t*fReach; !apart {
			return false
		}
		w += math.Copysign(step, s-t)
	}
	return false
}

// adjugate multiplies p by the adjugate of e's matrix: its inverse times its determinant. In the plane
// the adjugate is linear in the matrix, so that of a weighted sum is the weighted sum of the adjugates.
func (e *ellipse) adjugate(p geom.Point) geom.Point {
	p = along(e.axis, p)
	return rotate(e.axis, geom.Point{X: e.b * e.b * p.X, Y: e.a * e.a * p.Y})
}
