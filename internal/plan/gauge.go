package plan

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// gauge returns that for sizes of a dimension that lie within a node's footprint.
func (j *Job) gauge(m units.Measuring, s *Schema, dimension geom.Dimension) (*units.Gauge, error) {
	return units.NewGauge(m, s.Name, s.CRS, dimension, func(test units.ScaleTest) (bool, error) {
		defer j.charge(j.charge(&j.stats.Read))
		return s.footprint(j.ctx, test)
	})
}

// lyingIn returns the schema for measuring in a system and within a footprint, under the name of s.
func (s *Schema) lyingIn(system loaders.CRS, f footprint) *Schema {
	return &Schema{Name: s.Name, CRS: system, footprint: f}
}

// sizeOptions returns those that make the processor measure sizes as a gauge does.
func sizeOptions(g *units.Gauge) []processor.Option {
	if g.Surface == nil {
		return nil
	}
	return []processor.Option{processor.OnGround(g.Surface)}
}

// sliverOptions returns the processor's options for the job's MinWidth, among the rows of a layer.
func (j *Job) sliverOptions(s *Schema) ([]processor.Option, error) {
	if j.MinWidth == nil {
		return nil, nil
	}
	g, err := j.gauge(j.Measuring, s, geom.Lines)
	if err != nil {
		return nil, err
	}
	width, err := g.Distance(*j.MinWidth)
	return append(sizeOptions(g), processor.MinWidth(width)), err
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
