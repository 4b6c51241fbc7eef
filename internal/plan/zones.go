package plan

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/processor"
)

// Zones is geometries that change, under row numbers. It adds to a processor.Layer what a query does: the 180th meridian,
// and units. Any number of calls may read it at once, but Put and Delete must run alone.
type Zones struct {
	*Intake
	index *processor.Layer

	// The first search that needs one of these makes it, and it then follows each change.
	making  sync.Mutex
	lonLat  *processor.Layer // the same rows, for a map that is too distorted to measure on (globe.go)
	inverse crs.Func         // that takes them there
	extent  *geom.Box        // of the rows; that of the index also takes in those that have gone
}

// NewZones returns zones of some geometries that an intake has prepared.
func NewZones(in *Intake, geometries []orb.Geometry) (*Zones, error) {
	index, err := processor.New(geometries, append(slices.Clip(in.options.Indexing), processor.Invalid(processor.Trust))...)
	return &Zones{Intake: in, index: index}, err
}

// Only returns new zones of some rows, numbered anew.
func (z *Zones) Only(rows []int) (*Zones, error) {
	geometries := make([]orb.Geometry, len(rows))
	for i, row := range rows {
		geometries[i] = z.Geometry(row)
	}
	return NewZones(z.Intake, geometries)
}

// Put gives a row a prepared geometry. The row may be the first that has not been used yet.
func (z *Zones) Put(row int, g orb.Geometry) error {
	z.leaveExtent(row)
	if err := putRow(z.index, row, g); err != nil {
		return err
	}
	if z.extent != nil {
		*z.extent = z.extent.Union(z.box(row))
	}
	if z.lonLat == nil {
		return nil
	}
	if moved, err := z.inLonLat(g, z.inverse); err != nil || putRow(z.lonLat, row, moved) != nil {
		z.lonLat = nil // the next search that needs it will report the error
	}
	return nil
}

func putRow(index *processor.Layer, row int, g orb.Geometry) (err error) {
	if row < index.Len() {
		return index.Update(row, g)
	}
	_, err = index.Insert(g)
	return err
}

// Delete removes a row, which must be there.
func (z *Zones) Delete(row int) {
	z.leaveExtent(row)
	_ = z.index.Delete(row) // only a row that is missing, or in a file, can fail
	if z.lonLat != nil {
		_ = z.lonLat.Delete(row)
	}
}

// leaveExtent forgets the extent if that may shrink without a row.
func (z *Zones) leaveExtent(row int) {
	if z.extent == nil {
		return
	}
	b, all := z.box(row), z.extent
	if b.MinX <= all.MinX || b.MinY <= all.MinY || b.MaxX >= all.MaxX || b.MaxY >= all.MaxY {
		z.extent = nil
	}
}

// exactExtent returns the box of the rows that are there now.
func (z *Zones) exactExtent() geom.Box {
	z.making.Lock()
	defer z.making.Unlock()
	if z.extent == nil {
		all := geom.EmptyBox()
		for row := range z.index.Len() {
			all = all.Union(z.box(row))
		}
		z.extent = &all
	}
	return *z.extent
}

// box returns that of a row, which is empty if there is no such row.
func (z *Zones) box(row int) geom.Box {
	g, _ := z.index.Shared(row)
	if geom.CountVertices(g) == 0 {
		return geom.EmptyBox()
	}
	return geom.BoxOf(g.Bound())
}

// Geometry returns a copy of a row's, or nil if that has been deleted.
func (z *Zones) Geometry(row int) orb.Geometry {
	g, _ := z.index.Geometry(row)
	return g
}

// At returns the rows that hold a point, in order. It uses the memory of rows, which must be empty.
func (z *Zones) At(rows []int, p orb.Point) []int {
	rows = z.appendAt(rows, p)
	if !z.degrees || !beyondMeridian(p) {
		return rows
	}
	rows = z.appendAt(rows, turnedBack(p))
	slices.Sort(rows)
	return slices.Compact(rows)
}

func (z *Zones) appendAt(rows []int, p orb.Point) []int {
	for row, err := range z.index.Point(p) {
		if err == nil { // or else the point is not finite, and so in no row
			rows = append(rows, row)
		}
	}
	return rows
}

// Region returns the rows that meet any of some geometries, which Parts has given, in order.
func (z *Zones) Region(parts []orb.Geometry) (rows []int, _ error) {
	for _, part := range parts {
		found, err := collect(z.index.Region(part))
		if err != nil {
			return nil, err
		}
		rows = append(rows, found...)
	}
	slices.Sort(rows)
	return slices.Compact(rows), nil
}

// Nearest returns the k rows nearest to a point, with their distances, as [Nearest] does with the same options.
func (z *Zones) Nearest(p orb.Point, k int, o *Options) ([]processor.Neighbour, error) {
	g, err := units.NewGauge(o.Measuring, z.options.Name, z.options.AssumedCRS, geom.Lines, func(test units.ScaleTest) (bool, error) {
		return test(geom.PointOf(p).Box()) && (test(extentOf(z.index)) || test(z.exactExtent())), nil
	})
	if err != nil {
		return nil, err
	}
	from, pointErr := searchablePoint(g, p)
	options, _, limitErr := distanceOptions(g, o.Distance)
	index, indexErr := z.searchable(g)
	if err := cmp.Or(pointErr, limitErr, indexErr); err != nil {
		return nil, err
	}
	found, err := collect(index.Nearest(from, k, options...))
	for i := range found {
		found[i].Distance = g.Output(found[i].Distance, geom.Lines)
	}
	return found, err
}

// searchable returns the index in which to measure distances by a gauge.
func (z *Zones) searchable(g *units.Gauge) (_ *processor.Layer, err error) {
	projected, ok := g.Surface.(ground.Projected)
	if !ok {
		return z.index, nil
	}
	z.making.Lock()
	defer z.making.Unlock()
	if z.lonLat != nil {
		return z.lonLat, nil
	}
	geometries := make([]orb.Geometry, z.index.Len())
	for row := range geometries {
		if geometries[row], err = z.inLonLat(z.Geometry(row), projected.Inverse); err != nil {
			return nil, fmt.Errorf("%s: %w", z.options.Name, err)
		}
	}
	z.inverse = projected.Inverse
	z.lonLat, err = processor.New(geometries)
	return z.lonLat, err
}

func (z *Zones) inLonLat(g orb.Geometry, inverse crs.Func) (orb.Geometry, error) {
	if geom.CountVertices(g) == 0 {
		return nil, nil
	}
	return crs.Reproject(g, z.system, degrees(), inverse)
}
