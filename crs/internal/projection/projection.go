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
	Cassini                 = 9806
	HyperbolicCassini       = 9833
	HotineA                 = 9812
	HotineB                 = 9815
	Laborde                 = 9813

	LambertConic1SP      = 9801
	LambertConic2SP      = 9802
	LambertConicBelgium  = 9803
	LambertConicMichigan = 1051
	LambertConicWest     = 9826
	LambertNearConformal = 9817
	Albers               = 9822
	EquidistantConic     = 1119
	Krovak               = 9819
	KrovakNorth          = 1041
	KrovakModified       = 1042
	KrovakModifiedNorth  = 1043
	Polyconic            = 9818
	Bonne                = 9827
	BonneSouth           = 9828

	LambertAzimuthal       = 9820
	LambertAzimuthalSphere = 1027
	AzimuthalEquidistant   = 1125
	Guam                   = 9831
	Orthographic           = 9840
	LocalOrthographic      = 1130
	PolarStereographicA    = 9810
	PolarStereographicB    = 9829
	PolarStereographicC    = 9830
	ObliqueStereographic   = 9809
	ColombiaUrban          = 1052
	NewZealand             = 9811

	MercatorA                    = 9804
	MercatorB                    = 9805
	WebMercator                  = 1024
	EquidistantCylindrical       = 1028
	EquidistantCylindricalSphere = 1029
	CylindricalEqualArea         = 9835
	CylindricalEqualAreaSphere   = 9834
	EqualEarth                   = 1078
)

// Our own numbers for the methods that EPSG lacks. They are never written.
const (
	Stereographic = -1 - iota
	OrthographicSphere
	Miller
	Gall
	Sinusoidal
	Mollweide
	EckertI
	EckertII
	EckertIII
	EckertIV
	EckertV
	EckertVI
	NaturalEarth
	NaturalEarthII
	Robinson
	Aitoff
	WinkelTripel
	VanDerGrinten
)

// Parameters are those of all methods. Each method uses some.
type Parameters struct {
	Latitude, Longitude  float64 // of the origin or centre
	Parallel1, Parallel2 float64 // the standard parallels
	Scale                float64
	Easting, Northing    float64 // of the origin or centre
	Azimuth              float64 // of the initial line or the y axis; for Krovak, the tilt of the cone's axis
	Height               float64 // of Colombia's planes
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

// regionalMaps has the methods that are meant for a part of the earth.
var regionalMaps = map[int]constructor{
	TransverseMercator:      newTransverseMercator,
	TransverseMercatorSouth: turned(newTransverseMercator, -1, -1),
	Cassini:                 newCassini,
	HyperbolicCassini:       newHyperbolicCassini,
	HotineA:                 newHotineA,
	HotineB:                 newHotineB,
	Laborde:                 newLaborde,

	LambertConic1SP:      newLambertConic1SP,
	LambertConic2SP:      newLambertConic2SP,
	LambertConicBelgium:  newLambertConicBelgium,
	LambertConicMichigan: newLambertConic2SP,
	LambertConicWest:     turned(newLambertConic1SP, -1, 1),
	LambertNearConformal: newLambertNearConformal,
	Albers:               newAlbers,
	EquidistantConic:     newEquidistantConic,
	Krovak:               krovakWith(false, false),
	KrovakNorth:          krovakWith(false, true),
	KrovakModified:       krovakWith(true, false),
	KrovakModifiedNorth:  krovakWith(true, true),
	Polyconic:            newPolyconic,
	Bonne:                newBonne,
	BonneSouth:           turned(newBonne, -1, -1),

	LambertAzimuthal:       newLambertAzimuthal,
	LambertAzimuthalSphere: onAuthalicSphere(newLambertAzimuthal),
	AzimuthalEquidistant:   newAzimuthalEquidistant,
	Guam:                   newGuam,
	Orthographic:           newOrthographic,
	OrthographicSphere:     onEquatorialSphere(newOrthographic),
	LocalOrthographic:      newOrthographic,
	PolarStereographicA:    newPolarStereographicA,
	PolarStereographicB:    newPolarStereographicB,
	PolarStereographicC:    newPolarStereographicC,
	ObliqueStereographic:   newObliqueStereographic,
	Stereographic:          newStereographic,
	ColombiaUrban:          newColombiaUrban,
	NewZealand:             newNewZealand,
}

// worldMaps has the methods that are meant for all of it.
var worldMaps = map[int]constructor{
	MercatorA:                    newMercatorA,
	MercatorB:                    newMercatorB,
	WebMercator:                  onEquatorialSphere(newMercatorA),
	EquidistantCylindrical:       newEquidistantCylindrical,
	EquidistantCylindricalSphere: onEquatorialSphere(newEquidistantCylindrical),
	CylindricalEqualArea:         newCylindricalEqualArea,
	CylindricalEqualAreaSphere:   onAuthalicSphere(newCylindricalEqualArea),
	Miller:                       onAuthalicSphere(newMiller),
	Gall:                         newGall,
	Sinusoidal:                   newSinusoidal,
	EqualEarth:                   newEqualEarth,
	Mollweide:                    newMollweide,
	EckertI:                      evenlySpaced(math.Sqrt(2/(3*math.Pi)), straightBulge),
	EckertII:                     newEckertII,
	EckertIII:                    evenlySpaced(2/math.Sqrt(math.Pi*(4+math.Pi)), roundBulge),
	EckertIV:                     newEckertIV,
	EckertV:                      evenlySpaced(1/math.Sqrt(2+math.Pi), math.Cos),
	EckertVI:                     newEckertVI,
	NaturalEarth:                 newNaturalEarth,
	NaturalEarthII:               newNaturalEarthII,
	Robinson:                     newRobinson,
	Aitoff:                       newAitoff,
	WinkelTripel:                 newWinkelTripel,
	VanDerGrinten:                onAuthalicSphere(newVanDerGrinten),
}

func constructorOf(method int) constructor {
	if MapsTheWorld(method) {
		return worldMaps[method]
	}
	return regionalMaps[method]
}

// Implemented reports whether a method is.
func Implemented(method int) bool { return constructorOf(method) != nil }

// MapsTheWorld reports whether a method is meant for the whole earth.
func MapsTheWorld(method int) bool { return worldMaps[method] != nil }

// HasOutline reports whether a method shows the whole earth within an outline, whose two sides are the meridian opposite
// the central one, and which may be curved.
func HasOutline(method int) bool {
	switch method {
	case MercatorA, MercatorB, WebMercator:
		return false
	case Bonne, Polyconic:
		return true
	}
	return MapsTheWorld(method)
}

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
	formulas := constructorOf(method)(newEllipsoid(a, f), p)
	steepest := max(math.Abs(p.Latitude), math.Abs(p.Parallel1), math.Abs(p.Parallel2))
	if formulas == nil || p.Scale == 0 || steepest > math.Pi/2+slack {
		return nil, errors.New("its parameters define no projection")
	}
	return &Projection{formulas: formulas, longitude: p.Longitude, easting: p.Easting, northing: p.Northing}, nil
}

// Centred returns the projection with longitudes that count from its central meridian.
func (p Projection) Centred() *Projection {
	p.longitude = 0
	return &p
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
