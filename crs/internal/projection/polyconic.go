package projection

import "math"

// polyconic is the American polyconic projection. Each parallel is an arc of true length, as its own tangent cone has it.
type polyconic struct {
	*ellipsoid
	origin float64 // its distance from the equator
}

func newPolyconic(e *ellipsoid, p Parameters) formulas {
	return &polyconic{ellipsoid: e, origin: e.meridianArc(p.Latitude)}
}

func (c *polyconic) forward(lon, lat float64) (x, y float64) {
	x, rise := alongArc(c.a*c.parallelRadius(lat)*lon, math.Sin(lat)*lon)
	return x, c.meridianArc(lat) + rise - c.origin
}

// alongArc returns the end of an arc that sets out from (0, 0) along the x axis, and turns left by an angle.
func alongArc(length, angle float64) (x, y float64) {
	if angle == 0 {
		return length, 0
	}
	sin, cos := math.Sincos(angle / 2)
	chord := 2 * sin * length / angle
	return chord * cos, chord * sin
}

// inverse finds the parallel whose circle passes through the point. Each circle lies within those nearer to the equator.
func (c *polyconic) inverse(x, y float64) (lon, lat float64) {
	fromEquator := math.Abs(y + c.origin)
	beyondCircle := func(lat float64) float64 {
		rise := fromEquator - c.meridianArc(lat)
		return (x*x+rise*rise)*math.Sin(lat) - 2*rise*c.a*c.parallelRadius(lat)
	}
	lat = solve(beyondCircle, 0, 0, math.Pi/2)
	lon = x / c.a
	if sin := math.Sin(lat); sin != 0 {
		lon = math.Atan2(x*sin, c.a*c.parallelRadius(lat)-(fromEquator-c.meridianArc(lat))*sin) / sin
	}
	return ontoMap(c, x, y, lon, math.Copysign(lat, y+c.origin))
}

// bonne has parallels of true length too, but all about the apex of one cone.
type bonne struct {
	*ellipsoid
	originRadius, equatorRadius float64 // negative if the apex is to the south
}

func newBonne(e *ellipsoid, p Parameters) formulas {
	if math.Abs(p.Latitude) < slack {
		return newSinusoidal(e, p)
	}
	radius := e.a * e.parallelRadius(p.Latitude) / math.Sin(p.Latitude)
	return &bonne{ellipsoid: e, originRadius: radius, equatorRadius: radius + e.meridianArc(p.Latitude)}
}

func (b *bonne) forward(lon, lat float64) (x, y float64) {
	radius := b.equatorRadius - b.meridianArc(lat)
	if atPole(lat) {
		return 0, b.originRadius - radius
	}
	length := b.a * b.parallelRadius(lat) * lon
	x, rise := alongArc(length, length/radius)
	return x, b.originRadius - radius + rise
}

func (b *bonne) inverse(x, y float64) (lon, lat float64) {
	angle, radius := cone{constant: math.Copysign(1, b.originRadius), originRadius: b.originRadius}.locate(x, y)
	lat = b.fromMeridianArc(b.equatorRadius - radius)
	return ontoMap(b, x, y, angle*math.Abs(radius/(b.a*b.parallelRadius(lat))), lat)
}
