package job

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/cluster/internal/cells"
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

// The ground that a class covers in a zone is the union of its pieces. A zone may be too large for one worker, but
// the areas of the union in each partition add up. So pieces are clipped to the partitions, and united there. Clipping
// rounds, which moves an area by about as much as the union's own rounding does.

// Patch is what a piece of a summary has in one partition.
type Patch struct {
	Zone, Feature int
	Class         string // its key
	Polygons      orb.MultiPolygon
}

// Patches sends the patches of a result, under keys that are the same just for one class, zone and partition.
func (w *Worker) Patches(r Result, send func(key []byte, p Patch)) {
	polygons := polygonsIn(r.Piece)
	if len(polygons) == 0 {
		return
	}
	class := w.summary.classKey(r.Values)
	cells.Spread(w.plan.Cells, geom.BoxOf(polygons.Bound()), polygons, w.clip, func(partition int, within orb.MultiPolygon) {
		var e wire.Encoder
		e.Number(r.Left).Number(partition).Text(class)
		key, _ := e.Finish() // numbers and text cannot fail
		send(key, Patch{Zone: r.Left, Feature: r.Right, Class: class, Polygons: within})
	})
}

// clip returns what some polygons have in a cell, or false if that is no area.
func (w *Worker) clip(polygons orb.MultiPolygon, cell geom.Box) (orb.MultiPolygon, bool) {
	shape := shapeOf(polygons)
	box := cell.Intersection(shape.Box())
	if !(box.MinX < box.MaxX && box.MinY < box.MaxY) {
		return nil, false
	}
	within := polygonsIn(w.cutter.Intersect(shape, shapeOf(box.Orb())))
	return within, len(within) > 0
}

// shapeOf returns the shape of a geometry that the engine has made, and so accepts.
func shapeOf(g orb.Geometry) *geom.Shape {
	shape, err := geom.NewShape(g)
	if err != nil {
		return new(geom.Shape)
	}
	return shape
}

// polygonsIn returns the polygons of an intersection.
func polygonsIn(g orb.Geometry) (polygons orb.MultiPolygon) {
	switch g := g.(type) {
	case orb.Polygon:
		return orb.MultiPolygon{g}
	case orb.MultiPolygon:
		return g
	case orb.Collection:
		for _, member := range g {
			polygons = append(polygons, polygonsIn(member)...)
		}
	}
	return polygons
}

// Unite returns the tally of the ground that the patches of one key cover. It sorts them.
func (w *Worker) Unite(patches []Patch) (Tally, error) {
	slices.SortFunc(patches, func(a, b Patch) int { return a.Feature - b.Feature }) // the union rounds by their order
	var union orb.Geometry = patches[0].Polygons
	if len(patches) > 1 {
		shapes := make([]*geom.Shape, len(patches))
		for i, p := range patches {
			shapes[i] = shapeOf(p.Polygons)
		}
		union = w.cutter.Unite(shapes)
	}
	area, err := w.summary.query.Area(union)
	if err != nil {
		return Tally{}, w.rowError(Left, patches[0].Zone, err)
	}
	values := make([]column.Value, len(w.summary.columns))
	values[unitedAt] = column.FloatValue(area)
	return w.summary.tallyOf(patches[0].Class, values, patches[0].Feature, aggregate.Weight{}), nil
}

// EncodePatch returns the bytes of a patch.
func EncodePatch(p Patch) ([]byte, error) {
	var e wire.Encoder
	e.Number(p.Zone).Number(p.Feature).Text(p.Class)
	e.Geometry(p.Polygons)
	return e.Finish()
}

// DecodePatch returns the patch of some bytes.
func DecodePatch(data []byte) (Patch, error) {
	d := wire.NewDecoder(data)
	p := Patch{Zone: d.Number(), Feature: d.Number(), Class: d.Text(), Polygons: polygonsIn(d.Geometry())}
	return p, d.Finish()
}
