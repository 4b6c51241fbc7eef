package units

// A job measures either on the map, in the units of the coordinates, or on the ellipsoid, in metres. With no option:
//
//   - longitude and latitude are measured on the ellipsoid, and so are maps of the world, such as Mercator's;
//   - any other projected system is measured on the map, as surveyors expect, unless the rows reach to where that
//     is more than maxDistortion off;
//   - an unknown system can only be measured on the map.

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// maxDistortion is the share by which a map may misstate a size.
const maxDistortion = 0.02

// Measuring is what a job's options say of how it measures.
type Measuring struct {
	Unit             string // of the sizes that are written; may be empty
	Geodesic, Planar bool   // on the ellipsoid, or on the map, in any system
}

// A Distance is one that an option gives.
type Distance struct {
	Value    float64
	InMetres bool // or else in the units of the coordinates
}

// InUnitsOf returns the distance in the unit of a system's coordinates. An angle goes by its length on the equator.
func (d Distance) InUnitsOf(system loaders.CRS) float64 {
	if !d.InMetres {
		return d.Value
	}
	return d.Value / MetresIn(system)
}

// MetresIn returns the length of the unit of a system's coordinates, or 0 if that is unknown. An angle's is on the equator.
func MetresIn(system loaders.CRS) float64 {
	parsed := Parse(system)
	if radius, _ := parsed.Ellipsoid(); parsed.Geographic() {
		return parsed.Unit() * radius
	}
	return parsed.Unit()
}

// A Gauge converts a job's distances on their way to the processor, and its sizes on their way back. The zero value
// leaves them in the units of the coordinates.
type Gauge struct {
	Surface ground.Surface // nil if the processor measures on the map
	CRS     loaders.CRS

	name    string  // of the layer
	degrees bool    // the coordinates are angles
	mapUnit float64 // the metres in a unit of a projected system; 0 for any other
	metres  float64 // in one of the processor's units; 0 if that has no length
	output  size    // the unit of what is written; zero to leave it in the processor's
}

// A ScaleTest reports whether a map is true to scale all over a box, whose points some functions first take to the map.
type ScaleTest func(box geom.Box, moves ...crs.Func) bool

// Steps returns the moves that take a box to the ends of a reach round it, and the one that leaves it where it is.
func Steps(reach float64) (moves []crs.Func) {
	for _, step := range []orb.Point{{0, 0}, {-reach, 0}, {reach, 0}, {0, -reach}, {0, reach}} {
		moves = append(moves, func(at orb.Point) (orb.Point, error) { return orb.Point{at[0] + step[0], at[1] + step[1]}, nil })
	}
	return moves
}

// ErrDistortion reports a projection whose distortion is not known.
var ErrDistortion = errors.New("so its distortion is not known")

// NewGauge returns the gauge for sizes of a dimension in a layer. If the choice depends on where they lie, it calls
// passes, which reports whether a test holds there.
func NewGauge(m Measuring, name string, system loaders.CRS, dimension geom.Dimension, passes func(ScaleTest) (bool, error)) (*Gauge, error) {
	parsed := Parse(system)
	g := &Gauge{CRS: system, name: name, degrees: parsed.Geographic(), output: sizes[m.Unit]}
	if !g.degrees {
		g.mapUnit = parsed.Unit()
		g.metres = g.mapUnit
	}
	known := parsed.Unit() != 0
	switch {
	case m.Planar && m.Geodesic:
		return nil, misuse.Errorf("%s does not go with %s", planar(), wording.Option("polyq.Geodesic", "--geodesic"))
	case (m.Planar && g.degrees || !known) && (m.Unit != "" || m.Geodesic):
		return nil, g.noRealUnits()
	case m.Planar, !known, dimension <= geom.Points:
		return g, nil
	}

	surface, err := Surface(parsed)
	if err != nil {
		return nil, fmt.Errorf("%s: %w, %w; to measure on the map all the same, add %s", name, err, ErrDistortion, planar())
	}
	if !g.degrees && !m.Geodesic {
		if !parsed.MapsTheWorld() {
			if onMap, err := passes(trueToScale(surface.(ground.Projected), dimension)); onMap || err != nil {
				return g, err
			}
		}
		g.output = cmp.Or(g.output, size{g.mapUnit, g.mapUnit * g.mapUnit})
	}
	g.Surface = surface
	g.metres = 1
	return g, nil
}

func planar() string { return wording.Option("polyq.Planar", "--planar") }

func (g *Gauge) noRealUnits() error {
	if g.degrees {
		return misuse.Errorf("with %s, %s is measured in degrees, which have no length", planar(), g.name)
	}
	return UnknownSystemError(g.name, g.CRS, "measure in real units")
}

// trueToScale returns the test of a map's areas or lengths, on a grid of points over a box.
func trueToScale(surface ground.Projected, dimension geom.Dimension) ScaleTest {
	passes := func(at orb.Point, moves []crs.Func) bool {
		for _, move := range moves {
			var err error
			if at, err = move(at); err != nil {
				return false
			}
		}
		area, length, err := surface.Distortion(at)
		if dimension == geom.Areas {
			length = area
		}
		return err != nil || length <= maxDistortion // a corner of a box may be off the map, where no row is
	}
	return func(box geom.Box, moves ...crs.Func) bool {
		return allOver(box, func(at orb.Point) bool { return passes(at, moves) })
	}
}

// Distance returns a distance in the processor's units. A bare one is in the unit of a projected system.
func (g *Gauge) Distance(d Distance) (float64, error) {
	switch {
	case d.InMetres && g.metres == 0:
		return 0, g.noRealUnits()
	case d.InMetres:
		return d.Value / g.metres, nil
	case g.Surface == nil || d.Value == 0 || math.IsInf(d.Value, 1):
		return d.Value, nil
	case g.degrees:
		spelling := wording.Option(fmt.Sprint(d.Value, "*polyq.Metre"), fmt.Sprint(d.Value, "m"))
		return 0, misuse.Errorf("%s is in longitude and latitude, where a distance needs its unit, as in %s; for degrees, add %s", g.name, spelling, planar())
	}
	return d.Value * g.mapUnit, nil
}

// SquareMetres converts an area from the processor's units. If those have no length, it reports so and leaves the area as it is.
func (g *Gauge) SquareMetres(area float64) (_ float64, ok bool) {
	if g.metres == 0 {
		return area, false
	}
	return area * g.metres * g.metres, true
}

// Output converts an area, a length or a number of points from the processor's units to those that are written.
func (g *Gauge) Output(measured float64, dimension geom.Dimension) float64 {
	switch {
	case g.output == size{}:
	case dimension == geom.Areas:
		return measured * (g.metres * g.metres) / g.output.area
	case dimension == geom.Lines:
		return measured * g.metres / g.output.length
	}
	return measured
}
