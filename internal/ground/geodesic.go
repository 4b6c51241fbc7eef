package ground

// The inverse geodesic problem: the shortest path between two points. Nearby points take the chord, and a correction
// for its bend. Others take Vincenty's iteration, which maps the path to a great circle on an auxiliary sphere, and is
// good to 0.1 mm. It fails near the antipode. There the azimuth is found by bisection, since the longitude at which a
// path reaches the second point's parallel grows with it (Karney, "Algorithms for geodesics", 2013).

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// heading is a direction on the ground, as a unit vector. It is zero where there is none.
type heading struct{ east, north float64 }

func headingOf(east, north float64) heading {
	length := math.Sqrt(east*east + north*north)
	if length == 0 {
		return heading{}
	}
	return heading{east / length, north / length}
}

// geodesic is the shortest path between two points.
type geodesic struct {
	metres    float64
	out, back heading // at the first point towards the second, and at the second towards the first
}

func (g geodesic) reversed() geodesic { return geodesic{g.metres, g.back, g.out} }

// maxChord is the metres up to which a corrected chord is good to a micrometre.
const maxChord = 100e3

// geodesic returns the shortest path from p to q. Its length has the same bits either way round.
func (e Ellipsoid) geodesic(p, q geom.Point) geodesic { return e.shortestPath(p, q, maxChord) }

// shortestPath takes the chord for a path of up to so many metres.
func (e Ellipsoid) shortestPath(p, q geom.Point, chordUpTo float64) geodesic {
	if p.Compare(q) > 0 {
		return e.shortestPath(q, p, chordUpTo).reversed()
	}
	across := q.X - p.X
	if math.Abs(across) > 180 {
		across = math.Remainder(across, 360)
	}
	from, to := latitudeOf(p.Y), latitudeOf(q.Y)
	if g := e.chord(from, to, across*degree); g.metres <= chordUpTo {
		return g
	}
	from, to = e.reduced(from), e.reduced(to)
	if g, ok := e.vincenty(from, to, across*degree); ok {
		return g
	}
	return e.byAzimuth(from, to, across*degree)
}

// angle is an angle as its sine and cosine.
type angle struct{ sin, cos float64 }

func angleOf(y, x float64) angle {
	h := headingOf(y, x)
	return angle{h.east, h.north}
}

// latitudeOf takes degrees. The cosine at a pole is exactly 0, so that all its longitudes are one place.
func latitudeOf(degrees float64) angle {
	cos, sin := math.Sincos(max(90-math.Abs(degrees), 0) * degree)
	if degrees == 0 {
		return angle{0, 1}
	}
	return angle{math.Copysign(sin, degrees), cos}
}

// reduced returns the latitude on the auxiliary sphere.
func (e Ellipsoid) reduced(latitude angle) angle { return angleOf((1-e.f)*latitude.sin, latitude.cos) }

// chord returns the geodesic between nearby points, which are so many radians of longitude apart.
func (e Ellipsoid) chord(from, to angle, across float64) geodesic {
	w2 := 1 - e.e2*from.sin*from.sin
	normal := e.a / math.Sqrt(w2)
	otherW2 := 1 - e.e2*to.sin*to.sin
	otherNormal := e.a / math.Sqrt(otherW2)
	r1, r2 := normal*from.cos, otherNormal*to.cos // the radii of the parallels
	dr := r2 - r1
	dz := (1 - e.e2) * (float64(otherNormal*to.sin) - float64(normal*from.sin))
	sinHalf, cosHalf := math.Sincos(across / 2)
	sin, versine := 2*sinHalf*cosHalf, 2*sinHalf*sinHalf

	out := headingOf(r2*sin, dz*from.cos-(dr-r2*versine)*from.sin)
	back := headingOf(-r1*sin, (dr+r1*versine)*to.sin-dz*to.cos)
	square := dr*dr + dz*dz + 2*r1*r2*versine

	// The path is taken for an arc of a circle, with the mean of Euler's curvatures at its ends.
	curvature := (out.east*out.east + out.north*out.north*w2/(1-e.e2)) / normal / 2
	curvature += (back.east*back.east + back.north*back.north*otherW2/(1-e.e2)) / otherNormal / 2
	bend := square * curvature * curvature
	return geodesic{math.Sqrt(square) * (1 + bend*(1./24+bend*(3./640))), out, back}
}

// arc is the image of a geodesic on the auxiliary sphere.
type arc struct {
	angle              // its length, σ
	radians    float64 // the same
	sinAzimuth float64 // where its great circle crosses the equator
	cosMiddle  float64 // of twice the arc from that crossing to its middle
}

// lag returns by how much the arc spans more longitude than the geodesic.
func (e Ellipsoid) lag(a arc) float64 {
	cos2 := 1 - a.sinAzimuth*a.sinAzimuth
	c := e.f / 16 * cos2 * (4 + e.f*(4-3*cos2))
	periodic := c * a.sin * (a.cosMiddle + c*a.cos*(2*a.cosMiddle*a.cosMiddle-1))
	return (1 - c) * e.f * a.sinAzimuth * (a.radians + periodic)
}

// metres returns the length of an arc's geodesic.
func (e Ellipsoid) metres(a arc) float64 {
	u2 := (1 - a.sinAzimuth*a.sinAzimuth) * e.e2 / (1 - e.e2)
	scale := 1 + u2/16384*(4096+u2*(-768+u2*(320-175*u2)))
	b := u2 / 1024 * (256 + u2*(-128+u2*(74-47*u2)))
	m := a.cosMiddle
	third := b / 6 * m * (4*a.sin*a.sin - 3) * (4*m*m - 3)
	periodic := b * a.sin * (m + b/4*(a.cos*(2*m*m-1)-third))
	return e.b * scale * (a.radians - periodic)
}

// vincenty returns the geodesic between two reduced latitudes, unless the iteration does not settle.
func (e Ellipsoid) vincenty(from, to angle, across float64) (geodesic, bool) {
	onSphere := across
	for range 20 {
		sin, cos := math.Sincos(onSphere)
		east, north := to.cos*sin, from.cos*to.sin-from.sin*to.cos*cos
		var a arc
		a.sin = math.Sqrt(east*east + north*north)
		a.cos = from.sin*to.sin + from.cos*to.cos*cos
		if a.sin < 1e-9 || math.Abs(onSphere) > math.Pi {
			break
		}
		a.radians = math.Atan2(a.sin, a.cos)
		a.sinAzimuth = from.cos * east / a.sin
		if cos2 := 1 - a.sinAzimuth*a.sinAzimuth; cos2 > 1e-15 { // along the equator it has no effect
			a.cosMiddle = a.cos - 2*from.sin*to.sin/cos2
		}
		next := across + e.lag(a)
		if math.Abs(next-onSphere) < 1e-14 {
			back := headingOf(-from.cos*sin, from.sin*to.cos-from.cos*to.sin*cos)
			return geodesic{e.metres(a), headingOf(east, north), back}, true
		}
		onSphere = next
	}
	return geodesic{}, false
}

// byAzimuth returns the geodesic between two reduced latitudes that are nearly antipodal.
func (e Ellipsoid) byAzimuth(from, to angle, across float64) geodesic {
	// By symmetry, the path runs east, from the point that is further from the equator, and that is in the south.
	switch {
	case math.Abs(from.sin) < math.Abs(to.sin):
		return e.byAzimuth(to, from, -across).reversed()
	case across < 0:
		g := e.byAzimuth(from, to, -across)
		g.out.east, g.back.east = -g.out.east, -g.back.east
		return g
	case from.sin > 0:
		g := e.byAzimuth(angle{-from.sin, from.cos}, angle{-to.sin, to.cos}, across)
		g.out.north, g.back.north = -g.out.north, -g.back.north
		return g
	}
	var g geodesic
	low, high := -math.Pi/2, math.Pi/2 // south of east, where doubles are densest and the longitude changes fastest
	for range 100 {
		middle := (low + high) / 2
		south, east := math.Sincos(middle)
		var reached float64
		g, reached = e.shoot(from, to, heading{east, -south})
		if math.Abs(reached-across) < 1e-14 {
			break
		}
		if reached < across {
			low = middle
		} else {
			high = middle
		}
	}
	return g
}

// shoot follows a geodesic until it crosses a parallel northward, and returns it with the longitude that it spans.
func (e Ellipsoid) shoot(from, to angle, out heading) (g geodesic, across float64) {
	sinAzimuth := out.east * from.cos // Clairaut's constant
	north := out.north * from.cos
	otherNorth := math.Sqrt(max(north*north+(from.sin-to.sin)*(from.sin+to.sin), 0))
	start, end := angleOf(from.sin, north), angleOf(to.sin, otherNorth) // arcs from the equator

	a := arc{angle: end.beyond(start), sinAzimuth: sinAzimuth, cosMiddle: start.cos*end.cos - start.sin*end.sin}
	a.radians = math.Atan2(a.sin, a.cos)
	onSphere := angle{sinAzimuth * end.sin, end.cos}.beyond(angle{sinAzimuth * start.sin, start.cos})
	g = geodesic{e.metres(a), out, headingOf(-sinAzimuth, -otherNorth)}
	return g, math.Atan2(onSphere.sin, onSphere.cos) - e.lag(a)
}

// beyond returns a − b, which is known to be from 0 to π.
func (a angle) beyond(b angle) angle {
	return angle{max(a.sin*b.cos-a.cos*b.sin, 0), a.cos*b.cos + a.sin*b.sin}
}
