package plan

// The processor measures either on the map, in the units of the coordinates, or on the ground, in metres. A gauge
// chooses between the two for a job, and converts the job's distances on the way in and its sizes on the way out.

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// A Distance is one that an option gives.
type Distance struct {
	Value    float64
	InMetres bool // or else in the units of the coordinates
}

type gauge struct {
	crs     loaders.CRS
	metres  float64        // in one of the processor's units; 0 if the job wants no real units
	surface ground.Surface // nil if the processor measures on the map
	unit    string         // of the output; empty to leave it in the processor's
}

// newGauge returns the gauge for an input. It has real units if the options or the distance, which may be nil,
// call for them.
func newGauge(o *Options, name string, system loaders.CRS, d *Distance) (*gauge, error) {
	g := &gauge{crs: system, unit: o.Unit}
	if o.Unit == "" && !o.Geodesic && (d == nil || !d.InMetres) {
		return g, nil
	}
	var err error
	if g.metres, g.surface, err = units.Scale(name, system, o.Geodesic); err != nil {
		return nil, err
	}
	return g, nil
}

// gaugeDistance returns the gauge for a distance that a job only compares with, and that distance in the
// processor's units. A bare one is measured on the map, whatever unit the job's output has.
func (j *Job) gaugeDistance(name string, system loaders.CRS, d *Distance) (*gauge, float64, error) {
	g, err := newGauge(&Options{Geodesic: j.Geodesic}, name, system, d)
	if err != nil {
		return nil, 0, err
	}
	value, err := g.engineDistance(d)
	return g, value, err
}

// engineOptions returns those that make the processor measure as the gauge does.
func (g *gauge) engineOptions() []processor.Option {
	if g.surface == nil {
		return nil
	}
	return []processor.Option{processor.OnGround(g.surface)}
}

// engineDistance returns a distance in the processor's units.
func (g *gauge) engineDistance(d *Distance) (float64, error) {
	switch {
	case d.InMetres:
		return d.Value / g.metres, nil
	case g.surface == nil || d.Value == 0:
		return d.Value, nil
	case g.crs.Degrees():
		return 0, misuse.Errorf("the distance %v would be in degrees, and the job measures on the ground; give it a unit", d.Value)
	}
	return d.Value * units.Parse(g.crs).Unit(), nil
}

// output converts an area, a length or a number of points from the processor's units to the output's.
func (g *gauge) output(size float64, dimension geom.Dimension) float64 {
	return units.Convert(size, dimension, g.metres, g.unit)
}

// maxDistortion is the share by which a map may misstate sizes without a warning.
const maxDistortion = 0.01

// warnOfMeasures warns if areas or lengths within an extent are not what they seem. What says which they are.
func (j *Job) warnOfMeasures(g *gauge, what string, dimension geom.Dimension, extent geom.Box) {
	if g.metres == 0 && g.crs.Degrees() {
		j.warnOfCRS(what + " in degrees, since the coordinates are longitudes and latitudes; " +
			"for metres, use " + wording.Option("polyq.Units", "--units") + ", and give a distance with its unit")
	}
	if g.metres == 0 || g.surface != nil || extent.Empty() {
		return
	}
	worst, err := distortion(units.Parse(g.crs), dimension, extent)
	switch {
	case err != nil:
		j.warnOfCRS(fmt.Sprintf("%s measured on the map, whose distortion is not known: %v", what, err))
	case worst > maxDistortion:
		j.warnOfCRS(fmt.Sprintf("%s measured on the map, and %s is off by up to %.1f%% here; to measure on the ground, add %s",
			what, g.crs.Name(), 100*worst, wording.Option("polyq.Geodesic", "--geodesic")))
	}
}

// distortion returns the most by which a projected system misstates areas or lengths, on a grid over an extent.
func distortion(system crs.System, dimension geom.Dimension, extent geom.Box) (worst float64, err error) {
	surface, err := units.Surface(system)
	projected, _ := surface.(ground.Projected)
	if err != nil {
		return 0, err
	}
	shares := []float64{0, 0.25, 0.5, 0.75, 1}
	for _, across := range shares {
		for _, up := range shares {
			at := orb.Point{extent.MinX + across*(extent.MaxX-extent.MinX), extent.MinY + up*(extent.MaxY-extent.MinY)}
			area, length, err := projected.Distortion(at)
			switch {
			case err != nil: // a corner of the extent may be off the map
			case dimension == geom.Areas:
				worst = max(worst, area)
			default:
				worst = max(worst, length)
			}
		}
	}
	return worst, nil
}

// sliverOptions returns the processor's options for the job's MinWidth, and a function that warns if that is not what it
// seems within an extent.
func (j *Job) sliverOptions(name string, system loaders.CRS) (options []processor.Option, warn func(extent geom.Box), err error) {
	if j.MinWidth == nil {
		return nil, func(geom.Box) {}, nil
	}
	g, width, err := j.gaugeDistance(name, system, j.MinWidth)
	if err != nil {
		return nil, nil, err
	}
	warn = func(extent geom.Box) {
		j.warnOfMeasures(g, wording.Option("polyq.MinWidth", "--min-width")+" is", geom.Lines, extent)
	}
	return append(g.engineOptions(), processor.MinWidth(width)), warn, nil
}

// metresPerUnit returns what a map's scale bar needs: the metres on the ground in a step of 1 to the east.
func metresPerUnit(system loaders.CRS) func(orb.Point) float64 {
	parsed := units.Parse(system)
	surface, err := units.Surface(parsed)
	return func(at orb.Point) float64 {
		if err != nil {
			return parsed.Unit() // which is 0 for an unknown system
		}
		const step = 0.01
		metres, _ := surface.PathLength([]orb.Point{at, {at[0] + step, at[1]}}) // 0 off the map
		return metres / step
	}
}
