// Package projection maps longitude and latitude to the plane and back, by the formulas of IOGP's Guidance Note 7-2
// and Snyder's "Map Projections: A Working Manual". Angles are in radians and lengths in metres.
package projection

import (
	"errors"
	"math"
)

// EPSG's codes of the methods that are implemented.
const (
	TransverseMercator      = 9807
	TransverseMercatorSouth = 9808
	LambertConic1SP         = 9801
	LambertConic2SP         = 9802
	LambertConicMichigan    = 1051
	Albers                  = 9822
	LambertAzimuthal        = 9820
	MercatorA               = 9804
	MercatorB               = 9805
	WebMercator             = 1024
	PolarStereographicA     = 9810
	PolarStereographicB     = 9829
	ObliqueStereographic    = 9809
	HotineA                 = 9812
	HotineB                 = 9815
)

// Parameters are those of all methods. Each method uses some.
type Parameters struct {
	Latitude, Longitude  float64 // of the origin or centre
	Parallel1, Parallel2 float64 // the standard parallels
	Scale                float64
	Easting, Northing    float64 // of the origin or centre
	Azimuth              float64 // of Hotine's initial line
	Rotation             float64 // from Hotine's skew grid to the rectified one
}

// formulas are a method's, with longitude counted from the origin's, and without the false easting and northing.
// Outside the domain they return a value that is not finite.
type formulas interface {
	forward(lon, lat float64) (x, y float64)
	inverse(x, y float64) (lon, lat float64)
}

// A constructor returns nil if the parameters define no projection.
type constructor func(*ellipsoid, Parameters) formulas

var constructors = map[int]constructor{
	TransverseMercator:      newTransverseMercator,
	TransverseMercatorSouth: newTransverseMercatorSouth,
	LambertConic1SP:         newLambertConic1SP,
	LambertConic2SP:         newLambertConic2SP,
	LambertConicMichigan:    newLambertConic2SP,
	Albers:                  newAlbers,
	LambertAzimuthal:        newLambertAzimuthal,
	MercatorA:               newMercatorA,
	MercatorB:               newMercatorB,
	WebMercator:             newWebMercator,
	PolarStereographicA:     newPolarStereographicA,
	PolarStereographicB:     newPolarStereographicB,
	ObliqueStereographic:    newObliqueStereographic,
	HotineA:                 newHotineA,
	HotineB:                 newHotineB,
}

// Implemented reports whether the method with an EPSG code is.
func Implemented(method int) bool { return constructors[method] != nil }

// A Projection is a method with its parameters. It is safe for concurrent use.
type Projection struct {
	formulas                     formulas
	longitude, easting, northing float64
}

// New returns the projection by a method, which must be implemented, of the ellipsoid with semi-major axis a and
// flattening f.
func New(method int, a, f float64, p Parameters) (*Projection, error) {
	if f < 0 || f > maxFlattening {
		return nil, errors.New("its ellipsoid is not shaped like the earth")
	}
	formulas := constructors[method](newEllipsoid(a, f), p)
	steepest := max(math.Abs(p.Latitude), math.Abs(p.Parallel1), math.Abs(p.Parallel2))
	if formulas == nil || p.Scale == 0 || steepest > math.Pi/2+slack {
		return nil, errors.New("its parameters define no projection")
	}
	return &Projection{formulas: formulas, longitude: p.Longitude, easting: p.Easting, northing: p.Northing}, nil
}

// Forward projects a point. It reports false if that is outside the domain.
func (p *Projection) Forward(lon, lat float64) (x, y float64, ok bool) {
	x, y = p.formulas.forward(Wrap(lon-p.longitude), lat)
	return x + p.easting, y + p.northing, finite(x + y)
}

// Inverse undoes Forward, except for whole turns of longitude. It reports false if no point is projected there.
func (p *Projection) Inverse(x, y float64) (lon, lat float64, ok bool) {
	lon, lat = p.formulas.inverse(x-p.easting, y-p.northing)
	return lon + p.longitude, lat, finite(lon + lat)
}

// slack is an angle that is taken for rounding: 0.6 mm on the ground.
const slack = 1e-10

// Wrap brings a longitude between -π and π. One that is past either only by rounding stays on its side.
func Wrap(lon float64) float64 {
	switch size := math.Abs(lon); {
	case size <= math.Pi:
		return lon
	case size <= math.Pi+slack:
		return math.Copysign(math.Pi, lon)
	}
	return math.Remainder(lon, 2*math.Pi)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func atPole(lat float64) bool { return math.Abs(lat) >= math.Pi/2-slack }

// outside is the result for a point outside the domain.
func outside() (float64, float64) { return math.NaN(), math.NaN() }
