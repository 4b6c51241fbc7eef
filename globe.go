package polyq

// The processor measures distances on the ground in degrees of longitude and latitude. For a layer in other coordinates
// it searches a copy in those, with the same rows, while the job writes the layer's own geometries.

import (
	"fmt"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// distanceOptions returns those that make the processor measure distances as the gauge does, in what searchable returns.
func (g *gauge) distanceOptions() []processor.Option {
	if projected, ok := g.surface.(ground.Projected); ok {
		return []processor.Option{processor.OnGround(projected.Ellipsoid)}
	}
	return g.engineOptions()
}

// searchesCopies reports whether searchable gives copies in other coordinates. The gauge may be nil.
func (g *gauge) searchesCopies() bool {
	if g == nil {
		return false
	}
	_, projected := g.surface.(ground.Projected)
	return projected
}

// searchablePoint returns a point in the coordinates that the gauge's distances are measured in.
func (g *gauge) searchablePoint(p orb.Point) (_ orb.Point, err error) {
	switch surface := g.surface.(type) {
	case ground.Projected:
		p, err = surface.Inverse(p)
	case ground.Ellipsoid:
		err = ground.CheckBox(geom.PointOf(p).Box())
	}
	if err != nil {
		return p, fmt.Errorf("the query: %w", err)
	}
	return p, nil
}

// lonLatCopy is an index of the rows of another, in longitude and latitude.
type lonLatCopy struct {
	of, index *processor.Layer
	from      loaders.CRS
}

// searchable returns the index of some rows of the input in which to measure distances by a gauge, which may be nil.
func (in *input) searchable(g *gauge, rows *batch) (_ *processor.Layer, err error) {
	if g == nil || g.surface == nil {
		return rows.index, nil
	}
	if in.onGlobe.of == rows.index {
		return in.onGlobe.index, nil
	}
	index := rows.index
	if projected, ok := g.surface.(ground.Projected); ok {
		index, err = in.keptInLonLat(rows, g.crs, projected.Inverse)
	} else {
		err = in.checkOnGlobe(rows)
	}
	if err == nil {
		in.onGlobe = lonLatCopy{of: rows.index, index: index}
	}
	return index, err
}

// keptInLonLat is inLonLat, by way of the layer's cache where the rows are all of those in it.
func (in *input) keptInLonLat(rows *batch, system loaders.CRS, inverse crs.Func) (*processor.Layer, error) {
	c := &in.layer.cache
	if kept := c.lonLat.Load(); kept != nil && kept.of == rows.index && kept.from == system {
		return kept.index, nil
	}
	index, err := in.inLonLat(rows, parseCRS(system), inverse)
	if kept := c.rows.Load(); err == nil && rows.wanted == nil && kept != nil && kept.index == rows.index {
		c.lonLat.Store(&lonLatCopy{of: rows.index, index: index, from: system})
	}
	return index, err
}

// checkOnGlobe returns an error for the first row that is not in degrees.
func (in *input) checkOnGlobe(rows *batch) error {
	if ground.CheckBox(extentOf(rows.index)) == nil {
		return nil
	}
	for row := range rows.each {
		g, err := rows.index.Geometry(row)
		if err == nil && inventory.Vertices(g) > 0 {
			err = ground.CheckBox(geom.BoxOf(g.Bound()))
		}
		if err != nil {
			return &loaders.Error{Path: in.name, Row: rows.table.Number(row), Err: err}
		}
	}
	return nil
}

// inLonLat returns an index of the wanted rows in longitude and latitude.
func (in *input) inLonLat(rows *batch, system crs.System, inverse crs.Func) (*processor.Layer, error) {
	r := in.run
	began := time.Now()
	degrees := parseCRS(wgs84) // only its unit counts
	geometries := make([]orb.Geometry, rows.index.Len())
	err := parallel.Each(workerCount(r.layer.workers), len(geometries), func(row int) error {
		if !rows.has(row) {
			return nil
		}
		g, err := rows.index.Geometry(row)
		if err == nil && inventory.Vertices(g) > 0 {
			geometries[row], err = crs.Reproject(g, system, degrees, inverse)
		}
		if err != nil {
			return &loaders.Error{Path: in.name, Row: rows.table.Number(row), Err: err}
		}
		return r.ctx.Err()
	})
	addTime(&r.stats.Build, began)
	if err != nil {
		return nil, err
	}
	return processor.New(geometries, append(r.engineOptions(), processor.Borrow())...)
}
