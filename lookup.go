package polyq

import (
	"context"
	"iter"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders"
)

// At yields the features that hold a point, in their interior or on their boundary. It is [Layer.Point]
// for a server: the first call reads and indexes the layer, and the later ones go straight to that index.
func (l *Layer) At(p orb.Point) iter.Seq2[Feature, error] {
	return func(yield func(Feature, error) bool) {
		endLoop(l.at(p, yield), yield)
	}
}

func (l *Layer) at(p orb.Point, yield func(Feature, error) bool) error {
	ready, err := l.prepareLookup()
	if err != nil {
		return err
	}
	loop := &loop{schema: ready.schema, places: ready.placeByName}
	for row, err := range ready.index.Point(p) {
		if err != nil {
			return err
		}
		if !ready.has(row) {
			continue
		}
		f, err := ready.feature(row, make([]any, 0, len(ready.places)))
		if err != nil {
			return err
		}
		if err := loop.offer(row, f, yield); err != nil {
			return err
		}
	}
	return nil
}

// lookup is a layer that is ready for At.
type lookup struct {
	*batch
	owner       *Layer // of the index, which is another layer if this is a Filter
	schema      loaders.Schema
	placeByName map[string]int
}

func (l *Layer) prepareLookup() (*lookup, error) {
	if err := l.check(); err != nil {
		return nil, err
	}
	if ready := l.lookup.Load(); ready != nil {
		return ready, ready.owner.check()
	}
	r := newRun(context.Background(), l, nil)
	defer r.end()
	in, err := r.open(l, whole)
	if err != nil {
		return nil, err
	}
	in.searchedBy(1)
	all, err := in.whole()
	if err != nil {
		return nil, err
	}
	ready := &lookup{batch: all, owner: in.layer, schema: in.schema()}
	ready.placeByName = placesByName(ready.schema.Fields)
	l.lookup.Store(ready)
	return ready, nil
}
