package approx

import "github.com/polyq/polyq/internal/geom"

// maxPivots bounds the passes over the hull that fitting a circle or an ellipse may take. Stopping
// early would cost area, never a point.
const maxPivots = 64

// leastCircle returns the smallest enclosing circle, by the method of Elzinga and Hearn. It keeps the
// least circle of two or three points, and exchanges one of them for the point furthest outside, until
// no point is outside.
func leastCircle(hull []geom.Point) ellipse {
	origin := hull[0]
	points := make([]geom.Point, len(hull))
	for i, p := range hull {
		points[i] = sub(p, origin)
	}
	var d disc
	for range maxPivots {
		p, square := furthest(points, d.centre)
		if square <= d.square*(1+relativeError) {
			break
		}
		d = d.with(p)
	}
	return ellipse{add(origin, d.centre), geom.Point{X: 1}, 1, 1}.fitted(hull)
}

// disc is the least circle around its supports, the points that determine it. They may repeat.
type disc struct {
	supports [3]geom.Point
	centre   geom.Point
	square   float64 // of the radius
}

// with returns the least disc round d's supports and a point outside d. It judges each candidate
// centre by its furthest point, so one spoilt by rounding simply loses.
func (d disc) with(p geom.Point) disc {
	all := []geom.Point{d.supports[0], d.supports[1], d.supports[2], p}
	_, d.square = furthest(all, d.centre)
	try := func(q, r, centre geom.Point) {
		if _, square := furthest(all, centre); centre.Finite() && square < d.square {
			d = disc{[3]geom.Point{p, q, r}, centre, square}
		}
	}
	for i, q := range all[:3] {
		r := all[(i+1)%3]
		try(q, q, scale(add(p, q), 0.5))
		try(q, r, circumcentre(p, q, r))
	}
	return d
}

func circumcentre(p, q, r geom.Point) geom.Point {
	q, r = sub(q, p), sub(r, p)
	v := sub(scale(r, dot(q, q)), scale(q, dot(r, r)))
	return add(p, scale(geom.Point{X: v.Y, Y: -v.X}, 0.5/cross(q, r)))
}

// furthest returns the point furthest from the centre, and the square of its distance.
func furthest(points []geom.Point, centre geom.Point) (far geom.Point, square float64) {
	for _, p := range points {
		if v := sub(p, centre); dot(v, v) > square {
			far = p
			square = dot(v, v)
		}
	}
	return far, square
}
