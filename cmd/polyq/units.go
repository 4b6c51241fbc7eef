package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (f *flags) addUnitFlags(cmd *cobra.Command) {
	units := []polyq.Unit{polyq.Metres, polyq.Kilometres, polyq.Feet, polyq.Miles, polyq.Hectares, polyq.Acres}
	addChoice(cmd, &f.units, "units", "", units, "the unit of the lengths and areas that are written")
	f.addSurfaceFlags(cmd)
}

// addSurfaceFlags adds those that say what a verb measures on.
func (f *flags) addSurfaceFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.geodesic, "geodesic", false, "measure on the ellipsoid in any projected system")
	cmd.Flags().BoolVar(&f.planar, "planar", false, "take coordinates as they stand, even degrees, and measure on the map")
	cmd.MarkFlagsMutuallyExclusive("geodesic", "planar")
}

func (f *flags) planarOptions() []polyq.Option { return when(f.planar, polyq.Planar()) }

func (f *flags) unitOptions() []polyq.Option {
	return slices.Concat(when(f.units != "", polyq.Units(f.units)), when(f.geodesic, polyq.Geodesic()), f.planarOptions())
}

// length is a flag that takes a distance, with or without a unit.
type length struct {
	value  float64
	suffix string // empty for the units of the coordinates
	given  bool
	signed bool // it may be negative
}

var suffixes = map[string]polyq.Length{"m": polyq.Metre, "km": polyq.Kilometre, "ft": polyq.Foot, "mi": polyq.Mile}

func (l *length) String() string { return "" }
func (l *length) Type() string   { return "D" }

func (l *length) Set(text string) (err error) {
	number := strings.ToLower(text)
	l.suffix = ""
	for suffix := range suffixes {
		if before, ok := strings.CutSuffix(number, suffix); ok && !strings.HasSuffix(before, "k") {
			number = strings.TrimSpace(before)
			l.suffix = suffix
			break
		}
	}
	l.value, err = strconv.ParseFloat(number, 64)
	switch {
	case err != nil || math.IsNaN(l.value):
		return fmt.Errorf("%q is not a number, alone or with m, km, ft or mi", text)
	case l.value < 0 && !l.signed:
		return fmt.Errorf("%q is not a number of 0 or more", text)
	}
	l.given = true
	return nil
}

// onGround returns the distance, and whether it has a unit.
func (l *length) onGround() (polyq.Length, bool) {
	return polyq.Length(l.value) * suffixes[l.suffix], l.suffix != ""
}

// options returns the one of two forms of an option that takes the distance, if it was given.
func (l *length) options(bare func(float64) polyq.Option, withUnit func(polyq.Length) polyq.Option) []polyq.Option {
	if d, ok := l.onGround(); ok {
		return []polyq.Option{withUnit(d)}
	}
	return when(l.given, bare(l.value))
}

func (l *length) distanceOptions() []polyq.Option { return l.options(polyq.Distance, polyq.Distance) }
