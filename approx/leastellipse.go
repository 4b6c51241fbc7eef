package approx

import (
	"math"
	"slices"

	"github.com/polyq/polyq/geom"
)

const (
	// tolerance is the relative excess of area at which the search for an ellipse stops.
	tolerance = 1e-6
	// maxExchanges bounds the work between two passes over the hull.
	maxExchanges = 500
)

// leastEllipse solves the dual problem: weigh the points so that their covariance has the greatest
// determinant. For any weights, no enclosing ellipse is smaller than the one of Mahalanobis square 2,
// so the furthest point bounds the excess. Few points ever carry weight; each pass adds the furthest.
func leastEllipse(hull []geom.Point) ellipse {
	f := leastFrame(hull)
	points := f.local(hull)
	masses := seedMasses(points)
	var s spread
	for range maxPivots {
		s = balance(masses)
		far, most := points[0], 0.0
		for _, p := range points {
			if square := s.product(p, p); square > most {
				far, most = p, square
			}
		}
		if most <= 2*(1+tolerance) {
			break
		}
		masses = slices.DeleteFunc(masses, func(m mass) bool { return m.weight == 0 })
		masses = append(masses, mass{at: far})
	}
	e := s.ellipse(f)
	// The centre was rounded. Without room for that, a thin ellipse would have to grow many times over.
	room := spacing(hull)
	e.a, e.b = e.a+room, e.b+room
	e = e.fitted(hull)
	circle := leastCircle(hull)
	if e.area() < circle.area() {
		return e
	}
	return circle
}

type mass struct {
	at     geom.Point
	weight float64
}

// seedMasses weighs the corners of a large triangle equally.
func seedMasses(points []geom.Point) []mass {
	a, _ := furthest(points, geom.Point{})
	b, _ := furthest(points, a)
	c, most := a, 0.0
	for _, p := range points {
		if area := math.Abs(cross(sub(b, a), sub(p, a))); area > most {
			c, most = p, area
		}
	}
	return []mass{{a, 1.0 / 3}, {b, 1.0 / 3}, {c, 1.0 / 3}}
}

// balance moves weight from the innermost mass to the outermost, by the amount that raises the
// determinant most, until all that have weight lie on one ellipse.
func balance(masses []mass) spread {
	s := spreadOf(masses)
	for range maxExchanges {
		var inner, outer *mass
		least, most := math.Inf(1), math.Inf(-1)
		for i := range masses {
			m := &masses[i]
			square := s.product(m.at, m.at)
			if square > most {
				outer, most = m, square
			}
			if square < least && m.weight > 0 {
				inner, least = m, square
			}
		}
		if most-least <= tolerance {
			break
		}
		mixed := 1 + s.product(inner.at, outer.at)
		curvature := max(slack, (1+least)*(1+most)-mixed*mixed)
		moved := min(inner.weight, (most-least)/(2*curvature))
		inner.weight -= moved
		outer.weight += moved
		s = spreadOf(masses)
	}
	return s
}

// spread is the mean and covariance of masses whose weights add up to 1.
type spread struct {
	mean            geom.Point
	xx, xy, yy, det float64
}

func spreadOf(masses []mass) spread {
	var s spread
	for _, m := range masses {
		s.mean = add(s.mean, scale(m.at, m.weight))
	}
	for _, m := range masses {
		p := sub(m.at, s.mean)
		s.xx += m.weight * p.X * p.X
		s.xy += m.weight * p.X * p.Y
		s.yy += m.weight * p.Y * p.Y
	}
	s.det = s.xx*s.yy - s.xy*s.xy
	return s
}

// product is the Mahalanobis inner product of p and q about the mean.
func (s *spread) product(p, q geom.Point) float64 {
	p, q = sub(p, s.mean), sub(q, s.mean)
	return (s.yy*p.X*q.X - s.xy*(p.X*q.Y+p.Y*q.X) + s.xx*p.Y*q.Y) / s.det
}

// ellipse returns the ellipse of Mahalanobis square 2, taken out of the frame's coordinates. The
// minor axis comes from the area, as the lesser eigenvalue would cancel.
func (s *spread) ellipse(f frame) ellipse {
	half := f.half()
	xx, xy, yy := s.xx*half.X*half.X, s.xy*half.X*half.Y, s.yy*half.Y*half.Y
	gap := math.Hypot(xx-yy, 2*xy)
	major := geom.Point{X: 1}
	if xx < yy {
		major = geom.Point{X: 2 * xy, Y: gap + yy - xx}
	} else if gap > 0 {
		major = geom.Point{X: gap + xx - yy, Y: 2 * xy}
	}
	a := math.Sqrt(xx + yy + gap)
	return ellipse{f.world(s.mean), unit(rotate(f.axis, unit(major))), a, 2 * math.Sqrt(s.det) * half.X * half.Y / a}
}
