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

// atAntipode reports whether a point that is seen at a height is opposite the centre, where it has no one image.
func atAntipode(up float64) bool { return 1+up < slack }
