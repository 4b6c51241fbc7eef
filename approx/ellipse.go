package approx

import (
	"math"

	"github.com/polyq/polyq/geom"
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

// fitted returns e scaled about its centre so that it certainly holds the points, and barely.
func (e ellipse) fitted(points []geom.Point) ellipse {
	most := 0.0
	for _, p := range points {
		p = sub(p, e.centre)
		q, err := along(e.axis, p), slack*taxicab(p)
		s, t := (math.Abs(q.X)+err)/e.a, (math.Abs(q.Y)+err)/e.b
		most = max(most, s*s+t*t)
	}
	factor := math.Sqrt(most) * (1 + slack)
	e.a *= factor
	e.b *= factor
	return e
}

func (e *ellipse) area() float64 { return math.Pi * e.a * e.b }

func (e *ellipse) box() geom.Box {
	x := e.centre.Box().Grow(e.reach(geom.Point{X: 1}))
	y := e.centre.Box().Grow(e.reach(geom.Point{Y: 1}))
	return geom.Box{MinX: x.MinX, MinY: y.MinY, MaxX: x.MaxX, MaxY: y.MaxY}
}

// reach returns an upper bound on d·(p−centre) over the ellipse, for a unit vector d.
func (e *ellipse) reach(d geom.Point) float64 {
	d = along(e.axis, d)
	s, t := e.a*d.X, e.b*d.Y
	return math.Sqrt(s*s+t*t) + slack*(e.a+e.b)
}

// advance returns a lower bound on d·(p−centre), for a unit vector d.
func (e *ellipse) advance(d, p geom.Point) float64 {
	p = sub(p, e.centre)
	return dot(d, p) - slack*taxicab(p)
}

// missesPolygon tries the direction of the nearest point, in the space where e is the unit circle.
func (e *ellipse) missesPolygon(corners []geom.Point) bool {
	shrink := func(p geom.Point) geom.Point { return geom.Point{X: p.X / e.a, Y: p.Y / e.b} }
	var nearest geom.Point
	least := math.Inf(1)
	from := shrink(along(e.axis, sub(corners[len(corners)-1], e.centre)))
	for _, corner := range corners {
		to := shrink(along(e.axis, sub(corner, e.centre)))
		p := to
		if edge := sub(to, from); dot(edge, from) < 0 && dot(edge, to) > 0 {
			p = scale(geom.Point{X: edge.Y, Y: -edge.X}, cross(from, edge)/dot(edge, edge))
		}
		if square := dot(p, p); square <= 1 {
			return false
		} else if square < least {
			nearest, least = p, square
		}
		from = to
	}
	d := unit(rotate(e.axis, shrink(nearest)))
	reach := e.reach(d)
	for _, corner := range corners {
		if beyond := e.advance(d, corner) > reach; !beyond {
			return false
		}
	}
	return true
}

// missesEllipse uses the contact function of Perram and Wertheim. Scaled about their centres by one
// factor until they touch, two ellipses with matrices E and F have the common normal
// ((1−w)E + wF)⁻¹ gap, for the weight w at which (1−w) e.reach = w f.reach. Bisection finds it.
func (e *ellipse) missesEllipse(f *ellipse) bool {
	gap := sub(f.centre, e.centre)
	eNormal, fNormal := e.adjugate(gap), f.adjugate(gap)
	for w, step := 0.5, 0.25; step > slack; step /= 2 {
		d := unit(add(scale(eNormal, 1-w), scale(fNormal, w)))
		eReach, fReach, advance := e.reach(d), f.reach(d), e.advance(d, f.centre)
		if advance > eReach+fReach {
			return true
		}
		// Each weight also names a point, which lies in both ellipses if this holds.
		s, t := (1-w)*eReach, w*fReach
		if apart := advance*max(s, t) > s*eReach+t*fReach; !apart {
			return false
		}
		w += math.Copysign(step, s-t)
	}
	return false
}

// adjugate multiplies p by the inverse of e's matrix, times its determinant. In the plane that is
// linear in the matrix.
func (e *ellipse) adjugate(p geom.Point) geom.Point {
	p = along(e.axis, p)
	return rotate(e.axis, geom.Point{X: e.b * e.b * p.X, Y: e.a * e.a * p.Y})
}
