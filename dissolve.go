package polyq

import (
	"cmp"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	aggregate "github.com/polyq/polyq/internal/oldaggregate"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Dissolve returns the union of a layer's features as one feature, with their number in the field "count".
// Lines are joined where just two of them end. It takes the options [By], [Aggregate], [MinWidth], [Where] and [Workers].
func Dissolve(layer *Layer, options ...Option) *Layer {
	l := newJob("Dissolve", callDissolve, options, layer)
	if request, ok := l.weighted(); ok {
		l.err = cmp.Or(l.err, misuse.Errorf("%v weighs what lies in a zone, and a dissolve has no zones; use sum or mean", request))
	}
	l.job = startDissolve
	return l
}

func startDissolve(r *run) (*result, error) {
	in, err := r.open(r.layer.inputs[0], whole)
	if err != nil {
		return nil, err
	}
	if err := in.narrow(selection{conditions: r.layer.conditions}); err != nil {
		return nil, err
	}
	g, err := newGrouping(in, &r.layer.settings)
	if err != nil {
		return nil, err
	}
	schema := in.schema()
	merged := singleFields(slices.Concat(g.outputs(), []loaders.Field{countField}), g.by)
	schema.Fields = slices.Concat(merged[len(g.columns):], g.outputs()) // the count, the fields of By, the aggregates
	schema.HasIDs = false

	slivers, warn, err := r.minWidthOptions(in.name, schema.CRS)
	if err != nil {
		return nil, err
	}

	load := sync.OnceValues(in.whole)
	each := func(emit emitter) error {
		all, err := load()
		if err != nil {
			return err
		}
		groups, tallies, err := groupRows(g, all)
		if err != nil {
			return err
		}
		options := append(r.engineOptions(), processor.Progress(r.progress))
		unions := processor.Dissolve(r.ctx, all.index, groups, append(options, slivers...)...)
		defer warn(all)
		return drain(r, unions, emitAs(emit, func(union processor.Group) (loaders.Feature, error) {
			if p, ok := union.Geometry.(orb.Point); ok {
				union.Geometry = orb.MultiPoint{p} // a shapefile cannot hold both
			}
			t := &tallies[union.Index]
			values := g.appendClass([]any{t.count}, union.Index, t)
			return loaders.Feature{Geometry: union.Geometry, Values: g.appendAggregates(values, t)}, nil
		}))
	}
	return &result{schema: schema, load: onlyError(load), each: each}, nil
}

// groupRows returns the rows of each class, and their tallies.
func groupRows(g *grouping, b *batch) (groups [][]int, tallies []tally, err error) {
	for row := range b.each {
		if err := g.read(b, row); err != nil {
			return nil, nil, err
		}
		class := g.class()
		if class == len(groups) {
			groups = append(groups, nil)
			tallies = append(tallies, tally{})
		}
		groups[class] = append(groups[class], row)
		if err := g.add(&tallies[class], aggregate.Weight{}); err != nil {
			return nil, nil, err
		}
	}
	return groups, tallies, nil
}
