package processor

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/kdb"
)

// changes records the inserts, updates and deletes of a layer. The layer's original blocks and index are
// never modified: a changed row gets a block of its own here, which hides the original until compact.go frees it. So
// a layer without changes takes no lock, and a running query keeps the geometry that it is reading.
//
// A row that has changed and has no block here is deleted. So all that a deleted row leaves is one bit, and an
// inserted one not even that.
//
// Readers without the lock rely on the order in which replace writes: a new geometry enters blocks before its
// row counts as changed.
type changes struct {
	mu sync.RWMutex // guards index and added, and is held for every change
	// index holds the boxes of the changed rows, or of all rows if the layer was given the option Index.
	index     spatialindex.Dynamic
	blocks    sync.Map        // from a changed row that is not deleted to its *block, of one row
	originals int             // how many rows the layer began with
	replaced  []atomic.Uint64 // a bit for each original row that has changed, in one word for each block
	rows      atomic.Int64    // the layer's length, inserted rows included
	added     summary         // of every geometry that was inserted or is an update
	garbage   garbage
}

// deleted is the block of every deleted row.
var deleted, _ = Trust.newBlock(nil, 0)

func (l *Layer) newChanges() *changes {
	c := &changes{
		originals: int(l.rows),
		replaced:  make([]atomic.Uint64, (l.rows+blockRows-1)/blockRows),
		added:     summary{box: geom.EmptyBox()},
	}
	c.rows.Store(l.rows)
	if l.newIndex == nil {
		c.index = kdb.New()
		return c
	}
	c.index = l.newIndex()
	if l.saved != nil {
		return c // fillIndex does the rest, which can fail
	}
	for row, box := range l.boxes() {
		if !box.Empty() {
			c.index.Insert(row, box)
		}
	}
	return c
}

// changed reports whether a row has been inserted, updated or deleted. It takes no lock.
func (c *changes) changed(row int) bool {
	return row >= c.originals || c.replaced[uint(row)/blockRows].Load()>>(uint(row)%blockRows)&1 != 0
}

// block returns nil for a row that has not changed.
func (c *changes) block(row int) *block {
	if !c.changed(row) {
		return nil
	}
	value, _ := c.blocks.Load(row)
	if b, live := value.(*block); live {
		return b
	}
	return deleted
}

// applyTo updates rows[start:], the result of a search of the original index. It drops the rows that have
// changed, and appends those that the same search finds in c.index.
func (c *changes) applyTo(rows []int, start int, r spatialindex.Relation, query geom.Box) []int {
	c.mu.RLock()
	defer c.mu.RUnlock()
	current := slices.DeleteFunc(rows[start:], c.changed)
	return c.index.Search(rows[:start+len(current)], r, query)
}

// Insert adds a geometry under a new row, which it returns. Like [Layer.Update] and [Layer.Delete], it
// may run beside queries and joins, and in the body of a loop over one; those see each row either as
// it was or as it is. The layer's [Policy] applies, except that under [Skip] an invalid geometry is an error.
// After an error the layer is as it was.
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
	if err := l.check(); err != nil {
		return err
	}
	_, err := l.replace(row, deleted)
	return err
}

// put checks a geometry by the layer's policy and stores it under a row, or under a new one for NoRow.
func (l *Layer) put(row int, g orb.Geometry) (int, error) {
	if err := l.check(); err != nil {
		return NoRow, err
	}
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
func (l *Layer) replace(row int, b *block) (_ int, err error) {
	if err := l.closed(); err != nil {
		return NoRow, err
	}
	err = l.directory.Change((*directoryRows)(l), func() (int, geom.Box, error) {
		former := geom.EmptyBox()
		if row != NoRow && row < l.Len() {
			if former, err = l.boxOf(row); err != nil {
				return NoRow, former, err
			}
		}
		row, err = l.record(row, b)
		return row, former, err
	})
	if err == nil {
		l.compactIfDue(l.changes.Load())
	}
	return row, err
}

// record is replace without the point directory.
func (l *Layer) record(row int, b *block) (int, error) {
	if l.changes.Load() == nil {
		l.changes.CompareAndSwap(nil, l.newChanges())
	}
	c := l.changes.Load()
	c.mu.Lock()
	defer c.mu.Unlock()
	rows := int(c.rows.Load())
	old := deleted
	if row == NoRow {
		row = rows
		rows++
	} else {
		old = c.block(row)
		if old == deleted {
			return NoRow, &RowError{Row: row, Err: ErrNoRow}
		}
		l.unindex(c, row, old)
	}

	box := b.box(0)
	if b == deleted {
		c.blocks.Delete(row)
	} else {
		c.blocks.Store(row, b)
	}
	if old == nil {
		l.hide(c, row)
	}
	c.rows.Store(int64(rows))
	c.added.include(b.summary())
	if !box.Empty() {
		c.index.Insert(row, box)
	}
	return row, nil
}

// hide marks an original row as changed.
func (l *Layer) hide(c *changes, row int) {
	vertices := 0
	if l.saved == nil {
		_, vertices, _ = l.measureOriginal(row) // only a file can fail
	}
	c.replaced[row/blockRows].Or(1 << (row % blockRows))
	c.garbage.held.Add(int64(vertices))
}

// unindex takes the box of a row out of c.index, if it is there. Old is the row's block, or nil if it has not changed.
func (l *Layer) unindex(c *changes, row int, old *block) {
	box := geom.EmptyBox()
	if old != nil {
		box = old.box(0)
	} else if l.newIndex != nil {
		b, i := l.findLoaded(row) // such a layer has loaded every row
		box = b.box(i)
	}
	if !box.Empty() {
		c.index.Delete(row, box)
	}
}
