package processor

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/kdb"
)

// changes lie over what a layer began with, which never changes itself. So a static layer takes no lock,
// nothing is ever rebuilt, and a geometry stays whole for the queries that are looking at it.
type changes struct {
	mu sync.RWMutex
	// index holds the boxes of the changed rows, or of all rows if the layer has a method of its own.
	index  spatialindex.Dynamic
	blocks sync.Map // from a changed row to a *block of its own
	rows   atomic.Int64
	added  summary
}

// deleted is the block of every deleted row.
var deleted, _ = Trust.newBlock(nil, 0)

func (l *Layer) newChanges() *changes {
	c := &changes{added: summary{box: geom.EmptyBox()}}
	c.rows.Store(l.rows)
	if l.method == nil {
		c.index = kdb.New()
		return c
	}
	c.index = l.method()
	for row, box := range l.boxes() {
		if !box.Empty() {
			c.index.Insert(row, box)
		}
	}
	return c
}

// block returns nil for a row that has not changed.
func (c *changes) block(row int) *block {
	value, _ := c.blocks.Load(row)
	b, _ := value.(*block)
	return b
}

// amend brings rows[start:], which the static index found, up to date.
func (c *changes) amend(rows []int, start int, r spatialindex.Relation, query geom.Box) []int {
	c.mu.RLock()
	defer c.mu.RUnlock()
	current := slices.DeleteFunc(rows[start:], func(row int) bool { return c.block(row) != nil })
	return c.index.Search(rows[:start+len(current)], r, query)
}

// Insert adds a geometry under a new row, which it returns. Like [Layer.Update] and [Layer.Delete], it
// may run beside queries and joins, and in the body of a loop over one; those see each row either as
// it was or as it is. The layer's [Policy] applies.
func (l *Layer) Insert(g orb.Geometry) (int, error) { return l.put(NoRow, g) }

// Update replaces the geometry of a row.
func (l *Layer) Update(row int, g orb.Geometry) error {
	if row < 0 {
		return &RowError{Row: row, Err: ErrNoRow}
	}
	_, err := l.put(row, g)
	return err
}

// Delete removes a row. Its number is not used again.
func (l *Layer) Delete(row int) error {
	if row < 0 {
		return &RowError{Row: row, Err: ErrNoRow}
	}
	_, err := l.replace(row, deleted)
	return err
}

func (l *Layer) put(row int, g orb.Geometry) (int, error) {
	b, err := l.policy.newBlock(g, row)
	if err != nil {
		if row == NoRow {
			err.Row = l.Len()
		}
		return NoRow, err
	}
	if l.eager {
		var o object
		o.view(&l.building, b, 0)
		o.buildAll()
	}
	return l.replace(row, b)
}

// replace gives a row, or a new one, a block of its own.
func (l *Layer) replace(row int, b *block) (int, error) {
	if l.changes.Load() == nil {
		l.changes.CompareAndSwap(nil, l.newChanges())
	}
	c := l.changes.Load()
	c.mu.Lock()
	defer c.mu.Unlock()
	rows := int(c.rows.Load())
	if row == NoRow {
		row, rows = rows, rows+1
	} else if err := l.unindex(c, row); err != nil {
		return NoRow, err
	}
	c.blocks.Store(row, b)
	c.rows.Store(int64(rows))
	c.added.include(b.summary())
	if box := b.box(0); !box.Empty() {
		c.index.Insert(row, box)
	}
	return row, nil
}

func (l *Layer) unindex(c *changes, row int) error {
	store, i, err := l.existing(row)
	if err == nil && !store.Box(i).Empty() {
		c.index.Delete(row, store.Box(i))
	}
	return err
}
