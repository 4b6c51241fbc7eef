package polyq

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// indexedRows is consecutive rows of a layer, with the index of their geometries. Its own rows count from
// table.Offset. It never changes, so runs can share it.
type indexedRows struct {
	index      *processor.Layer
	table      *loaders.Table
	file       *indexfile.File // if set, it has the rows, and the table is empty
	conditions []condition
	wanted     []bool // by row; nil if every row is
	repaired   map[int]bool
	flaws      flawCount
}

// flawCount is what checking found in some rows.
type flawCount struct {
	invalid int
	first   error
	jumps   jumpCount
	mixed   int // valid collections that are no valid multi-geometry
}

func (c *flawCount) add(d flawCount) {
	c.invalid += d.invalid
	c.mixed += d.mixed
	c.jumps.add(d.jumps)
	c.first = cmp.Or(c.first, d.first)
}

func (l *Layer) indexOptions() []processor.Option {
	return append([]processor.Option{processor.Workers(l.workers), processor.Invalid(l.policy)}, l.indexing...)
}

// index checks and indexes the rows of a table that meet the conditions. The others cost nothing.
func (in *input) index(table *loaders.Table, conditions []condition) (*indexedRows, error) {
	rows, err := (&indexedRows{table: table, file: in.file}).meeting(conditions)
	if err != nil {
		return nil, err
	}
	if in.file != nil {
		rows.index = in.file.Layer
		return rows, nil
	}
	options := append(in.layer.indexOptions(), processor.Invalid(in.policy), processor.Record(&in.run.stats.Stats))
	if in.policy == Trust {
		options = append(options, processor.Borrow())
	}
	rows.index, err = processor.New(in.geometriesToIndex(rows), options...)
	if err != nil {
		if bad, ok := errors.AsType[*processor.RowError](err); ok {
			bad.Row += table.Offset
		}
		return nil, fmt.Errorf("%s: %w", in.name, err)
	}
	began := time.Now()
	rows.noteFlaws(in.policy)
	addTime(&in.run.stats.Validate, began)
	if in.policy != Trust {
		rows.flaws.jumps = rows.countJumps()
	}
	return rows, nil
}

func (in *input) geometriesToIndex(rows *indexedRows) []orb.Geometry {
	if rows.wanted == nil && !in.keepsCollections {
		return rows.table.Geometries
	}
	geometries := slices.Clone(rows.table.Geometries)
	for row, g := range geometries {
		if !rows.has(row) || in.keepsCollections && isValidCollection(g) {
			geometries[row] = nil
		}
	}
	return geometries
}

func isValidCollection(g orb.Geometry) bool {
	_, collection := g.(orb.Collection)
	return collection && geom.Validate(g) == nil
}

func (r *indexedRows) noteFlaws(policy processor.Policy) {
	r.repaired = map[int]bool{}
	for _, flaw := range r.index.Flaws() {
		r.repaired[flaw.Row] = true
		if policy == Skip {
			if r.wanted == nil {
				r.wanted = slices.Repeat([]bool{true}, r.table.Len())
			}
			r.wanted[flaw.Row] = false
		}
		if isValidCollection(r.table.Geometries[flaw.Row]) {
			r.flaws.mixed++
		} else {
			r.flaws.add(flawCount{invalid: 1, first: &processor.RowError{Row: r.table.Offset + flaw.Row, Err: flaw.Err}})
		}
	}
}

// cache is what a layer keeps for the next job that needs all of it.
type cache struct {
	building sync.Mutex
	rows     atomic.Pointer[indexedRows]
}

// table returns all rows of the layer, if they are kept and are not those of an index file.
func (c *cache) table() *loaders.Table {
	if rows := c.rows.Load(); rows != nil && rows.file == nil {
		return rows.table
	}
	return nil
}

func (c *cache) clear() { c.rows.Store(nil) }

// indexAll returns all rows of the input, indexed.
//
// The first job to ask indexes only the rows that it wants. A later one that wants others indexes all of
// the layer's, and from then on each job's conditions are a mask over that one index.
func (in *input) indexAll() (*indexedRows, error) {
	c := &in.layer.cache
	c.building.Lock()
	defer c.building.Unlock()
	kept := c.rows.Load()
	table := c.table()
	if table == nil {
		var err error
		if table, err = in.gather(); err != nil {
			return nil, err
		}
	}

	switch {
	case in.keepsCollections, in.policy != in.layer.policy: // no other job could use this index
		return in.index(table, in.conditions)
	case kept == nil:
		return in.indexAndKeep(table, in.conditions)
	case !startsWith(in.conditions, kept.conditions):
		var err error
		if kept, err = in.indexAndKeep(table, in.conditions[:in.own]); err != nil {
			return in.index(table, in.conditions) // the fault may be in a row that is not wanted
		}
	}
	return kept.meeting(in.conditions[len(kept.conditions):])
}

func (in *input) indexAndKeep(table *loaders.Table, conditions []condition) (*indexedRows, error) {
	rows, err := in.index(table, conditions)
	if err == nil {
		in.layer.cache.rows.Store(rows)
	}
	return rows, err
}
