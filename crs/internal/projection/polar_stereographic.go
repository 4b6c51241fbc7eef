package projection

import "math"

// polarStereographic projects the conformal sphere from the opposite pole.
type polarStereographic struct {
	*ellipsoid
	pole          float64 // 1 for north, -1 for south
	equatorRadius float64
}

// newPolarStereographicA takes the scale at the pole.
func newPolarStereographicA(e *ellipsoid, p Parameters) formulas {
	if !atPole(p.Latitude) {
		return nil
	}
	ecc := math.Sqrt(e.e2)
	radius := 2 * e.a * p.Scale / math.Sqrt(math.Pow(1+ecc, 1+ecc)*math.Pow(1-ecc, 1-ecc))
	return &polarStereographic{ellipsoid: e, pole: math.Copysign(1, p.Latitude), equatorRadius: radius}
}

// newPolarStereographicB takes the parallel that is true to scale.
func newPolarStereographicB(e *ellipsoid, p Parameters) formulas {
	if atPole(p.Parallel1) {
		p.Latitude = p.Parallel1
		return newPolarStereographicA(e, p)
	}
	radius := e.a * e.parallelRadius(p.Parallel1) * math.Exp(math.Abs(e.isometric(p.Parallel1)))
	return &polarStereographic{ellipsoid: e, pole: math.Copysign(1, p.Parallel1), equatorRadius: radius}
}

// newPolarStereographicC counts from where that parallel meets the central meridian.
func newPolarStereographicC(e *ellipsoid, p Parameters) formulas {
	plain := newPolarStereographicB(e, p)
	_, origin := plain.forward(0, p.Parallel1)
	return &recounted{plain: plain, xSign: 1, ySign: 1, origin: origin}
}

func (s *polarStereographic) forward(lon, lat float64) (x, y float64) {
	sinLat, cosLat := s.toConformal.auxiliary(s.pole * lat)
	if atAntipode(sinLat) {
		return outside()
	}
	if atPole(lat) {
		return 0, 0
	}
	radius := s.equatorRadius * cosLat / (1 + sinLat)
	sinLon, cosLon := math.Sincos(lon)
	return radius * sinLon, -s.pole * radius * cosLon
}

func (s *polarStereographic) inverse(x, y float64) (lon, lat float64) {
	x /= s.equatorRadius
	y /= s.equatorRadius
	t2 := x*x + y*y
	lat = s.fromConformal.geodetic((1-t2)/(1+t2), 2*math.Sqrt(t2)/(1+t2))
	return math.Atan2(x, -s.pole*y), s.pole * lat
}
