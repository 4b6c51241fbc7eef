// Package ground measures on an ellipsoid: areas, lengths and distances, in metres.
//
// Points are longitude and latitude, in degrees. An edge is straight in its coordinates, as in RFC 7946, and so
// is no geodesic. That is what lets the pieces of an overlay add up to their whole.
package ground

import "math"

// Ellipsoid is a figure of the Earth. It must come from [New].
type Ellipsoid struct {
	a, b float64 // the equatorial and polar radii
	f    float64 // the flattening
	e2   float64 // the square of the eccentricity
}

// New returns the ellipsoid of an equatorial radius in metres and a flattening, which is 0 for a sphere.
func New(radius, flattening float64) Ellipsoid {
	return Ellipsoid{a: radius, b: radius * (1 - flattening), f: flattening, e2: flattening * (2 - flattening)}
}

// WGS84 is the ellipsoid of GPS and of GeoJSON.
var WGS84 = New(6378137, 1/298.257223563)

const degree = math.Pi / 180

// IsDegree reports whether an angle in radians is one degree, as definitions round it.
func IsDegree(radians float64) bool { return math.Abs(radians/degree-1) < 1e-9 }

// radii returns the metres in a radian of longitude and in a radian of latitude, at a latitude in radians.
func (e Ellipsoid) radii(latitude float64) (east, north float64) {
	return e.radiiAt(math.Sincos(latitude))
}

// radiiAt is radii for the sine and the cosine of the latitude.
func (e Ellipsoid) radiiAt(sin, cos float64) (east, north float64) {
	w2 := 1 - e.e2*sin*sin
	normal := e.a / math.Sqrt(w2)
	return normal * cos, normal * (1 - e.e2) / w2
}

// zoneArea returns the area between the equator and a parallel, for each radian of longitude. It takes the sine
// of the latitude. The closed form has an atanh; this is its series in (e sin φ)², of which each term is under a
// hundredth of the one before.
func (e Ellipsoid) zoneArea(sin float64) float64 {
	x := e.e2 * sin * sin
	series := 1 + x*(2./3+x*(3./5+x*(4./7+x*(5./9+x*(6./11+x*(7./13+x*(8./15)))))))
	return e.b * e.b * sin * series
}
