package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/units"
)

// addUnitFlags adds those that say how a verb measures.
func (f *flags) addUnitFlags(cmd *cobra.Command) {
	names := []polyq.Unit{polyq.Metres, polyq.Kilometres, polyq.Feet, polyq.Miles, polyq.Hectares, polyq.Acres}
	addChoice(cmd, &f.units, "units", "", names, "the unit of the lengths and areas that are written")
	cmd.Flags().BoolVar(&f.geodesic, "geodesic", false, "measure on the ellipsoid in any projected system")
	cmd.Flags().BoolVar(&f.planar, "planar", false, "take coordinates as they stand, even degrees, and measure on the map")
	cmd.MarkFlagsMutuallyExclusive("geodesic", "planar")
}

func (f *flags) planarOptions() []polyq.Option { return when(f.planar, polyq.Planar()) }

func (f *flags) unitOptions() []polyq.Option {
	return append(when(f.units != "", polyq.Units(f.units)), f.surfaceOptions()...)
}

// surfaceOptions returns those that say what a verb measures on.
func (f *flags) surfaceOptions() []polyq.Option {
	return append(when(f.geodesic, polyq.Geodesic()), f.planarOptions()...)
}

// length is a flag that takes a distance, with or without a unit.
type length struct {
	units.Distance
	text   string // as it was given
	given  bool
	signed bool // it may be negative
}

func (l *length) String() string { return "" }
func (l *length) Type() string   { return "D" }

func (l *length) Set(text string) (err error) {
	l.Distance, err = units.ParseDistance(text)
	if err == nil && l.Value < 0 && !l.signed {
		return fmt.Errorf("%q is not a number of 0 or more", text)
	}
	l.text = text
	l.given = true
	return err
}

// onGround returns the distance, and whether it has a unit.
func (l *length) onGround() (polyq.Length, bool) { return polyq.Length(l.Value), l.InMetres }

// options returns the one of two forms of an option that takes the distance, if it was given.
func (l *length) options(bare func(float64) polyq.Option, withUnit func(polyq.Length) polyq.Option) []polyq.Option {
	if d, ok := l.onGround(); ok {
		return []polyq.Option{withUnit(d)}
	}
	return when(l.given, bare(l.Value))
}

func (l *length) distanceOptions() []polyq.Option { return l.options(polyq.Distance, polyq.Distance) }
