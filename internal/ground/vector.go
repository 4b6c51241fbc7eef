package ground

import (
	"math"

	"github.com/paulmach/orb"
)

// vector is a point in space, from the centre of the Earth.
type vector struct{ x, y, z float64 }

func (u vector) minus(v vector) vector { return vector{u.x - v.x, u.y - v.y, u.z - v.z} }
func (u vector) dot(v vector) float64  { return u.x*v.x + u.y*v.y + u.z*v.z }
func (u vector) length() float64       { return math.Sqrt(u.dot(u)) }

func (u vector) cross(v vector) vector {
	return vector{u.y*v.z - u.z*v.y, u.z*v.x - u.x*v.z, u.x*v.y - u.y*v.x}
}

// offsetFrom returns the shortest vector that leads to u from the straight line between a and b.
func (u vector) offsetFrom(a, b vector) vector {
	offset, line := u.minus(a), b.minus(a)
	along := offset.dot(line)
	if along <= 0 {
		return offset
	}
	share := min(along/line.dot(line), 1)
	return offset.minus(vector{share * line.x, share * line.y, share * line.z})
}

// geocentric returns where a point of the ellipsoid is, in metres.
func (e Ellipsoid) geocentric(p orb.Point) vector {
	sinLon, cosLon := math.Sincos(p.Lon() * degree)
	sin, cos := math.Sincos(p.Lat() * degree)
	return e.geocentricAt(angle{sin, cos}, angle{sinLon, cosLon})
}

func (e Ellipsoid) geocentricAt(lat, lon angle) vector {
	normal := e.a / math.Sqrt(1-e.e2*lat.sin*lat.sin)
	return vector{normal * lat.cos * lon.cos, normal * lat.cos * lon.sin, normal * (1 - e.e2) * lat.sin}
}

// authalic returns the point of the unit sphere that has the same share of the surface between it and the equator.
func (e Ellipsoid) authalic(p orb.Point) vector {
	sinLon, cosLon := math.Sincos(p.Lon() * degree)
	sinLat, cosLat := math.Sincos(p.Lat() * degree)
	hemisphere := e.zoneArea(1)
	sin := e.zoneArea(sinLat) / hemisphere
	cos := math.Sqrt((1 - sin) * (1 + sin))
	if cosLat < 1e-3 { // 1 − sin has lost its digits, so take the ratio that the cosines have at the pole
		cos = cosLat * e.a / math.Sqrt((1-e.e2)*hemisphere)
	}
	return vector{cos * cosLon, cos * sinLon, sin}
}

// solidAngle returns the area of a triangle on the unit sphere, which is negative if it is clockwise. The
// formula is Van Oosterom and Strackee's, with differences in the triple product so that a small one keeps its digits.
func solidAngle(a, b, c vector) float64 {
	return 2 * math.Atan2(a.dot(b.minus(a).cross(c.minus(a))), 1+a.dot(b)+b.dot(c)+c.dot(a))
}
