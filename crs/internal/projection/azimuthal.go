package projection

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

const degree = math.Pi / 180

// azimuthalEquidistant keeps the length and the direction of each geodesic from its centre.
type azimuthalEquidistant struct {
	ground.Ellipsoid
	centre geom.Point
	sure   float64 // the length up to which any geodesic is the shortest path
}

func newAzimuthalEquidistant(e *ellipsoid, p Parameters) formulas {
	f := 2 * e.n / (1 + e.n)
	return &azimuthalEquidistant{Ellipsoid: ground.New(e.a, f), centre: geom.Point{Y: p.Latitude / degree}, sure: math.Pi * e.a * (1 - f)}
}

func (a *azimuthalEquidistant) forward(lon, lat float64) (x, y float64) {
	if math.Abs(lat+a.centre.Y*degree) < slack && (atPole(lat) || math.Abs(lon) > math.Pi-slack) {
		return outside()
	}
	return a.Offset(a.centre, geom.Point{X: lon / degree, Y: lat / degree})
}

func (a *azimuthalEquidistant) inverse(x, y float64) (lon, lat float64) {
	p := a.Destination(a.centre, x, y)
	if distance := math.Hypot(x, y); distance > a.sure && distance > math.Hypot(a.Offset(a.centre, p))+pastEdge {
		return outside()
	}
	return p.X * degree, p.Y * degree
}

// stereographic projects the conformal sphere from the antipode of its centre, as Snyder does. EPSG's oblique
// stereographic projection takes another sphere.
type stereographic struct {
	*ellipsoid
	aspect
	diameter float64 // times the scale
}

func newStereographic(e *ellipsoid, p Parameters) formulas {
	if atPole(p.Latitude) {
		return newPolarStereographicA(e, p)
	}
	s := &stereographic{ellipsoid: e}
	s.sin, s.cos = e.toConformal.auxiliary(p.Latitude)
	s.diameter = 2 * e.a * p.Scale * e.parallelRadius(p.Latitude) / s.cos
	return s
}

func (s *stereographic) forward(lon, lat float64) (x, y float64) {
	sin, cos := s.toConformal.auxiliary(lat)
	return s.fromAntipode(s.diameter, lon, sin, cos)
}

func (s *stereographic) inverse(x, y float64) (lon, lat float64) {
	lon, sin, cos := s.towardsAntipode(s.diameter, x, y)
	return lon, s.fromConformal.geodetic(sin, cos)
}

// orthographic shows the near side of the ellipsoid from infinitely far above its centre. The local form also turns and
// scales the map.
type orthographic struct {
	*ellipsoid
	aspect
	north float64    // of the map's centre, from the image of the earth's
	turn  complex128 // times the scale
}

func newOrthographic(e *ellipsoid, p Parameters) formulas {
	o := &orthographic{ellipsoid: e}
	o.sin, o.cos = math.Sincos(p.Latitude)
	_, o.north = o.image(0, p.Latitude)
	sin, cos := math.Sincos(p.Azimuth)
	o.turn = complex(p.Scale*cos, p.Scale*sin)
	return o
}

// image counts from that of the earth's centre.
func (o *orthographic) image(lon, lat float64) (east, north float64) {
	sin, cos := math.Sincos(lat)
	normal := o.a / math.Sqrt(1-o.e2*sin*sin)
	east, north, _ = o.view(lon, normal*(1-o.e2)*sin, normal*cos)
	return east, north
}

func (o *orthographic) forward(lon, lat float64) (x, y float64) {
	if _, _, up := o.view(lon, math.Sin(lat), math.Cos(lat)); up < -slack {
		return outside()
	}
	east, north := o.image(lon, lat)
	z := complex(east, north-o.north) * o.turn
	return real(z), imag(z)
}

// inverse finds the height at which the line of sight meets the ellipsoid, as the greater root of a quadratic.
func (o *orthographic) inverse(x, y float64) (lon, lat float64) {
	z := complex(x, y) / o.turn
	east, north := real(z), imag(z)+o.north
	stretch := o.e2 / (1 - o.e2)
	square := 1 + stretch*o.sin*o.sin
	halfLinear := stretch * o.sin * o.cos * north
	constant := east*east + north*north*(1+stretch*o.cos*o.cos) - o.a*o.a
	discriminant := halfLinear*halfLinear - square*constant
	if discriminant < -2*o.a*pastEdge {
		return outside()
	}
	lon, fromEquator, fromAxis := o.point(east, north, (math.Sqrt(max(discriminant, 0))-halfLinear)/square)
	return lon, math.Atan2(fromEquator, (1-o.e2)*fromAxis)
}
