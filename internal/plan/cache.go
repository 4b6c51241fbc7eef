package plan

// A layer keeps the table that a job has held, for the next one. That changes only the time.
//
// The first job to hold a layer reads just what it needs. If a later one needs other rows or columns, the layer is read
// whole, and from then on each job's conditions are a mask over that one table.
//
// Of a file with its own spatial index, a job that can tell where its answers lie reads only an excerpt, which is not
// kept. Such a layer too is read whole once its excerpts have cost about as much as that does.

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// excerptCost is what an excerpt is reckoned to cost beside its rows, in rows.
const excerptCost = 1 << 16

type cache struct {
	building sync.Mutex
	kept     atomic.Pointer[keptTable]
	spent    atomic.Int64 // on excerpts, in rows
}

// A keptTable is indexed rows, with what they were read for. It never changes.
type keptTable struct {
	rows       *indexedRows
	schema     Schema
	parts      column.Parts
	conditions []*expr.Condition
	complete   bool     // it has every row and every part
	shifts     []*shift // that its coordinates have been through
}

// serves returns the conditions of a need that the kept rows have yet to be tested for. It reports false if they lack a
// row or a part that the need wants, or if k is nil.
func (k *keptTable) serves(need Need) (rest []*expr.Condition, ok bool) {
	if k == nil || len(k.conditions) > len(need.Conditions) {
		return nil, false
	}
	met := need.Conditions[:len(k.conditions)]
	need.Conditions = need.Conditions[len(k.conditions):]
	return need.Conditions, slices.EqualFunc(met, k.conditions, (*expr.Condition).Equal) && k.parts.Covers(need.partsRead())
}

// kept makes an input of a node: it applies the policy for invalid geometry, and keeps the rows that are held.
type kept struct {
	Schema
	job    *Job
	input  Node
	cache  *cache
	shifts []*shift

	inMemory    bool // the input's rows are in memory, so a table of them costs only its index
	columnsCost bool // each column must be decoded, so the first table has only those that its job needs
}

// keep makes an input of the last node of a job, which keeps its table in a cache. If its rows have been through a datum
// shift that was chosen for another layer of the run, they are not the layer's own, and are kept only for the run.
func (j *Job) keep(n Node, c *cache) *kept {
	shifts, own := j.shifts.since(j.shiftsAt)
	if !own {
		c = new(cache)
	}
	k := &kept{Schema: *n.Describe(), job: j, input: n, cache: c, shifts: shifts}
	k.log = &j.layer.log
	k.dimension = func(conditions []*expr.Condition, enough geom.Dimension) (geom.Dimension, error) {
		table := c.kept.Load()
		if rest, ok := table.serves(Need{Conditions: conditions}); ok {
			if highest, err := table.rows.where(rest).dimension(enough); highest != geom.Nothing || err != nil {
				return highest, err
			}
		}
		return n.Describe().dimension(conditions, enough)
	}
	return k
}

func (k *kept) Batches(need Need) Stream {
	table := k.cache.kept.Load()
	if rest, ok := table.serves(need); ok {
		return k.job.scan(table.rows.where(rest), need)
	}
	windows := k.windows(need)
	if need.AsGiven || k.policy == processor.Trust {
		return k.read(need, windows)
	}
	need.Geometry = true
	checked := k.job.checkAndWarn(&k.Schema, k.read(need, windows), need.Parts, windows != nil)
	return nonEmpty(converted(checked, func(b *checkedBatch) *column.Batch { return b.used }))
}

// windows returns the boxes to which reading can be narrowed, or nil.
func (k *kept) windows(need Need) []geom.Box {
	if !k.indexed || need.Near == nil {
		return nil
	}
	return narrowing(need.Near(), k.extent)
}

func (k *kept) read(need Need, windows []geom.Box) Stream {
	need.Near = func() []geom.Box { return windows }
	return k.input.Batches(need)
}

func (k *kept) atHand(need Need) bool {
	_, served := k.cache.kept.Load().serves(need)
	return served || k.inMemory
}

func (k *kept) Hold(need Need) (*Table, error) {
	need.Geometry = true
	if !k.atHand(need) && k.cache.spent.Load() < int64(k.rows) {
		if windows := k.windows(need); windows != nil {
			return k.holdExcerpt(need, windows)
		}
	}
	k.cache.building.Lock()
	defer k.cache.building.Unlock()
	table := k.cache.kept.Load()
	rest, warm := table.serves(need)
	if !warm {
		var err error
		if table, err = k.fill(need, table != nil); err != nil {
			return nil, err
		}
		rest, _ = table.serves(need)
	}
	t := table.rows.where(rest)
	t.warm = warm
	return t, k.job.checkTable(t, need)
}

// fill reads and keeps a table that serves a need. If the layer has been asked before, that is all of it. But a field
// that cannot be read must not fail a job that does not use it, so the table then has only the parts that are needed.
func (k *kept) fill(need Need, again bool) (*keptTable, error) {
	if all := k.All(); (again || !k.columnsCost) && !need.Covers(all) {
		wide := need
		wide.Parts = all
		if table, err := k.fillParts(wide, again); err == nil {
			return table, nil
		}
	}
	return k.fillParts(need, again)
}

// fillParts is fill for just the parts that a need reads.
func (k *kept) fillParts(need Need, again bool) (table *keptTable, err error) {
	first, second := need, Need{Parts: need.partsRead()}
	if again {
		first, second = second, first
	}
	table, err = k.build(first, nil)
	if err != nil && len(need.Conditions) > 0 && (again || need.Searched) {
		// All rows may include a bad one that the conditions leave out. And the conditions may fail for a row that no
		// search will reach. Either way the other table serves, so that the answer does not depend on which came first.
		other, otherErr := k.build(second, nil)
		if otherErr == nil || again {
			table, err = other, otherErr
		}
	}
	if err != nil {
		return nil, err
	}
	k.cache.kept.Store(table)
	k.log.follow(table.rows.invalidSoFar)
	return table, nil
}

func (k *kept) holdExcerpt(need Need, windows []geom.Box) (*Table, error) {
	table, err := k.build(need, windows)
	if err != nil {
		return nil, err
	}
	k.cache.spent.Add(int64(excerptCost + table.rows.index.Len()))
	table.rows.partial = true
	t := table.rows.where(nil)
	t.beyond = k.extent
	return t, k.job.checkTable(t, Need{})
}

func (k *kept) build(need Need, windows []geom.Box) (*keptTable, error) {
	batches, err := collect(k.read(need, windows))
	if err != nil {
		return nil, err
	}
	rows, err := k.job.index(&k.Schema, column.Concat(&k.Schema.Schema, batches))
	if err != nil {
		return nil, err
	}
	table := &keptTable{rows: rows, schema: k.Schema, parts: need.Parts, conditions: need.Conditions, shifts: k.shifts}
	table.schema.dimension = nil // it belongs to this run

	// Without a geometry, a layer's dimension may be that of rows which it has left out, so its verb must still be bound.
	table.complete = len(need.Conditions) == 0 && need.Covers(k.All()) && rows.index.Dimension() != geom.Nothing
	return table, nil
}

// held is the input of rows that are all indexed already: those of an index file, or of a complete kept table.
type held struct {
	Schema
	job *Job
	all *indexedRows
}

func (j *Job) held(s Schema, rows *indexedRows) *held {
	h := &held{Schema: s, job: j, all: rows}
	h.dimension = func(conditions []*expr.Condition, enough geom.Dimension) (geom.Dimension, error) {
		return rows.where(conditions).dimension(enough)
	}
	return h
}

func (h *held) Batches(need Need) Stream {
	return h.job.scan(h.all.where(need.Conditions), need)
}

func (h *held) Hold(need Need) (*Table, error) {
	t := h.all.where(need.Conditions)
	t.warm = true
	return t, h.job.checkTable(t, need)
}

func (*held) atHand(Need) bool { return true }
