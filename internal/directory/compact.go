package directory

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// Changes leave replaced lists and rings behind in a tree. To be rid of them, what is still in use is copied into
// a new tree with the same cells. Lookups that are under way finish in the old one, which is not altered. A copy is
// made only after changes have replaced about as much as it takes, so it adds a constant factor to their time.

// minGarbageWords is how much may always be left behind.
const minGarbageWords = 1 << 19

// wasteful reports whether the tree is due to be compacted. At the latest, that is when garbage has a quarter of the budget.
func (t *tree) wasteful() bool {
	const bytesPerWord = 8
	return t.garbage > min(max(t.live+t.slots/2, minGarbageWords), t.budget/bytesPerWord/4)
}

// CopyRings makes the directory refer to copies of the rings that it has read, so that their arrays can be freed.
func (d *Directory) CopyRings() {
	d.changing.Lock()
	defer d.changing.Unlock()
	t := d.tree.Load()
	if t == nil {
		return
	}
	for _, o := range t.allOutlines {
		for i, ring := range o.rings {
			o.rings[i] = slices.Clone(ring)
		}
	}
	d.replace(t.compacted())
}

// Drop lets go of all cells and rings.
func (d *Directory) Drop() {
	d.changing.Lock()
	defer d.changing.Unlock()
	d.replace(nil)
}

// replace makes t the tree. If it is nil, another grows from the points that follow.
func (d *Directory) replace(t *tree) {
	d.tree.Store(t)
	d.early.Store(0)
}

// compaction is the copying of one tree into another.
type compaction struct {
	from, to *tree
	rings    []uint32 // for each ring of from that is still in use, its number in to
}

// compacted returns a copy of the tree without its garbage, or nil if that does not fit in the budget. The copy takes
// over the outlines. It needs Directory.changing, held for writing.
func (t *tree) compacted() *tree {
	c := compaction{from: t, to: emptyTree(t.budget), rings: make([]uint32, len(*t.rings.Load()))}
	c.to.frame = t.frame
	c.to.searchTime = t.searchTime
	c.moveOutlines()
	c.to.root = c.copyCell(t.root)
	if c.to.full.Load() {
		return nil
	}
	return c.to
}

func (c *compaction) moveOutlines() {
	var rings [][]geom.Point
	for row, o := range c.from.allOutlines {
		for i := range o.rings {
			c.rings[o.firstRing+i] = uint32(len(rings) + i)
		}
		o.firstRing = len(rings)
		rings = append(rings, o.rings...)
		c.to.outlines.Store(row, o)
	}
	c.to.rings.Store(&rings)
}

// copyCell copies a cell with all that is below it, and returns the copy.
func (c *compaction) copyCell(s slot) slot {
	switch s.kind() {
	case listKind:
		return c.copyList(s)
	case gridKind:
		grid := c.to.newGrid(s.gridBits())
		for i := uint32(0); grid != emptySlot && i < 1<<(2*s.gridBits()); i++ {
			*c.to.slotAt(grid.first() + i) = uint32(c.copyCell(c.from.load(s.first() + i)))
		}
		return grid
	}
	return s
}

func (c *compaction) copyList(s slot) slot {
	list := c.to.newList(headerWords + len(c.from.entries(s)))
	if list == emptySlot {
		return emptySlot
	}
	c.to.fill(list, c.from.entries(s), int(c.from.price(s)))
	for entries := c.to.entries(list); len(entries) > 0; entries = entries[entry(entries[0]).words():] {
		if entry(entries[0])&reference != 0 {
			ring, first := splitPlace(entries[2])
			entries[2] = newPlace(c.rings[ring], first)
		}
	}
	return list
}
