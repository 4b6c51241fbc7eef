package plan

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/buffer"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/units"
)

// Buffer is the verb that grows each feature by the job's distance, or by so many times that as a field says.
type Buffer struct {
	Style   buffer.Style
	ByField bool
	Field   string
}

// Bind checks the distance against the input's system.
func (v Buffer) Bind(j *Job) (Input, error) {
	in, err := j.OpenSelected(Streamed)
	if err != nil {
		return nil, err
	}
	m := Mapping{Growth: 4 * buffer.QuarterSegments, Warning: "the buffer is empty, so the row has no geometry"}
	given := in.Describe()
	reached := given.footprint.widened(max(0, j.Distance.InUnitsOf(given.CRS)))
	var field *bufferField
	if v.ByField && !given.hasLostItsFields() {
		if field, err = newBufferField(in, v.Field, *j.Distance); err != nil {
			return nil, err
		}
		reached = field.footprint()
		m.Reads = []int{field.column}
		m.Warning = "the distance is null or the buffer empty, so the row has no geometry"
	}
	in = relabel(in, func(s *Schema) { s.footprint = reached })
	schema := in.Describe()
	g, err := j.gauge(j.Measuring, schema, geom.Lines)
	if err != nil {
		return nil, err
	}
	maker := buffer.Maker{Style: v.Style}
	if field != nil {
		err = field.check(g)
	} else {
		maker.Distance, err = g.Distance(*j.Distance)
	}
	if err != nil {
		return nil, err
	}
	grow := (*buffer.Maker).Buffer
	switch surface := g.Surface.(type) {
	case ground.Ellipsoid:
		maker.Ellipsoid = &surface
	case ground.Projected:
		maker.Ellipsoid = &surface.Ellipsoid
		d, err := newDetour(units.Parse(schema.CRS), surface.Inverse)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", schema.Name, err)
		}
		grow = d.buffer
	}
	if err := maker.Check(); err != nil {
		return nil, misuse.Errorf("%v", err)
	}

	m.Begin = func(ctx context.Context, b *column.Batch) Change {
		own := maker
		own.Cutter.Cancelled = func() bool { return ctx.Err() != nil }
		return func(row int, given column.Flat, to *column.Flat) (vanished bool, err error) {
			if len(given.XY) == 0 {
				return false, nil
			}
			if field != nil {
				if b.Column(field.column).IsNull(row) {
					return true, nil
				}
				if own.Distance, err = field.distance(g, b, row); err != nil {
					return false, err
				}
				if err := own.Check(); err != nil {
					return false, err
				}
			}
			grown, err := grow(&own, given.Orb())
			if err != nil {
				return false, err
			}
			return grown == nil, to.AddOrb(grown)
		}
	}
	return j.Map(in, m, geom.Areas), nil
}

// A detour leads from a system to longitude and latitude in degrees, where geodesic buffers are made, and back.
type detour struct {
	system, degrees crs.System
	there, back     crs.Func
}

func newDetour(system crs.System, there crs.Func) (*detour, error) {
	back, err := system.FromLonLat()
	return &detour{system: system, degrees: degrees(), there: there, back: back}, err
}

func (d *detour) buffer(maker *buffer.Maker, g orb.Geometry) (orb.Geometry, error) {
	if maker.Distance == 0 {
		return maker.Buffer(g)
	}
	g, err := crs.Reproject(g, d.system, d.degrees, d.there)
	if err == nil {
		g, err = maker.Cutter.Repair(g)
	}
	if err == nil {
		g, err = maker.Buffer(g)
	}
	if err != nil || g == nil {
		return nil, err
	}
	if g, err = crs.Reproject(g, d.degrees, d.system, d.back); err != nil {
		return nil, fmt.Errorf("its buffer leaves the map: %w", err)
	}
	return maker.Cutter.Repair(g)
}
