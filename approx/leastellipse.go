package approx

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

const (
	// tolerance is the relative excess of area at which the search for an ellipse stops.
	tolerance = 1e-6
	// maxExchanges bounds the work between two passes over the hull.
	maxExchanges = 500
)

// leastEllipse returns the enclosing ellipse of least area (the Löwner–John ellipse), to within tolerance.
//
// It solves the dual problem: give the points weights that add up to 1, so that their covariance has the
// greatest determinant. For any weights, no enclosing ellipse is smaller than the one at a squared
// Mahalanobis distance of 2 from the mean. So the distance of the furthest point bounds how far the
// weights are from the best. Few points ever carry weight: each pass over the hull adds the furthest,
// and optimises the weights of those few.
func leastEllipse(hull []geom.Point) ellipse {
	f := leastFrame(hull)
	points := f.local(hull)
	weighted := initialWeights(points)
	var s moments
	for range maxPivots {
		s = optimiseWeights(weighted)
		far := points[0]
		most := 0.0
		for _, p := range points {
			if square := s.product(p, p); square > most {
				far, most = p, square
			}
		}
		if most <= 2*(1+tolerance) {
			break
		}
		weighted = slices.DeleteFunc(weighted, func(m weightedPoint) bool { return m.weight == 0 })
		weighted = append(weighted, weightedPoint{at: far})
	}
	e := s.ellipse(f)
	// The centre was rounded. Without a margin for that, a thin ellipse would have to grow many times over.
	margin := spacing(hull)
	e.a += margin
	e.b += margin
	e = e.fitted(hull)
	circle := leastCircle(hull)
	if e.area() < circle.area() {
		return e
	}
	return circle
}

type weightedPoint struct {
	at     geom.Point
	weight float64
}

// initialWeights gives equal weights to the corners of a large triangle among the points.
func initialWeights(points []geom.Point) []weightedPoint {
	a, _ := furthest(points, geom.Point{})
	b, _ := furthest(points, a)
	c := a
	most := 0.0
	for _, p := range points {
		if area := math.Abs(cross(sub(b, a), sub(p, a))); area > most {
			c, most = p, area
		}
	}
	return []weightedPoint{{a, 1.0 / 3}, {b, 1.0 / 3}, {c, 1.0 / 3}}
}

// optimiseWeights moves weight from the innermost point to the outermost, by the amount that raises the
// determinant most, until all that have weight lie on one ellipse. It returns their moments.
func optimiseWeights(weighted []weightedPoint) moments {
	s := momentsOf(weighted)
	for range maxExchanges {
		var inner, outer *weightedPoint
		least, most := math.Inf(1), math.Inf(-1)
		for i := range weighted {
			m := &weighted[i]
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
		curvature := max(relativeError, (1+least)*(1+most)-mixed*mixed)
		moved := min(inner.weight, (most-least)/(2*curvature))
		inner.weight -= moved
		outer.weight += moved
		s = momentsOf(weighted)
	}
	return s
}

// moments is the mean and the covariance matrix, with its determinant, of points whose weights add up to 1.
type moments struct {
	mean            geom.Point
	xx, xy, yy, det float64
}

func momentsOf(weighted []weightedPoint) moments {
	var s moments
	for _, m := range weighted {
		s.mean = add(s.mean, scale(m.at, m.weight))
	}
	for _, m := range weighted {
		p := sub(m.at, s.mean)
		s.xx += m.weight * p.X * p.X
		s.xy += m.weight * p.X * p.Y
		s.yy += m.weight * p.Y * p.Y
	}
	s.det = s.xx*s.yy - s.xy*s.xy
	return s
}

// product is the Mahalanobis inner product of p and q about the mean. product(p, p) is the squared
// Mahalanobis distance of p.
func (s *moments) product(p, q geom.Point) float64 {
	p, q = sub(p, s.mean), sub(q, s.mean)
	return (s.yy*p.X*q.X - s.xy*(p.X*q.Y+p.Y*q.X) + s.xx*p.Y*q.Y) / s.det
}

// ellipse returns the ellipse at a squared Mahalanobis distance of 2, in world coordinates. The minor axis
// comes from the area, since computing the lesser eigenvalue would lose its digits to cancellation.
func (s *moments) ellipse(f frame) ellipse {
	half := f.half()
	xx := s.xx * half.X * half.X
	xy := s.xy * half.X * half.Y
	yy := s.yy * half.Y * half.Y
	gap := math.Hypot(xx-yy, 2*xy) // between the two eigenvalues
	major := geom.Point{X: 1}
	if xx < yy {
		major = geom.Point{X: 2 * xy, Y: gap + yy - xx}
	} else if gap > 0 {
		major = geom.Point{X: gap + xx - yy, Y: 2 * xy}
	}
	a := math.Sqrt(xx + yy + gap)
	return ellipse{f.world(s.mean), unit(rotate(f.axis, unit(major))), a, 2 * math.Sqrt(s.det) * half.X * half.Y / a}
}
