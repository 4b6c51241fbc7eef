package polyq

import (
	"reflect"
	"slices"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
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

func distanceOf[N Number](n N) *plan.Distance {
	return &plan.Distance{Value: float64(n), InMetres: reflect.TypeFor[N]() == reflect.TypeFor[Length]()}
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

// Units gives the unit of every length and area that a job or [Layer.Info] writes. Without it they are in the
// units of the coordinates. It is an error where the coordinate system is unknown.
//
// In longitude and latitude they are then measured on the ellipsoid, and "nearest" means nearest on the ground.
// In a projected system they are measured on the map, with a warning where that distorts them by over 1%.
func Units(u Unit) Option {
	return Option{"Units", anyMeasuring, func(s *settings) error {
		if !slices.Contains(units.Names(), string(u)) {
			return misuse.Unknown("unit", string(u), units.Names())
		}
		s.Unit = string(u)
		return nil
	}}
}

// Geodesic makes a job or [Layer.Info] measure on the ellipsoid in a projected system too: in metres, unless
// [Units] says otherwise.
func Geodesic() Option {
	return option("Geodesic", anyMeasuring|callBuffer, func(s *settings) { s.Geodesic = true })
}
