package meridian

// A spherical edge is halved until each piece, drawn straight, is within the tolerance of its great circle. The middle of
// an arc does not depend on its direction, so a border that two polygons share stays shared.

import (
	"cmp"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
)

// Angles at the centre of the earth, in radians.
const (
	tolerance = 0.01 / 6_371_000 // 1 cm
	// longArc is the length from which an arc over the equator, which bends in an S, may stray though its middle does not.
	longArc = 10_000.0 / 6_371_000
)

// alongGreatCircles returns a path with the vertices that it takes to follow its arcs. A pole has no longitude, so the
// path reaches it on the meridian of the vertex before, and leaves it on that of the vertex after.
func (d *drawing) alongGreatCircles(given []vertex) (path []vertex) {
	for i, v := range given {
		if !d.atPole(v.Point) || len(given) == 1 {
			if i > 0 && !d.atPole(given[i-1].Point) {
				path = d.appendArc(path, given[i-1], v)
			}
			path = append(path, v)
			continue
		}
		for _, next := range []int{i - 1, i + 1} {
			if next < 0 || next == len(given) {
				continue
			}
			at := v
			if !d.atPole(given[next].Point) {
				at.Point[0] = given[next].Lon()
			}
			d.changed = d.changed || at.Point != v.Point
			if len(path) == 0 || path[len(path)-1].Point != at.Point {
				path = append(path, at)
			}
		}
	}
	if len(path) == 1 && len(given) > 1 {
		return given
	}
	return path
}

// appendArc appends the vertices between two.
func (d *drawing) appendArc(path []vertex, a, b vertex) []vertex {
	p, q := d.vectorOf(a.Point), d.vectorOf(b.Point)
	sum := p.plus(q)
	if sum.length() <= tolerance {
		d.err = cmp.Or(d.err, fmt.Errorf("the spherical edge from (%.12g, %.12g) to (%.12g, %.12g) joins opposite points of the earth, so it could go any way",
			a.Lon(), a.Lat(), b.Lon(), b.Lat()))
		return path
	}
	span := math.Remainder(b.Lon()-a.Lon(), 2*d.HalfTurn)
	if math.Abs(span) == d.HalfTurn { // it goes over a pole
		pole := math.Copysign(d.HalfTurn/2, sum[2])
		share := (pole - a.Lat()) / (2*pole - a.Lat() - b.Lat())
		d.changed = true
		return append(path, between(a, b, share, orb.Point{a.Lon(), pole}), between(a, b, share, orb.Point{b.Lon(), pole}))
	}
	chord := q.minus(p)
	if span == 0 || chord.length() <= tolerance {
		return path
	}
	straight := midpoint(a.Point, b.Point)
	if math.Abs(b.Lon()-a.Lon()) > d.HalfTurn {
		straight[0] += d.HalfTurn
	}
	normal := sum.cross(chord) // more exact than that of p and q, if they are close
	strays := math.Abs(normal.dot(d.vectorOf(straight))) > tolerance*normal.length()
	bendsTwice := a.Lat()*b.Lat() < 0 && chord.length() > longArc
	if !strays && !bendsTwice {
		return path
	}
	middle := between(a, b, 0.5, d.pointOf(sum))
	d.changed = true
	path = d.appendArc(path, a, middle)
	return d.appendArc(append(path, middle), middle, b)
}

// TurnsClockwise reports whether a geometry in degrees, with spherical edges, has a polygon that [Rule.Follow] takes to
// lie to the right of its shell.
func TurnsClockwise(f column.Flat) bool {
	const negligible = 1e-15 // steradians, which is 0.04 m²
	isShell := false
	for len(f.Parts) > 0 {
		part, ring := f.Next()
		if isShell && areaOnLeft(ring) < -negligible {
			return true
		}
		isShell = part.Form == column.Polygon && part.Count > 0
	}
	return false
}

// areaOnLeft returns a number of steradians that is positive if a ring's inside is to its left. The inside is the side
// without a pole, and then this is its area. If each side has a pole, the inside is the smaller one.
func areaOnLeft(ring []orb.Point) float64 {
	const radians = math.Pi / 180
	var eastwards, area float64 // the latter is between the edges and the equator
	for i, from := range ring {
		to := ring[(i+1)%len(ring)]
		span := math.Remainder(to.Lon()-from.Lon(), 360) * radians
		s, t := math.Tan(from.Lat()*radians/2), math.Tan(to.Lat()*radians/2)
		eastwards += span
		area += 2 * math.Atan2(math.Tan(span/2)*(s+t), 1+s*t)
	}
	if math.Abs(eastwards) > math.Pi {
		return area
	}
	return -area
}

// A vector leads from the centre of the earth. Its third axis is that of the north pole.
type vector [3]float64

func (r Rule) vectorOf(p orb.Point) vector {
	sinLon, cosLon := math.Sincos(p.Lon() / r.HalfTurn * math.Pi)
	sinLat, cosLat := math.Sincos(p.Lat() / r.HalfTurn * math.Pi)
	return vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

func (r Rule) pointOf(v vector) orb.Point {
	lon, lat := math.Atan2(v[1], v[0]), math.Atan2(v[2], math.Hypot(v[0], v[1]))
	return orb.Point{lon / math.Pi * r.HalfTurn, lat / math.Pi * r.HalfTurn}
}

func (v vector) plus(w vector) vector  { return vector{v[0] + w[0], v[1] + w[1], v[2] + w[2]} }
func (v vector) minus(w vector) vector { return vector{v[0] - w[0], v[1] - w[1], v[2] - w[2]} }
func (v vector) dot(w vector) float64  { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }
func (v vector) length() float64       { return math.Sqrt(v.dot(v)) }

func (v vector) cross(w vector) vector {
	return vector{v[1]*w[2] - v[2]*w[1], v[2]*w[0] - v[0]*w[2], v[0]*w[1] - v[1]*w[0]}
}
