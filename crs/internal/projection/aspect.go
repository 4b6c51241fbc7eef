package projection

import "math"

// An aspect is the centre of an azimuthal projection of a sphere, by the sine and cosine of its latitude.
type aspect struct{ sin, cos float64 }

// view returns a point of the unit sphere as it is seen from above the centre.
func (a aspect) view(lon, sinLat, cosLat float64) (east, north, up float64) {
	sinLon, cosLon := math.Sincos(lon)
	along := cosLat * cosLon
	return cosLat * sinLon, a.cos*sinLat - a.sin*along, a.sin*sinLat + a.cos*along
}

// point undoes view.
func (a aspect) point(east, north, up float64) (lon, sinLat, cosLat float64) {
	along := a.cos*up - a.sin*north
	return math.Atan2(east, along), a.sin*up + a.cos*north, math.Sqrt(east*east + along*along)
}

// fromAntipode returns the stereographic image of a point on a sphere with a diameter.
func (a aspect) fromAntipode(diameter, lon, sinLat, cosLat float64) (x, y float64) {
	east, north, up := a.view(lon, sinLat, cosLat)
	if atAntipode(up) {
		return outside()
	}
	k := diameter / (1 + up)
	return k * east, k * north
}

// towardsAntipode undoes fromAntipode.
func (a aspect) towardsAntipode(diameter, x, y float64) (lon, sinLat, cosLat float64) {
	x /= diameter
	y /= diameter
	k := 2 / (1 + x*x + y*y)
	return a.point(k*x, k*y, k-1)
}

// atAntipode reports whether a point that is seen at a height is opposite the centre, where it has no one image.
func atAntipode(up float64) bool { return 1+up < slack }
