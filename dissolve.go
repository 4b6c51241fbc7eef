package polyq

import (
	"fmt"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Dissolve returns the union of a layer's features as one feature, with their number in the field "count".
// Lines are joined where just two of them end. It takes the options [By], [MinWidth], [Where] and [Workers].
func Dissolve(layer *Layer, options ...Option) *Layer {
	l := newJob("Dissolve", callDissolve, options, layer)
	l.job = startDissolve
	return l
}

// By makes [Dissolve] give one feature for each group of rows that agree in the fields, with those fields.
// The groups come in the order in which they first occur.
func By(fields ...string) Option {
	return option("By", callDissolve, func(s *settings) { s.by = append(s.by, fields...) })
}

func startDissolve(r *run) (*result, error) {
	in, err := r.open(r.layer.inputs[0], whole)
	if err != nil {
		return nil, err
	}
	if err := in.narrow(selection{conditions: r.layer.conditions, selects: true, fields: r.layer.by}); err != nil {
		return nil, err
	}
	schema := in.schema()
	schema.Fields = singleFields([]loaders.Field{countField}, schema.Fields)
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
		groups, keys, err := groupRows(all)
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
			count := int64(len(groups[union.Index]))
			return loaders.Feature{Geometry: union.Geometry, Values: append([]any{count}, keys[union.Index]...)}, nil
		}))
	}
	return &result{schema: schema, load: onlyError(load), each: each}, nil
}

// groupRows returns the rows that agree in the wanted fields, and the values that they agree in.
func groupRows(b *batch) (groups [][]int, keys [][]any, err error) {
	groupOf := map[string]int{}
	for row := range b.each {
		f, err := b.attributes(row, nil)
		if err != nil {
			return nil, nil, err
		}
		key := fmt.Sprintf("%#v", f.Values)
		group, seen := groupOf[key]
		if !seen {
			group = len(groups)
			groupOf[key] = group
			groups = append(groups, nil)
			keys = append(keys, f.Values)
		}
		groups[group] = append(groups[group], row)
	}
	return groups, keys, nil
}
