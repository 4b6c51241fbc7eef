package plan

// Reprojection is a mapping of the geometries as they were given, and the layer's policy then applies to the result. One
// that was valid, and that reprojection has spoilt, is repaired whatever the policy. Only the rows that meet the
// conditions are transformed: the others may lie where the new system has no coordinates.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// moves reports whether the job's options change coordinates that are in a system.
func (j *Job) moves(from loaders.CRS) bool {
	if j.CRS == "" || j.Transform != nil {
		return j.Transform != nil
	}
	if j.CRS == from {
		return false
	}
	same, _ := crs.Compare(units.Parse(from), units.Parse(j.CRS))
	return !same
}

// inSystem returns an input in the system that the job's options ask for. If that takes new geometries, they are kept in c.
func (j *Job) inSystem(in Input, c *cache) (Input, error) {
	if in.Describe().Tabular {
		return in, nil
	}
	system := in.Describe().CRS
	if j.moves(system) {
		n, err := j.reprojected(in, nil)
		if err != nil {
			return nil, err
		}
		return j.keep(n, c), nil
	}
	if cmp.Or(j.CRS, system) == system {
		return in, nil
	}
	return relabel(in, func(s *Schema) { s.CRS = j.CRS.WithHeightsOf(system) }), nil
}

// reprojected returns a node's rows in the job's system. Reduce is [Mapping.Reduce], and may be nil.
func (j *Job) reprojected(in Node, reduce func(orb.Geometry) orb.Geometry) (*mapped, error) {
	given := in.Describe()
	p := &reprojection{from: units.Parse(given.CRS), to: units.Parse(j.CRS), point: j.Transform}
	p.follow = crs.Reproject
	if j.sketches {
		p.follow = crs.ReprojectRoughly
	}
	p.repairs = given.policy != processor.Trust || given.valid
	m := &reshaping{Mapping: Mapping{Reduce: reduce}, from: given, asGiven: true}
	n := &mapped{Schema: *given, job: j, input: coordinateWatch{in, j}, function: m}
	n.CRS = j.CRS.WithHeightsOf(given.CRS)
	n.footprint = given.footprint.moved(func(at orb.Point) (orb.Point, error) { return p.point(at) })
	n.indexed, n.extent, n.bare = false, geom.EmptyBox(), false
	m.Begin = func(context.Context, *column.Batch) Change { return p.change }
	m.Warning = "reprojection made a geometry invalid, and it was repaired"
	if p.point != nil {
		return n, nil
	}

	if p.from.Unit() == 0 {
		return nil, units.UnknownSystemError(given.Name, given.CRS, "transform it")
	}
	point, warningWithin, err := j.transformation(in, p.from, p.to)
	p.point = point
	m.End = func(extent geom.Box) {
		if message := warningWithin(extent); message != "" {
			j.layer.log.add(loaders.Warning{Kind: loaders.WarnCRS, Path: given.Name, Message: message, Row: noRow, Count: 1})
		}
	}
	return n, err
}

type reprojection struct {
	from, to crs.System
	point    crs.Func
	follow   func(g orb.Geometry, from, to crs.System, point crs.Func) (orb.Geometry, error) // divides long edges too
	repairs  bool
}

func (p *reprojection) change(_ int, given column.Flat, to *column.Flat) (warn bool, err error) {
	g := given.Orb()
	if len(given.XY) == 0 {
		to.Parts = append(to.Parts, given.Parts...) // by way of orb, an empty point would become a multipoint
		return false, nil
	}
	point, appendMoved := p.point, (*column.Flat).AddOrb
	if given.Ordinates() != 0 {
		trace := drape.NewTrace(given)
		point, appendMoved = trace.Record(point), trace.Append
	}
	moved, err := p.follow(g, p.from, p.to, point)
	if err != nil {
		if flaw, _ := flawOf(given); flaw != nil && flaw.Reason == geom.NotFinite { // it is left to the policy
			to.Add(given)
			return false, nil
		}
		return false, fmt.Errorf("%w; choose another system, or leave such rows out with %s", err, wording.Option("polyq.Where", "--where"))
	}
	repaired := p.repairs && given.Form() != column.Point && geom.Validate(moved) != nil && geom.Validate(g) == nil
	if !repaired {
		return false, appendMoved(to, moved)
	}
	var spoilt column.Flat
	if err := appendMoved(&spoilt, moved); err != nil {
		return false, err
	}
	if moved, err = cut.Repair(moved); err != nil {
		return false, err
	}
	return !p.rejoins(given), drape.AppendLike(to, moved, spoilt)
}

// rejoins reports whether a polygon lies on either side of the 180th meridian, which may just have met again.
func (p *reprojection) rejoins(given column.Flat) bool {
	box, halfTurn := given.Box(), meridian.RuleFor(p.from, "", false).HalfTurn
	return halfTurn != 0 && (given.Form() == column.Polygon || given.Form() == column.MultiPolygon) && box.MaxX-box.MinX == 2*halfTurn
}

// transformedLayers are a layer's rows in the systems that queries have asked for most recently, each with its index.
type transformedLayers struct {
	mu     sync.Mutex
	layers []*Layer
}

// In returns the layer in a coordinate system. It gives the same one again, so that its index serves many queries.
func (l *Layer) In(system loaders.CRS, grids []*DatumGrid) *Layer {
	const maxSystems = 4
	t := &l.transformed
	t.mu.Lock()
	defer t.mu.Unlock()
	sameGrid := func(a, b *DatumGrid) bool { return a.Grid == b.Grid }
	fits := func(l *Layer) bool {
		return l.options.CRS == system && slices.EqualFunc(l.options.DatumGrids, grids, sameGrid)
	}
	if i := slices.IndexFunc(t.layers, fits); i >= 0 {
		return t.layers[i]
	}
	layer := New(Filter{}, Options{Name: l.Name(), CRS: system, DatumGrids: grids}, l)
	t.layers = slices.Insert(t.layers[:min(len(t.layers), maxSystems-1)], 0, layer)
	return layer
}

func (t *transformedLayers) clear() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.layers = nil
}
