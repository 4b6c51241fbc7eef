package plan

import (
	"context"
	"errors"

	"github.com/polyq/polyq/internal/units"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

// Info sums up a layer. Package polyq's own Info says what the fields mean.
type Info struct {
	Schema                      loaders.Schema
	Features, Vertices, Invalid int
	Types                       map[string]int
	Area, Length                float64
	Ordinates                   column.Ordinates
	Extent                      geom.Box
}

// A measuredBatch is a checked one with the size of each row.
type measuredBatch struct {
	*checkedBatch
	areas, lengths []float64
}

// Info goes through the layer, and sums it up in the units that the options ask for.
func (l *Layer) Info(ctx context.Context, m units.Measuring, progress Progress) (Info, error) {
	info := Info{Types: map[string]int{}, Extent: geom.EmptyBox()}
	err := l.run(ctx, Streamed, readingFor(m), progress, func(j *Job, in Input) error {
		j.measures = true
		schema := in.Describe()
		g, err := j.gaugeForInfo(m, schema)
		if err != nil {
			return err
		}
		need := Need{Parts: column.Parts{Geometry: true}, AsGiven: true}
		checked := j.checkAndWarn(schema, j.deliver(in, need), need.Parts, false)
		measured := onWorkers(j, checked, func(_ context.Context, b *checkedBatch) (measuredBatch, error) { return measureBatch(schema, g, b) })
		if err := each(timed(j.Run, &j.stats.Query, measured), info.add); err != nil {
			return err
		}
		j.stats.Features = info.Features
		info.Schema = schema.Public()
		info.Area, info.Length = g.Output(info.Area, geom.Areas), g.Output(info.Length, geom.Lines)
		return nil
	})
	return info, err
}

// gaugeForInfo returns one that suits both the areas and the lengths of a layer. A projection whose distortion is not
// known does not keep a user from learning what is in a file.
func (j *Job) gaugeForInfo(m units.Measuring, s *Schema) (*units.Gauge, error) {
	g, err := j.gauge(m, s, geom.Areas)
	switch {
	case errors.Is(err, units.ErrDistortion) && m == units.Measuring{}:
		j.warnOfCRS("area and length are those of the map, since its projection is not supported")
		return new(units.Gauge), nil
	case err != nil || g.Surface != nil:
		return g, err
	}
	return j.gauge(m, s, geom.Lines)
}

func measureBatch(s *Schema, g *units.Gauge, b *checkedBatch) (measuredBatch, error) {
	m := measuredBatch{b, make([]float64, b.used.Len), make([]float64, b.used.Len)}
	for row := range b.used.Len {
		f := b.used.Geometry.At(row)
		if f.Dimension() <= geom.Points {
			continue
		}
		var err error
		if m.areas[row], m.lengths[row], err = sizeOf(g.Surface, f.Orb()); err != nil {
			return m, s.errorAt(b.used.Number(row), err)
		}
	}
	return m, nil
}

// add counts features by their geometries as they were given. It adds their sizes one by one, so that the sums do not
// depend on where batches end.
func (info *Info) add(b measuredBatch) error {
	var forms [column.Collection + 1]int
	for row := range b.given.Len {
		given := b.given.Geometry.At(row)
		forms[given.Form()]++
		info.Vertices += len(given.XY)
		info.Area += b.areas[row]
		info.Length += b.lengths[row]
	}
	for form, count := range forms {
		if count > 0 {
			info.Types[column.Form(form).String()] += count
		}
	}
	info.Ordinates |= b.given.Geometry.Ordinates()
	info.Features += b.given.Len
	info.Invalid += len(b.flaws)
	info.Extent = info.Extent.Union(boxOfBatch(b.used))
	return nil
}
