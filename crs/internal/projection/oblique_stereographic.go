package projection

import "math"

// obliqueStereographic is the double stereographic projection: to Gauss's sphere, and from there to the plane.
type obliqueStereographic struct {
	gaussSphere
	aspect
	diameter float64 // times the scale
}

func newObliqueStereographic(e *ellipsoid, p Parameters) formulas {
	if atPole(p.Latitude) {
		return newPolarStereographicA(e, p)
	}
	s := &obliqueStereographic{gaussSphere: newGaussSphere(e, p.Latitude)}
	s.sin, s.cos = math.Sincos(math.Atan(s.tanCentre))
	s.diameter = 2 * s.radius * p.Scale
	return s
}

func (s *obliqueStereographic) forward(lon, lat float64) (x, y float64) {
	east, north, up := s.view(s.toSphere(lon, lat))
	if atAntipode(up) {
		return outside()
	}
	k := s.diameter / (1 + up)
	return k * east, k * north
}

func (s *obliqueStereographic) inverse(x, y float64) (lon, lat float64) {
	x /= s.diameter
	y /= s.diameter
	k := 2 / (1 + x*x + y*y)
	return s.fromSphere(s.point(k*x, k*y, k-1))
}
