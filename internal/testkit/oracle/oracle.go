// Package oracle answers geometric questions by brute force in rational arithmetic. It is slow, shares
// no code with the product, and serves the tests as their independent answer.
package oracle

import (
	"math/big"

	"github.com/paulmach/orb"
)

type point struct{ x, y *big.Rat }

type segment struct{ a, b point }

func add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

func mean(a, b *big.Rat) *big.Rat { return mul(add(a, b), big.NewRat(1, 2)) }

func exact(p orb.Point) point {
	return point{new(big.Rat).SetFloat64(p[0]), new(big.Rat).SetFloat64(p[1])}
}

func (p point) compare(q point) int {
	if c := p.x.Cmp(q.x); c != 0 {
		return c
	}
	return p.y.Cmp(q.y)
}

func cross(a, b, c point) *big.Rat {
	return sub(mul(sub(b.x, a.x), sub(c.y, a.y)), mul(sub(b.y, a.y), sub(c.x, a.x)))
}

func between(v, a, b *big.Rat) bool { return v.Cmp(a)*v.Cmp(b) <= 0 }

func (s segment) holds(p point) bool {
	return between(p.x, s.a.x, s.b.x) && between(p.y, s.a.y, s.b.y) && cross(s.a, s.b, p).Sign() == 0
}

func (s segment) at(share *big.Rat) point {
	return point{add(s.a.x, mul(share, sub(s.b.x, s.a.x))), add(s.a.y, mul(share, sub(s.b.y, s.a.y)))}
}

func (s segment) crossing(t segment) (point, bool) {
	a, b := cross(t.a, t.b, s.a), cross(t.a, t.b, s.b)
	if a.Sign()*b.Sign() >= 0 || cross(s.a, s.b, t.a).Sign()*cross(s.a, s.b, t.b).Sign() >= 0 {
		return point{}, false
	}
	return s.at(quo(a, sub(a, b))), true
}

// Orient returns 1, 0 or -1 as c lies left of, on, or right of the line from a to b.
func Orient(a, b, c orb.Point) int { return cross(exact(a), exact(b), exact(c)).Sign() }

// Crossing returns the nearest doubles to the point where ab crosses cd, if it does.
func Crossing(a, b, c, d orb.Point) (orb.Point, bool) {
	p, ok := segment{exact(a), exact(b)}.crossing(segment{exact(c), exact(d)})
	if !ok {
		return orb.Point{}, false
	}
	x, _ := p.x.Float64()
	y, _ := p.y.Float64()
	return orb.Point{x, y}, true
}

// figure is a geometry as loose segments. A point is a segment of no length.
type figure struct {
	segments []segment
	ends     []point
	area     bool
	members  *members // of a collection
}

func figureOf(g orb.Geometry) *figure {
	if all, ok := g.(orb.Collection); ok {
		return collectionFigure(all)
	}
	f := new(figure)
	f.add(g)
	return f
}

func (f *figure) add(g orb.Geometry) {
	switch g := g.(type) {
	case orb.Point:
		f.segments = append(f.segments, segment{exact(g), exact(g)})
	case orb.LineString:
		for i := 1; i < len(g); i++ {
			f.segments = append(f.segments, segment{exact(g[i-1]), exact(g[i])})
		}
		f.ends = append(f.ends, exact(g[0]), exact(g[len(g)-1]))
	case orb.Ring:
		f.area = true
		f.add(orb.LineString(g))
	case orb.MultiPoint:
		addAll(f, g)
	case orb.MultiLineString:
		addAll(f, g)
	case orb.Polygon:
		addAll(f, g)
	case orb.MultiPolygon:
		addAll(f, g)
	}
}

func addAll[G orb.Geometry](f *figure, parts []G) {
	for _, part := range parts {
		f.add(part)
	}
}

const (
	interior = iota
	boundary
	exterior
)

func (f *figure) locate(p point) int {
	if f.members != nil {
		return f.members.locate(p)
	}
	on, inside := false, false
	for _, s := range f.segments {
		on = on || s.holds(p)
		if up := s.b.y.Cmp(p.y) > 0; f.area && up != (s.a.y.Cmp(p.y) > 0) && up == (cross(s.a, s.b, p).Sign() > 0) {
			inside = !inside
		}
	}
	ends := 0
	for _, end := range f.ends {
		if end.compare(p) == 0 {
			ends++
		}
	}
	switch {
	case on && (f.area || ends%2 == 1):
		return boundary
	case on || inside:
		return interior
	}
	return exterior
}

// Locator returns a function that says whether a point lies in the interior of g (0), on its boundary
// (1) or outside it (2).
func Locator(g orb.Geometry) func(orb.Point) int {
	f := figureOf(g)
	return func(p orb.Point) int { return f.locate(exact(p)) }
}

// WithinDistance reports whether a and b lie no more than d apart.
func WithinDistance(a, b orb.Geometry, d float64) bool {
	limit := new(big.Rat).SetFloat64(d)
	limit.Mul(limit, limit)
	others := figureOf(b).segments
	for _, s := range figureOf(a).segments {
		for _, t := range others {
			for _, squared := range []*big.Rat{s.squaredGap(t.a), s.squaredGap(t.b), t.squaredGap(s.a), t.squaredGap(s.b)} {
				if squared.Cmp(limit) <= 0 {
					return true
				}
			}
		}
	}
	m := Relate(a, b)
	return m[:2]+m[3:5] != "FFFF"
}

func (s segment) squaredGap(p point) *big.Rat {
	dot := func(o, p, q point) *big.Rat {
		return add(mul(sub(p.x, o.x), sub(q.x, o.x)), mul(sub(p.y, o.y), sub(q.y, o.y)))
	}
	nearest := s.a
	if along, whole := dot(s.a, s.b, p), dot(s.a, s.b, s.b); along.Cmp(whole) >= 0 {
		nearest = s.b
	} else if along.Sign() > 0 {
		nearest = s.at(quo(along, whole))
	}
	return dot(nearest, p, p)
}
