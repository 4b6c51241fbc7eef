package polyq

import (
	"reflect"
	"slices"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/units"
)

// A Length is a distance on the ground, such as 100*Metre.
type Length float64

// The lengths to multiply by.
const (
	Metre     Length = 1
	Kilometre Length = 1000
	Foot      Length = 0.3048
	Mile      Length = 5280 * Foot
)

// Number is a distance: a [Length], or a bare number in the units of the coordinates.
type Number interface{ Length | float64 | int }

func distanceOf[N Number](n N) *units.Distance {
	return &units.Distance{Value: float64(n), InMetres: reflect.TypeFor[N]() == reflect.TypeFor[Length]()}
}

// A Unit is what lengths and areas are given in.
type Unit string

// The units. The first four measure areas by their squares.
const (
	Metres     Unit = "m"
	Kilometres Unit = "km"
	Feet       Unit = "ft"
	Miles      Unit = "mi"
	Hectares   Unit = "ha"   // with lengths in metres
	Acres      Unit = "acre" // with lengths in feet
)

// Units gives the unit of every length and area that a call gives, or that an expression of the same call measures. Without
// it they are in the unit of a projected system, and in metres for longitude and latitude. It is an error where the
// coordinate system is unknown.
//
// Give it where a layer is opened or made, to any query or job, or to [Filter], [Add], [Sort], [Draw], [Layer.Info] or [Set.Nearest].
func Units(u Unit) Option {
	return Option{"Units", anyMeasuring | anyExpression, func(s *settings) error {
		if !slices.Contains(units.Names(), string(u)) {
			return misuse.Unknown("unit", string(u), units.Names())
		}
		s.Unit = string(u)
		return nil
	}}
}

// Geodesic makes any call that takes [Units] measure on the ellipsoid in any projected system: in metres, unless Units says
// otherwise. Without it, that is done only on maps of the world, such as Mercator's, and where the map is over 2% off
// somewhere among the rows.
func Geodesic() Option {
	return option("Geodesic", anyMeasuring|anyExpression, func(s *settings) { s.Geodesic = true })
}

// Planar makes any call that takes [Units] use coordinates as they stand, as for an unknown system. Longitude and latitude
// are then measured in degrees, and a projected system on the map, however that distorts.
func Planar() Option {
	return option("Planar", anyMeasuring|anyExpression, func(s *settings) { s.Planar = true })
}
