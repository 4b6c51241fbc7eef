package plan

// The processor measures distances on the ground in degrees of longitude and latitude. For a layer in other coordinates
// it searches a copy in those, with the same rows, while the job writes the layer's own geometries.

import (
	"cmp"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// distanceOptions returns those that make the processor measure distances as a gauge does, in what searchable returns, up
// to a limit that may be nil. It also returns how far that reaches on the map.
func distanceOptions(g *units.Gauge, limit *units.Distance) (options []processor.Option, reach float64, err error) {
	options = sizeOptions(g)
	if projected, ok := g.Surface.(ground.Projected); ok {
		options = []processor.Option{processor.OnGround(projected.Ellipsoid)}
	}
	reach = math.Inf(1)
	if limit != nil {
		reach, err = g.Distance(*limit)
		options = append(options, processor.Distance(reach))
	}
	if g.Surface != nil {
		reach = math.Inf(1) // places that are far apart on the map may be neighbours on the ellipsoid
	}
	return options, reach, err
}

// searchablePoint returns a point in the coordinates that a gauge's distances are measured in.
func searchablePoint(g *units.Gauge, p orb.Point) (_ orb.Point, err error) {
	switch surface := g.Surface.(type) {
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
func (j *Job) searchable(g *units.Gauge, t *Table) (*processor.Layer, error) {
	projected, ok := g.Surface.(ground.Projected)
	switch {
	case g.Surface == nil:
		return t.index, nil
	case !ok:
		return t.index, t.checkOnGlobe()
	}
	if kept := t.lonLat.Load(); kept != nil && kept.from == g.CRS {
		return kept.index, nil
	}
	index, err := j.inLonLat(t.where(nil), units.Parse(g.CRS), projected.Inverse) // all rows, so that it serves any later job
	if err == nil {
		t.lonLat.Store(&lonLatCopy{index, g.CRS})
	} else if t.mask != nil { // it may have failed for a row that this job does not want
		return j.inLonLat(t, units.Parse(g.CRS), projected.Inverse)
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
