package shift

import "math"

const arcSecond = math.Pi / 180 / 3600

type vector [3]float64

// An ellipsoid has a semi-major axis and a flattening.
type ellipsoid struct{ a, f float64 }

// toCentred returns the earth-centred position of a point on the ellipsoid.
func (e ellipsoid) toCentred(lon, lat float64) vector {
	e2 := e.f * (2 - e.f)
	sinLat, cosLat := math.Sincos(lat)
	sinLon, cosLon := math.Sincos(lon)
	normal := e.a / math.Sqrt(1-e2*sinLat*sinLat)
	return vector{normal * cosLat * cosLon, normal * cosLat * sinLon, normal * (1 - e2) * sinLat}
}

// fromCentred returns the point of the ellipsoid under a position, by Bowring's formula. That is good to a micrometre
// within 10 km of the surface.
func (e ellipsoid) fromCentred(v vector) (lon, lat float64) {
	e2 := e.f * (2 - e.f)
	fromAxis := math.Sqrt(v[0]*v[0] + v[1]*v[1])
	sin, cos := v[2], fromAxis*(1-e.f) // of the parametric latitude, once they are scaled
	scale := 1 / math.Sqrt(sin*sin+cos*cos)
	sin *= scale
	cos *= scale
	lat = math.Atan2(v[2]+e2*e.a/(1-e.f)*sin*sin*sin, fromAxis-e2*e.a*cos*cos*cos)
	return math.Atan2(v[1], v[0]), lat
}

// A helmert turns, scales and moves the earth-centred position of a point.
type helmert struct {
	from, to      ellipsoid
	before, after vector // subtracted before the turn, and added after it
	rotation      vector // in radians, so small that their squares are left out
	scale         float64
}

// newHelmert takes values as in [epsg.Shift].
func newHelmert(from, to ellipsoid, values []float64) helmert {
	var all [10]float64
	copy(all[:], values)
	h := helmert{from: from, to: to, scale: 1 + all[6]*1e-6}
	for i := range 3 {
		translation, rotation, pivot := all[i], all[3+i], all[7+i]
		h.before[i] = pivot
		h.after[i] = pivot + translation
		h.rotation[i] = rotation * arcSecond
	}
	return h
}

func (h helmert) reversed() helmert {
	return helmert{
		from: h.to, to: h.from, before: h.after, after: h.before, scale: 1 / h.scale,
		rotation: vector{-h.rotation[0], -h.rotation[1], -h.rotation[2]},
	}
}

// isNull reports whether the shift says that the two datums are alike. The ellipsoids of WGS 84 and GRS 80, which differ
// by 0.1 mm, count as one.
func (h helmert) isNull() bool {
	sameEllipsoid := h.from.a == h.to.a && math.Abs(h.from.f-h.to.f) < 1e-10
	return sameEllipsoid && h.before == h.after && h.rotation == vector{} && h.scale == 1
}

func (h *helmert) apply(v vector) vector {
	x := v[0] - h.before[0]
	y := v[1] - h.before[1]
	z := v[2] - h.before[2]
	r := &h.rotation
	return vector{
		h.after[0] + h.scale*(x-r[2]*y+r[1]*z),
		h.after[1] + h.scale*(y+r[2]*x-r[0]*z),
		h.after[2] + h.scale*(z-r[1]*x+r[0]*y),
	}
}
