// Package units says how sizes in a coordinate system are measured in real units.
package units

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// Parse returns the system that a layer names.
func Parse(system loaders.CRS) crs.System {
	if system == loaders.AssumedWGS84 {
		system = "EPSG:4326"
	}
	return crs.Parse(string(system))
}

// UnknownSystemError returns the error for an input whose system is missing or not understood.
func UnknownSystemError(name string, system loaders.CRS, purpose string) error {
	if system == "" {
		return fmt.Errorf("%s names no coordinate system, and one is needed to %s; name it with %s",
			name, purpose, wording.Option("polyq.AssumeCRS", "--assume-crs"))
	}
	return fmt.Errorf("%s is in %s, which is not understood well enough to %s", name, system.Name(), purpose)
}

// Surface returns what measures the coordinates of a known system on its ellipsoid.
func Surface(system crs.System) (ground.Surface, error) {
	radius, flattening := system.Ellipsoid()
	ellipsoid := ground.New(radius, flattening)
	if system.Geographic() && ground.IsDegree(system.Unit()) {
		return ellipsoid, nil
	}
	inverse, err := system.LonLat()
	unit := system.Unit()
	if system.Geographic() {
		unit *= radius
	}
	projected := ground.Projected{Ellipsoid: ellipsoid, Unit: unit, Inverse: inverse}
	if err == nil && system.Mercator() {
		projected = projected.AsCylinder()
	}
	return projected, err
}

const (
	foot float64 = 0.3048
	mile         = 5280 * foot
)

// A size is the metres in a unit of length, and the square metres in its unit of area.
type size struct{ length, area float64 }

var sizes = map[string]size{
	"m":    {1, 1},
	"km":   {1000, 1000 * 1000},
	"ft":   {foot, foot * foot},
	"mi":   {mile, mile * mile},
	"ha":   {1, 10_000},
	"acre": {foot, 43_560 * foot * foot},
}

// Symbols returns how lengths and areas in a named unit are marked.
func Symbols(unit string) (length, area string) {
	switch unit {
	case "":
		return "", ""
	case "ha":
		return "m", "ha"
	case "acre":
		return "ft", "acres"
	}
	return unit, unit + "²"
}

// AreaIn converts square metres to the areas of a named unit.
func AreaIn(unit string, squareMetres float64) float64 { return squareMetres / sizes[unit].area }

// Names returns the names of the units.
func Names() []string { return []string{"m", "km", "ft", "mi", "ha", "acre"} }

// ParseDistance reads a number, alone or with a unit of length.
func ParseDistance(text string) (Distance, error) {
	number := strings.ToLower(text)
	metres := 1.0
	var d Distance
	for _, unit := range []string{"km", "m", "ft", "mi"} {
		if number, d.InMetres = strings.CutSuffix(number, unit); d.InMetres {
			number = strings.TrimSpace(number)
			metres = sizes[unit].length
			break
		}
	}
	value, err := strconv.ParseFloat(number, 64)
	if err != nil || math.IsNaN(value) {
		return d, fmt.Errorf("%q is not a number, alone or with m, km, ft or mi", text)
	}
	d.Value = value * metres
	return d, nil
}
