package plan

// A job that needs all rows of an input at once holds them as a table. The index knows only geometries, under rows that
// count from 0, and applies the policy for invalid ones. The table has the rest: columns, and the layer's row numbers.
//
// As a rule all rows are checked at once, so that the warning can count the invalid ones. The exception is a large table
// that is only searched, where that could take many times as long as the job. Its rows are checked and repaired as
// searches reach them, and its warning says so.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/flaws"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// maxCheckedVertices is the size up to which a table that is only searched is checked whole too.
const maxCheckedVertices = 1_000_000

// indexedRows is rows with the index of their geometries. Runs share it.
type indexedRows struct {
	rowStore
	index  *processor.Layer
	name   string
	policy processor.Policy
	log    *log

	hasZM   bool        // some row has heights or measures
	large   bool        // it has too many vertices to check for a search
	partial bool        // it is an excerpt
	checked atomic.Bool // every row has been checked, and the log has its warning
	lonLat  atomic.Pointer[lonLatCopy]
}

// A Table is one job's view of indexed rows: those that meet its conditions, with the fields of its input.
type Table struct {
	*indexedRows
	columns columnMap
	mask    *mask        // nil if there are no conditions
	beyond  geom.Box     // the extent of rows that the job has left out as too far off
	warm    bool         // the index was there before the job
	lines   *drape.Layer // nil if no row has heights or measures
}

// index returns the rows of a batch with their index. Under the policy Error it checks them all; otherwise checkTable does.
func (j *Job) index(s *Schema, b *column.Batch) (_ *indexedRows, err error) {
	defer j.charge(j.charge(nil))
	options := j.engineOptions(slices.Concat(s.indexing, []processor.Option{processor.Invalid(s.policy), processor.Borrow()})...)
	store := &memoryRows{batch: b}
	if points, ok := b.Geometry.Points(); ok {
		store.index, err = processor.NewPoints(points, options...)
	} else {
		store.given = b.Geometry.Orb()
		store.index, err = processor.New(store.given, options...)
	}
	if err != nil {
		if bad, ok := errors.AsType[*processor.RowError](err); ok {
			bad.Row = b.Number(bad.Row)
		}
		return nil, fmt.Errorf("%s: %w", s.Name, err)
	}

	rows := &indexedRows{rowStore: store, index: store.index, name: s.Name, policy: s.policy, log: s.log}
	rows.hasZM = b.Geometry.Ordinates() != 0
	if s.policy == processor.Trust {
		rows.checked.Store(true)
		return rows, nil
	}
	store.repairs = s.policy == processor.Repair
	vertices := 0
	for row := range b.Len {
		vertices += b.Geometry.Vertices(row)
	}
	rows.large = store.repairs && vertices > maxCheckedVertices
	return rows, nil
}

// checkTable checks all rows of a table and warns of the invalid ones, unless that has been done or can be spared.
func (j *Job) checkTable(t *Table, need Need) error {
	if t.checked.Load() || need.Searched && t.large {
		return nil
	}
	defer j.charge(j.charge(&j.stats.Validate))
	if err := t.index.CheckAll(j.ctx); err != nil {
		return err
	}
	t.log.addInvalid(t.invalid(t.partial), !t.partial)
	t.checked.Store(true)
	return nil
}

// invalidSoFar returns the warning of the invalid rows that searches have reached, unless all have been checked.
func (r *indexedRows) invalidSoFar() []loaders.Warning {
	if r.checked.Load() {
		return nil
	}
	return r.invalid(true)
}

func (r *indexedRows) invalid(partial bool) []loaders.Warning {
	var count flaws.Count
	found, _ := r.index.Checked()
	for _, flaw := range found {
		given, _ := r.geometry(flaw.Row, true) // rows that have flaws are in memory, and cannot fail
		repaired, _ := r.index.Shared(flaw.Row)
		count.AddInvalid(r.number(flaw.Row), flaw.Err, given, repaired)
	}
	return count.Warnings(r.name, r.policy, scope(partial))
}

// where returns the table of the rows that meet some conditions.
func (r *indexedRows) where(conditions []*expr.Condition) *Table {
	t := &Table{indexedRows: r, beyond: geom.EmptyBox()}
	if r.hasZM {
		t.lines = drape.NewLayer(r.flat)
	}
	if len(conditions) > 0 {
		t.mask = newMask(r, conditions)
	}
	return t
}

// meets reports whether a row meets the conditions. After asking, check err.
func (t *Table) meets(row int) bool { return t.mask == nil || t.mask.has(row) }

// has reports whether a row meets the conditions, and is not skipped as invalid.
func (t *Table) has(row int) bool {
	return t.meets(row) && (t.policy != processor.Skip || !t.index.Flawed(row))
}

// filter returns has for the processor, or nil if the table has every row.
func (t *Table) filter() func(row int) bool {
	if t.mask == nil && t.policy != processor.Skip {
		return nil
	}
	return t.has
}

// err returns the error of a condition that could not be tested for some row, which then did not meet it.
func (t *Table) err() error {
	if t.mask == nil || t.mask.failure.Load() == nil {
		return nil
	}
	return *t.mask.failure.Load()
}

// rows returns all that the table has.
func (t *Table) rows() ([]int, error) {
	var rows []int
	for row := range t.index.Len() {
		if t.has(row) {
			rows = append(rows, row)
		}
	}
	return rows, t.err()
}

// take returns the wanted parts of some rows, which may repeat and may be noRow.
func (t *Table) take(rows []int, wanted column.Parts) (*column.Batch, error) {
	b, err := t.rowStore.take(rows, t.columns.parts(wanted), false)
	if err != nil {
		return nil, err
	}
	return t.columns.apply(b), nil
}

// errorAt names the table and a row in an error, which may be nil.
func (t *Table) errorAt(row int, err error) error {
	if err == nil {
		return nil
	}
	return &loaders.Error{Path: t.name, Row: t.number(row), Err: err}
}

// extent returns the box around the table, and around what was left out of it as too far off.
func (t *Table) extent() geom.Box { return extentOf(t.index).Union(t.beyond) }

func extentOf(index *processor.Layer) geom.Box {
	if bound, ok := index.Bound(); ok {
		return geom.BoxOf(bound)
	}
	return geom.EmptyBox()
}

// dimension returns the highest of the table's rows. It may stop looking once it has found one as high as enough.
func (t *Table) dimension(enough geom.Dimension) (geom.Dimension, error) {
	limit := t.index.Dimension()
	if t.mask == nil {
		return limit, nil
	}
	highest := geom.Nothing
	for row := 0; row < t.index.Len() && highest < min(limit, enough); row++ {
		if !t.has(row) {
			continue
		}
		g, err := t.geometry(row, false)
		if err != nil {
			return 0, err
		}
		highest = max(highest, dimensionOf(g))
	}
	return highest, t.err()
}

// eachGeometry calls visit with that of each row of the table.
func (t *Table) eachGeometry(visit func(row int, g orb.Geometry) error) error {
	rows, err := t.rows()
	for i := 0; i < len(rows) && err == nil; i++ {
		var g orb.Geometry
		if g, err = t.geometry(rows[i], false); err == nil {
			err = visit(rows[i], g)
		}
	}
	return err
}

// scan streams the rows of a table whose fields are those of its store.
func (j *Job) scan(t *Table, need Need) Stream {
	const taskRows = 512
	has := t.has
	if need.AsGiven {
		has = t.meets
	}
	firsts := produced(func(emit func(int) error) (err error) {
		if !need.AsGiven {
			err = j.checkTable(t, Need{})
		}
		for first := 0; first < t.index.Len() && err == nil; first += taskRows {
			err = emit(first)
		}
		return err
	})
	work := func(_ context.Context, first int) (*column.Batch, error) {
		rows := make([]int, 0, taskRows)
		for row := first; row < min(first+taskRows, t.index.Len()); row++ {
			if has(row) {
				rows = append(rows, row)
			}
		}
		if err := t.err(); err != nil {
			return nil, err
		}
		return t.rowStore.take(rows, need.Parts, need.AsGiven)
	}
	return timed(j.Run, &j.stats.Read, nonEmpty(onWorkers(j, firsts, work)))
}
