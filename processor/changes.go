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

// changes records the inserts, updates and deletes of a layer. The layer's original blocks and index are
// never modified: a changed row gets a block of its own here, which hides the original. So a layer without
// changes takes no lock, nothing is ever rebuilt, and a running query keeps the geometry that it is reading.
type changes struct {
	mu sync.RWMutex // guards index and added
	// index holds the boxes of the changed rows, or of all rows if the layer was given the option Index.
	index  spatialindex.Dynamic
	blocks sync.Map     // from a changed row to its *block, of one row
	rows   atomic.Int64 // the layer's length, inserted rows included
	added  summary      // of every geometry that was inserted or is an update
}

// deleted is the block of every deleted row.
var deleted, _ = Trust.newBlock(nil, 0)

func (l *Layer) newChanges() *changes {
	c := &changes{added: summary{box: geom.EmptyBox()}}
	c.rows.Store(l.rows)
	if l.newIndex == nil {
		c.index = kdb.New()
		return c
	}
	c.index = l.newIndex()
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

// applyTo updates rows[start:], the result of a search of the original index. It drops the rows that have
// changed, and appends those that the same search finds in c.index.
func (c *changes) applyTo(rows []int, start int, r spatialindex.Relation, query geom.Box) []int {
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

// put checks a geometry by the layer's policy and stores it under a row, or under a new one for NoRow.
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
		o.view(&l.layerSettings, b, 0)
		o.buildAll()
	}
	return l.replace(row, b)
}

// replace makes b the block of a row, or of a new one for NoRow, and returns the row.
func (l *Layer) replace(row int, b *block) (int, error) {
	if l.changes.Load() == nil {
		l.changes.CompareAndSwap(nil, l.newChanges())
	}
	c := l.changes.Load()
	c.mu.Lock()
	defer c.mu.Unlock()
	rows := int(c.rows.Load())
	if row == NoRow {
		row = rows
		rows++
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

// unindex takes the current box of a row out of c.index, if it is there. It fails if there is no such row.
func (l *Layer) unindex(c *changes, row int) error {
	store, i, err := l.existing(row)
	if err == nil && !store.Box(i).Empty() {
		c.index.Delete(row, store.Box(i))
	}
	return err
}
