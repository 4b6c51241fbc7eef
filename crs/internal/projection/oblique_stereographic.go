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
	lon, sin, cos := s.toSphere(lon, lat)
	return s.fromAntipode(s.diameter, lon, sin, cos)
}

func (s *obliqueStereographic) inverse(x, y float64) (lon, lat float64) {
	return s.fromSphere(s.towardsAntipode(s.diameter, x, y))
}
