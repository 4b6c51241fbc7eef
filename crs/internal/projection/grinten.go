package projection

import "math"

// vanDerGrinten shows the earth in a circle. Its meridians and parallels are arcs of circles too, and a point is where two
// of those meet. The usual formulas for that lose their digits near the equator and the central meridian, and these do not.
//
// Lengths count in radii of the map. The depth of a point is 1 - x² - y², which is 0 on the rim.
type vanDerGrinten struct{ radius float64 } // of the map

func newVanDerGrinten(e *ellipsoid, _ Parameters) formulas { return vanDerGrinten{math.Pi * e.a} }

// parallel takes the angle whose sine is a latitude over 90°. On that parallel, y is rim - sag × depth.
func (vanDerGrinten) parallel(angle float64) (rim, sag float64) {
	sin, cos := math.Sincos(angle)
	rim = sin / (2 - sin)
	return rim, rim * (1 - cos/(1+sin)) / 2
}

// forward goes along the meridian, on which x is across × t and the depth is inside × t. That gives a quadratic in t.
func (v vanDerGrinten) forward(lon, lat float64) (x, y float64) {
	if atPole(lat) {
		return 0, math.Copysign(v.radius, lat)
	}
	rim, sag := v.parallel(math.Asin(math.Abs(lat) / (math.Pi / 2)))
	across := lon / math.Pi
	inside := 1 - across*across
	square := across*across + sag*sag*inside*inside
	linear := inside * (1 - 2*sag*rim)
	constant := 1 - rim*rim
	t := 2 * constant / (linear + math.Sqrt(linear*linear+4*square*constant))
	return v.radius * across * t, math.Copysign(v.radius*(rim-sag*inside*t), lat)
}

func (v vanDerGrinten) inverse(x, y float64) (lon, lat float64) {
	if !(math.Hypot(x, y) <= v.radius+pastEdge) {
		return outside()
	}
	x, y = x/v.radius, y/v.radius
	depth := max(0, 1-x*x-y*y)
	height := func(angle float64) float64 {
		rim, sag := v.parallel(angle)
		return rim - sag*depth
	}
	angle := solve(height, math.Abs(y), 0, math.Pi/2)
	return math.Pi * math.Tan(math.Atan2(2*x, depth)/2), math.Copysign(math.Pi/2*math.Sin(angle), y)
}
