package ground

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// Offset returns the shortest path from p to q as a vector in metres: it has the path's length, and its direction at p.
func (e Ellipsoid) Offset(p, q geom.Point) (east, north float64) {
	const trueChord = 10e3 // metres; a longer one points aside of the path's end by over some micrometres
	g := e.shortestPath(p, q, trueChord)
	return g.metres * g.out.east, g.metres * g.out.north
}

// Destination undoes [Ellipsoid.Offset]: it returns the end of the geodesic from p that has a vector's length and direction.
func (e Ellipsoid) Destination(p geom.Point, east, north float64) geom.Point {
	out, metres := headingOf(east, north), math.Hypot(east, north)
	if metres == 0 {
		return p
	}
	from := e.reduced(latitudeOf(p.Y))
	fromEquator := math.Atan2(from.sin, from.cos*out.north)
	a := arc{radians: metres / e.b, sinAzimuth: from.cos * out.east}
	for range 10 { // each round leaves under a hundredth of the error
		a.sin, a.cos = math.Sincos(a.radians)
		a.cosMiddle = math.Cos(2*fromEquator + a.radians)
		miss := metres - e.metres(a)
		if math.Abs(miss) < 1e-7 {
			break
		}
		a.radians += miss / e.b
	}
	sin := from.sin*a.cos + from.cos*a.sin*out.north
	along, across := from.cos*a.cos-from.sin*a.sin*out.north, a.sin*out.east
	lon := math.Atan2(across, along) - e.lag(a)
	return geom.Point{X: p.X + lon/degree, Y: math.Atan2(sin, (1-e.f)*math.Hypot(along, across)) / degree}
}
