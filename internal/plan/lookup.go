package plan

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

// A Lookup is a layer that is held for one point after another. It goes straight to the index, with no run and no batch.
type Lookup struct {
	Schema  column.Schema
	layer   *Layer
	table   *Table
	columns []int // by field
	degrees bool
}

// Lookup returns the layer's own, which the first call makes.
func (l *Layer) Lookup() (*Lookup, error) {
	if ready := l.lookup.Load(); ready != nil {
		return ready, l.checkOpen()
	}
	var ready *Lookup
	err := l.run(context.Background(), Held, followed, nil, func(j *Job, in Input) error {
		if err := in.Describe().needGeometry(); err != nil {
			return err
		}
		need := everything(in)
		need.Searched = true
		t, err := j.hold(in, need)
		if err == nil {
			ready = l.newLookup(in.Describe(), t)
		}
		return err
	})
	return ready, err
}

func (l *Layer) newLookup(s *Schema, t *Table) *Lookup {
	columns := columnMap(column.UpTo(len(s.Fields))).after(t.columns)
	ready := &Lookup{Schema: s.Schema, layer: l, table: t, columns: columns, degrees: isInDegrees(s.CRS)}
	l.lookup.Store(ready)
	return ready
}

// Load reads, checks and indexes all rows, and keeps them in memory, even those of an index file.
func (l *Layer) Load(ctx context.Context) error {
	return l.run(ctx, Held, followed, nil, func(j *Job, in Input) error {
		t, err := j.hold(in, everything(in))
		if err != nil {
			return err
		}
		if t.readsFile() {
			if t, err = j.keep(in, j.cache()).Hold(everything(in)); err != nil {
				return err
			}
		}
		schema := in.Describe()
		if schema.Tabular {
			return nil
		}
		l.newLookup(schema, t)
		if schema.CRS != "" && !schema.CRS.Degrees() { // whether a distance is that on the map goes by the source's extent
			if _, err := schema.footprint(ctx, func(geom.Box, ...crs.Func) bool { return false }); err != nil {
				return err
			}
		}
		_, err = t.index.Near(orb.Bound{}) // the first search builds the R-tree
		return err
	})
}

// readsFile reports whether the rows are those of an index file.
func (r *indexedRows) readsFile() bool {
	_, saved := r.rowStore.(savedRows)
	return saved
}

// At calls visit with the number and the feature of each row that holds a point, up to its first error.
func (l *Lookup) At(p orb.Point, visit func(number int, f loaders.Feature) error) error {
	if !l.degrees || !beyondMeridian(p) {
		return l.at(p, visit)
	}
	found := map[int]loaders.Feature{}
	keep := func(number int, f loaders.Feature) error {
		found[number] = f
		return nil
	}
	if err := cmp.Or(l.at(p, keep), l.at(turnedBack(p), keep)); err != nil {
		return err
	}
	for _, number := range slices.Sorted(maps.Keys(found)) {
		if err := visit(number, found[number]); err != nil {
			return err
		}
	}
	return nil
}

// at is At for a point as its coordinates stand.
func (l *Lookup) at(p orb.Point, visit func(number int, f loaders.Feature) error) error {
	t := l.table
	if t.readsFile() { // rows in memory outlast Close, and need no count of their users
		if err := l.layer.acquire(); err != nil {
			return err
		}
		defer l.layer.release()
	}
	for row, err := range t.index.Point(p) {
		meets := true
		if err == nil && t.mask != nil {
			meets, err = t.mask.test(row) // not Table.has, which would keep a failure for every later point
		}
		if err != nil {
			return err
		}
		if !meets {
			continue
		}
		f, err := t.attributes(row, l.columns)
		if err == nil {
			f.Geometry, err = t.geometry(row, false)
		}
		if err == nil && t.hasZM {
			var flat column.Flat
			flat, err = t.flat(row)
			f.Z, f.M = flat.Z, flat.M
		}
		if err == nil {
			err = visit(t.number(row), f)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
