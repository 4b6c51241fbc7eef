// Package units says how sizes in a coordinate system are measured in real units.
package units

import (
	"fmt"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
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

// Scale returns the metres in one of the units that an input is measured in, and the surface that it is measured on,
// which is nil for the map.
func Scale(name string, system loaders.CRS, geodesic bool) (metres float64, surface ground.Surface, err error) {
	parsed := Parse(system)
	if parsed.Unit() == 0 {
		return 0, nil, UnknownSystemError(name, system, "measure in real units")
	}
	if !parsed.Geographic() && !geodesic {
		return parsed.Unit(), nil, nil
	}
	if surface, err = Surface(parsed); err != nil {
		return 0, nil, fmt.Errorf("%s: %w", name, err)
	}
	return 1, surface, nil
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
	return ground.Projected{Ellipsoid: ellipsoid, Unit: unit, Inverse: inverse}, err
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

// Names returns the names of the units.
func Names() []string { return []string{"m", "km", "ft", "mi", "ha", "acre"} }

// Convert returns an area, a length or a number of points in the named unit, given the metres in its own. Without a
// name, it stays as it is.
func Convert(size float64, dimension geom.Dimension, metres float64, unit string) float64 {
	switch {
	case unit == "":
	case dimension == geom.Areas:
		return size * (metres * metres) / sizes[unit].area
	case dimension == geom.Lines:
		return size * metres / sizes[unit].length
	}
	return size
}
