package projection

import "math"

// lambertAzimuthal is Lambert's azimuthal equal-area projection of the authalic sphere, stretched one way and shrunk
// the other so that it is true to shape at the centre.
type lambertAzimuthal struct {
	*ellipsoid
	aspect
	xRadius, yRadius float64
}

func newLambertAzimuthal(e *ellipsoid, p Parameters) formulas {
	l := &lambertAzimuthal{ellipsoid: e}
	l.sin, l.cos = e.toAuthalic.auxiliary(p.Latitude)
	radius := e.authalicRadius()
	stretch := 1.0
	if !atPole(p.Latitude) {
		stretch = e.a * e.parallelRadius(p.Latitude) / (radius * l.cos)
	}
	l.xRadius = radius * stretch
	l.yRadius = radius / stretch
	return l
}

func (l *lambertAzimuthal) forward(lon, lat float64) (x, y float64) {
	sin, cos := l.toAuthalic.auxiliary(lat)
	east, north, up := l.view(lon, sin, cos)
	if atAntipode(up) {
		return outside()
	}
	k := math.Sqrt(2 / (1 + up))
	return l.xRadius * k * east, l.yRadius * k * north
}

func (l *lambertAzimuthal) inverse(x, y float64) (lon, lat float64) {
	x /= l.xRadius
	y /= l.yRadius
	chordSquared := x*x + y*y
	if chordSquared > 4 {
		return outside()
	}
	k := math.Sqrt(1 - chordSquared/4)
	lon, sin, cos := l.point(k*x, k*y, 1-chordSquared/2)
	return lon, l.fromAuthalic.geodetic(sin, cos)
}
