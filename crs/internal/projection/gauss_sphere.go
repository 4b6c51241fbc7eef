package projection

import "math"

// A gaussSphere is the conformal image of the ellipsoid that fits it best at one latitude. Longitude and isometric
// latitude are both multiplied by a little over 1.
type gaussSphere struct {
	*ellipsoid
	radius    float64
	factor    float64
	offset    float64 // of the isometric latitude
	tanCentre float64 // of the chosen latitude, on the sphere
}

func newGaussSphere(e *ellipsoid, lat float64) gaussSphere {
	sin, cos := math.Sincos(lat)
	w2 := 1 - e.e2*sin*sin
	g := gaussSphere{
		ellipsoid: e,
		radius:    e.a * math.Sqrt(1-e.e2) / w2,
		factor:    math.Sqrt(1 + e.e2*math.Pow(cos, 4)/(1-e.e2)),
		tanCentre: sin / cos * math.Sqrt((1-e.e2)/w2),
	}
	g.offset = math.Asinh(g.tanCentre) - g.factor*e.isometric(lat)
	return g
}

// toSphere returns a point's image. Its longitude is NaN in the strip at the far side that would overlap.
func (g *gaussSphere) toSphere(lon, lat float64) (sphereLon, sinLat, cosLat float64) {
	sphereLon = g.factor * lon
	if math.Abs(sphereLon) > math.Pi+slack {
		sphereLon = math.NaN()
	}
	sinLat, cosLat = sphereLatitude(g.factor*g.isometric(lat) + g.offset)
	return sphereLon, sinLat, cosLat
}

// fromSphere undoes toSphere.
func (g *gaussSphere) fromSphere(sphereLon, sinLat, cosLat float64) (lon, lat float64) {
	psi := math.Copysign(math.Log((1+math.Abs(sinLat))/cosLat), sinLat)
	return sphereLon / g.factor, g.fromIsometric((psi - g.offset) / g.factor)
}
