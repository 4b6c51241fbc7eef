package plan

// The processor measures distances on the ground in degrees of longitude and latitude. For a layer in other coordinates
// it searches a copy in those, with the same rows, while the job writes the layer's own geometries.

import (
	"cmp"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/internal/units"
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

// A lonLatCopy is an index of a table's rows in longitude and latitude.
type lonLatCopy struct {
	index *processor.Layer
	from  loaders.CRS
}

// searchable returns the index of a table's rows in which to measure distances by a gauge.
func (j *Job) searchable(g *gauge, t *Table) (*processor.Layer, error) {
	projected, ok := g.surface.(ground.Projected)
	switch {
	case g.surface == nil:
		return t.index, nil
	case !ok:
		return t.index, t.checkOnGlobe()
	}
	if kept := t.lonLat.Load(); kept != nil && kept.from == g.crs {
		return kept.index, nil
	}
	index, err := j.inLonLat(t.where(nil), units.Parse(g.crs), projected.Inverse) // all rows, so that it serves any later job
	if err == nil {
		t.lonLat.Store(&lonLatCopy{index, g.crs})
	} else if t.mask != nil { // it may have failed for a row that this job does not want
		return j.inLonLat(t, units.Parse(g.crs), projected.Inverse)
	}
	return index, err
}

// checkOnGlobe returns an error for the first row that is not in degrees.
func (t *Table) checkOnGlobe() error {
	if ground.CheckBox(extentOf(t.index)) == nil {
		return nil
	}
	return t.eachGeometry(func(row int, g orb.Geometry) error {
		if geom.CountVertices(g) == 0 {
			return nil
		}
		return t.errorAt(row, ground.CheckBox(geom.BoxOf(g.Bound())))
	})
}

// inLonLat returns an index of a table's rows in longitude and latitude.
func (j *Job) inLonLat(t *Table, system crs.System, inverse crs.Func) (*processor.Layer, error) {
	defer j.charge(j.charge(&j.stats.Build))
	to := degrees()
	geometries := make([]orb.Geometry, t.index.Len())
	err := parallel.EachRow(j.workers(), len(geometries), func(row int) error {
		if !t.has(row) {
			return nil
		}
		g, err := t.geometry(row, false)
		if err == nil && geom.CountVertices(g) > 0 {
			geometries[row], err = crs.Reproject(g, system, to, inverse)
		}
		return cmp.Or(t.errorAt(row, err), j.ctx.Err())
	})
	if err != nil {
		return nil, err
	}
	return processor.New(geometries, processor.Workers(j.Workers), processor.Borrow())
}
