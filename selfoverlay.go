package polyq

import (
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// SelfOverlay cuts the polygons of one layer by each other, to find and count overlaps. It returns a feature for each
// set of rows that alone cover some ground, ordered by that set. The field "ids" lists the rows, in JSON, and "count"
// is their number.
//
// It takes the options [Measure], [MinWidth], [Where], [CRS], [Units], [Geodesic] and [Workers].
func SelfOverlay(layer *Layer, options ...Option) *Layer {
	l := newJob("SelfOverlay", callSelfOverlay, options, layer)
	l.job = startSelfOverlay
	return l
}

func startSelfOverlay(r *run) (*result, error) {
	s := &r.layer.settings
	in, err := r.open(r.layer.inputs[0], whole)
	if err != nil {
		return nil, err
	}
	if err := in.narrow(s.selection); err != nil {
		return nil, err
	}
	g, err := newGauge(s, in.name, in.all.CRS, nil)
	if err != nil {
		return nil, err
	}
	slivers, warn, err := r.minWidthOptions(in.name, in.all.CRS)
	if err != nil {
		return nil, err
	}
	schema := loaders.Schema{CRS: in.all.CRS, Fields: []loaders.Field{{Name: "ids", Type: loaders.JSON}, countField}}
	if s.measure {
		schema.Fields = append(schema.Fields, loaders.Field{Name: sizeName(geom.Areas), Type: loaders.Float})
	}

	load := sync.OnceValues(in.wholePolygons)
	each := func(emit emitter) error {
		all, err := load()
		if err != nil {
			return err
		}
		defer warn(all)
		if s.measure {
			r.warnOfMeasures(g, "each area is", geom.Areas, extentOf(all.index))
		}
		options := slices.Concat(r.engineOptions(), slivers)
		options = append(options, processor.Filter(all.filter()), processor.Progress(r.progress))
		return drain(r, processor.SelfOverlay(r.ctx, all.index, options...), emitAs(emit, func(c processor.Cover) (loaders.Feature, error) {
			ids, err := json.Marshal(c.Rows)
			f := loaders.Feature{Geometry: c.Geometry, Values: []any{json.RawMessage(ids), int64(len(c.Rows))}}
			if err != nil || !s.measure {
				return f, err
			}
			size := inventory.Inventory{Ground: g.surface}
			err = size.Add(nil, c.Geometry)
			return loaders.Feature{Values: append(f.Values, g.output(size.Area, geom.Areas))}, err
		}))
	}
	return &result{schema: schema, load: onlyError(load), each: each}, nil
}

// wholePolygons is whole for a job that uses only polygons. It warns of the other rows, or fails if there are only those.
func (in *input) wholePolygons() (*batch, error) {
	all, err := in.whole()
	if err != nil {
		return nil, err
	}
	if dimension := all.index.Dimension(); dimension == geom.Points || dimension == geom.Lines {
		return nil, fmt.Errorf("%s has no polygons, and so covers no ground", in.name)
	}
	others := loaders.Warning{Kind: loaders.WarnGeometry, Path: in.name, Message: "a line or a point covers no ground, and is left out"}
	for row := range all.each {
		g, err := all.geometry(row)
		if err != nil {
			return nil, err
		}
		if !hasLinesOrPoints(g) {
			continue
		}
		if others.Count == 0 {
			others.Row = row
		}
		others.Count++
	}
	if others.Count > 0 {
		in.run.layer.log.add(others)
	}
	return all, nil
}

func hasLinesOrPoints(g orb.Geometry) bool {
	if members, ok := g.(orb.Collection); ok {
		return slices.ContainsFunc(members, hasLinesOrPoints)
	}
	return g != nil && g.Dimensions() < 2
}
