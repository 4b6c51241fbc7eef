package directory

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/bitmask"
	"github.com/polyq/polyq/internal/geom"
)

// When a row changes, every cell under its old or its new box gets a new list, in which only that row's entries
// differ. So lookups are as quick afterwards as before, and need not ask whether anything has changed. One that
// runs meanwhile finds a cell's old list or its new one, and so the row as it was or as it is.
//
// The old lists cannot be reused, as a lookup may still be reading them. When they take too much memory, the tree
// is replaced by a copy without them (compact.go). If a row reaches beyond the root, or the memory is spent, the
// tree is dropped, and another grows from the points that follow.

// Change runs a function that changes, adds or removes one row of the layer and returns it with its former
// box. If that succeeds, it brings the directory up to date.
func (d *Directory) Change(layer Layer, change func() (row int, former geom.Box, err error)) error {
	d.changing.Lock()
	defer d.changing.Unlock()
	row, former, err := change()
	if err != nil {
		return err
	}
	t := d.tree.Load()
	switch {
	case t == nil && d.early.Load() < minPoints:
	case t == nil || !t.rewriteRow(layer, row, former):
		d.replace(nil) // there is no tree that is of use, though the layer as it is now may allow one
	case t.wasteful():
		d.replace(t.compacted())
	}
	return nil
}

// rewriteRow rewrites the cells of a row that has changed, and reports whether the tree is still of use. It
// needs no other lock than Directory.changing.
func (t *tree) rewriteRow(layer Layer, row int, former geom.Box) bool {
	if o := t.knownOutline(row); o != nil {
		t.outlines.Delete(row)
		t.garbage += 2 * o.vertices // t.rings keeps them
	}
	box, err := layer.Box(row)
	if err != nil || row >= maxRows || !box.Empty() && !t.box.Covers(box) {
		return false
	}
	v := borrowDivider(layer)
	defer v.release()
	r := rewrite{divider: v, row: row, former: former, box: box}
	return r.grid(t, t.root, square{shift: t.rootShift}) == nil
}

// rewrite is the change of one row.
type rewrite struct {
	*divider
	row         int
	former, box geom.Box
	unshared    []uint64
	merged      draft
}

// grid rewrites the cells of the grid that divides q, and of the grids below it.
func (r *rewrite) grid(t *tree, grid slot, q square) error {
	r.setGrid(t, q, grid.gridBits())
	r.maxSteps = math.MaxInt
	var reached [maxSide]uint64 // by column, the cells under either box
	for _, box := range [...]geom.Box{r.former, r.box} {
		if box.Empty() {
			continue
		}
		cells := r.clip(r.span(box))
		for column := cells.left; column <= cells.right; column++ {
			reached[column] |= rowsBelow(cells.top+1) &^ rowsBelow(cells.bottom)
		}
	}
	for column, cells := range reached[:r.side] {
		for row := range bitmask.Ones(cells) {
			r.drafts[column<<r.gridBits+row].clear()
		}
	}
	if err := r.add(candidate{row: r.row, box: r.box}, math.MaxInt32); err != nil {
		return err
	}

	var divided []leaf // left until last, since they need the drafts for themselves
	for column, cells := range reached[:r.side] {
		for row := range bitmask.Ones(cells) {
			i := column<<r.gridBits + row
			l := leaf{square: q.part(column, row, r.gridBits), address: grid.first() + uint32(i)}
			l.slot = t.load(l.address)
			if l.slot.kind() == gridKind {
				divided = append(divided, l)
			} else if !r.leaf(t, l, r.drafts[i].entries) {
				return errFull
			}
		}
	}
	for _, l := range divided {
		if err := r.grid(t, l.slot, l.square); err != nil {
			return err
		}
	}
	return nil
}

// leaf gives a cell new entries for the row, and reports whether there was memory for that.
func (r *rewrite) leaf(t *tree, l leaf, entries []uint64) bool {
	var old []uint64
	switch l.slot.kind() {
	case soleKind:
		old = []uint64{uint64(newEntry(int(l.slot.number()), 0, odd))}
	case listKind:
		if old = t.entries(l.slot); len(old) == 0 {
			return true // it stays unlisted
		}
	}
	oldWords := len(old)
	r.unshared = appendUnshared(r.unshared[:0], old)
	old = r.unshared
	start := skipRowsBelow(old, r.row)
	end := skipRowsBelow(old, r.row+1)
	if slices.Equal(old[start:end], entries) {
		return true
	}
	d := &r.merged
	d.clear()
	d.entries = append(d.entries, old[:start]...)
	d.entries = append(d.entries, entries...)
	d.entries = append(d.entries, old[end:]...)
	d.weigh()
	if l.slot.kind() == listKind {
		t.garbage += headerWords + oldWords
		t.live -= headerWords + oldWords
	}
	if !d.place(t) {
		return false
	}
	d.write(t, l.shift)
	t.store(l.address, d.slot)
	return true
}

// appendUnshared appends entries so that each has its own chain, and any may then be taken out.
func appendUnshared(out, entries []uint64) []uint64 {
	var copied []uint64
	for len(entries) > 0 {
		e := entry(entries[0])
		chain := entries[1:e.words()]
		entries = entries[e.words():]
		if e&shared != 0 {
			chain = copied
		} else if e&reference == 0 && len(chain) > 0 {
			copied = chain
		}
		out = append(out, uint64(e&^shared))
		out = append(out, chain...)
	}
	return out
}

// skipRowsBelow returns the index of the first entry whose row is not below the given one.
func skipRowsBelow(entries []uint64, row int) int {
	i := 0
	for i < len(entries) && entry(entries[i]).row() < row {
		i += entry(entries[i]).words()
	}
	return i
}

// weigh works out a draft's load from its entries alone. These do not tell whose boxes end in the cell, so it
// takes half of the rows for such.
func (d *draft) weigh() {
	vertices, chains := 0, 0
	for i := 0; i < len(d.entries); i += entry(d.entries[i]).words() {
		e := entry(d.entries[i])
		if e&undecided != 0 {
			d.addUnread()
			continue
		}
		vertices += e.vertices()
		chains += min(e.vertices(), 1)
		if e&continued == 0 && vertices > 0 {
			d.addBorder(vertices, chains)
			vertices, chains = 0, 0
		}
	}
	d.partial = d.rows / 2
}
