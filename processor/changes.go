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

// changingRows is a base with the inserts, updates and deletes since. The base is never modified: a changed row gets a
// block of its own here, which hides the original until compact.go frees it. So a layer without changes takes no lock,
// and a running query keeps the geometry that it is reading.
//
// A row that has changed and has no block here is deleted. So all that a deleted row leaves is one bit, and an
// inserted one not even that.
//
// Readers without the lock rely on two orders. A new geometry enters blocks before its row counts as changed. And a
// reader takes the base before it asks whether a row has changed, since a later base may lack that row.
type changingRows struct {
	current   atomic.Pointer[baseRows]
	originals int             // how many rows the base has
	replaced  []atomic.Uint64 // a bit for each of them that has changed, in one word for each block
	blocks    sync.Map        // from a changed row that is not deleted to its *block, of one row
	rows      atomic.Int64    // the length, inserted rows included
	garbage   garbage

	mu      sync.RWMutex         // guards index and added, and is held for every change
	index   spatialindex.Dynamic // has the boxes of the changed rows,
	indexed bool                 // and if this is set, those of all others too
	added   geom.Summary         // of every geometry that was inserted or is an update
}

// deleted is the block of every deleted row.
var deleted, _ = Trust.newBlock(nil, 0)

func newChangingRows(base baseRows, index spatialindex.Dynamic) *changingRows {
	c := &changingRows{originals: base.len(), replaced: make([]atomic.Uint64, blocksFor(base.len())), index: index, added: geom.NoRows()}
	c.current.Store(&base)
	c.rows.Store(int64(base.len()))
	return c
}

// indexRows returns a store that keeps the boxes of all rows in an index of the user's choice.
func indexRows(base baseRows, index spatialindex.Dynamic) (rowStore, error) {
	c := newChangingRows(base, index)
	c.indexed = true
	for row := range base.len() {
		box, _, err := base.measure(row)
		if err != nil {
			return nil, err
		}
		if !box.Empty() {
			index.Insert(row, box)
		}
	}
	return c, nil
}

func (c *changingRows) base() baseRows  { return *c.current.Load() }
func (c *changingRows) len() int        { return int(c.rows.Load()) }
func (c *changingRows) err() error      { return c.base().err() }
func (c *changingRows) cover() geom.Box { return c.withAdded(extent{box: c.base().cover()}).box }
func (c *changingRows) extent() extent  { return c.withAdded(c.base().extent()) }

func (c *changingRows) withAdded(e extent) extent {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return extent{e.box.Union(c.added.Box), max(e.dimension, c.added.Dimension())}
}

func (c *changingRows) changed(row int) bool {
	return row >= c.originals || c.replaced[uint(row)/blockRows].Load()>>(uint(row)%blockRows)&1 != 0
}

// block returns that of a row that has changed.
func (c *changingRows) block(row int) *block {
	value, _ := c.blocks.Load(row)
	if b, live := value.(*block); live {
		return b
	}
	return deleted
}

func (c *changingRows) isDeleted(row int) bool { return c.changed(row) && c.block(row) == deleted }

func (c *changingRows) find(row int, stop interrupt) (*block, int, error) {
	if base := c.base(); !c.changed(row) {
		return base.find(row, stop)
	}
	return c.block(row), 0, nil
}

func (c *changingRows) measure(row int) (box geom.Box, vertices int, err error) {
	if base := c.base(); !c.changed(row) {
		return base.measure(row)
	}
	b := c.block(row)
	return b.box(0), b.vertices(0), nil
}

func (c *changingRows) unloaded(row int) *span {
	if base := c.base(); !c.changed(row) {
		return base.unloaded(row)
	}
	return nil
}

func (c *changingRows) shared(row int) (orb.Geometry, error) {
	if base := c.base(); !c.changed(row) {
		return base.shared(row)
	}
	return nil, nil
}

func (c *changingRows) search(rows []int, r spatialindex.Relation, query geom.Box) (_ []int, err error) {
	start := len(rows)
	if c.indexed {
		err = c.err()
	} else {
		rows, err = c.base().search(rows, r, query)
	}
	return c.amendFrom(start, rows, r, query), err
}

func (c *changingRows) amend(rows []int, r spatialindex.Relation, query geom.Box) []int {
	return c.amendFrom(0, rows, r, query)
}

// amendFrom drops the rows that have changed from rows[start:], and appends those that the search finds in c.index.
func (c *changingRows) amendFrom(start int, rows []int, r spatialindex.Relation, query geom.Box) []int {
	c.mu.RLock()
	defer c.mu.RUnlock()
	kept := slices.DeleteFunc(rows[start:], c.changed)
	return c.index.Search(rows[:start+len(kept)], r, query)
}

// put makes b the block of a row, or of a new one for NoRow. It returns the row, and the box that it had.
func (c *changingRows) put(row int, b *block) (_ int, former geom.Box, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	former = geom.EmptyBox()
	vertices := 0
	switch {
	case row == NoRow:
		row = c.len()
	case c.isDeleted(row):
		return NoRow, former, &RowError{Row: row, Err: ErrNoRow}
	default:
		if former, vertices, err = c.measure(row); err != nil {
			return NoRow, former, err
		}
	}
	original := !c.changed(row)
	if !former.Empty() && (c.indexed || !original) {
		c.index.Delete(row, former)
	}

	if b == deleted {
		c.blocks.Delete(row)
	} else {
		c.blocks.Store(row, b)
	}
	if original {
		c.replaced[row/blockRows].Or(1 << (row % blockRows))
		c.garbage.held.Add(int64(vertices))
	}
	c.rows.Store(int64(max(c.len(), row+1)))
	c.added.Include(b.summary())
	if box := b.box(0); !box.Empty() {
		c.index.Insert(row, box)
	}
	return row, former, nil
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
	l.prepare(b)
	return l.replace(row, b)
}

// replace makes b the block of a row, or of a new one for NoRow, and returns the row.
func (l *Layer) replace(row int, b *block) (int, error) {
	var c *changingRows
	err := l.directory.Change(directoryRows{l}, func() (_ int, former geom.Box, err error) { // one change at a time
		if c, _ = l.rows().(*changingRows); c == nil {
			c = newChangingRows(l.rows().base(), kdb.New())
			l.store.Store(new(rowStore(c)))
		}
		row, former, err = c.put(row, b)
		return row, former, err
	})
	if err == nil {
		c.compactIfDue(l)
	}
	return row, err
}
