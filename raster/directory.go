package raster

import (
	"slices"

	"github.com/polyq/polyq/geom"
)

// Directory merges the cells of many shapes into one trie, so that one descent finds all that may hold
// a point. It does not suffer from boxes that overlap. It is safe for concurrent use.
type Directory struct {
	// Index files store these fields as they are.
	grid
	slots     []slot  // those of the roots, and then tables of 64
	entries   []entry // the first and the last are empty, for At to read
	chains    []chain
	shortcuts shortcuts
}

// slot says what there is in a block. Its lower two bits are its kind, and the rest a number.
type slot uint32

const (
	nothing slot = iota
	table        // the first of the slots for the block's cells
	list         // the first of the block's entries
	sole         // the id of the one shape that holds all of the block

	kindBits = 2

	crowded = table // no table starts at 0
)

func (s slot) kind() slot { return s % (1 << kindBits) }

// entry is one shape's cells in one block. A list may end in an entry whose id is onward. Its chain is
// then the slot of a table for the same block, and it touches the cells that the table has; or the slot is crowded.
type entry struct {
	touched, inside uint64
	id              uint32 // with lastEntry set at the end of a list
	chain           [1]chain
}

const (
	lastEntry = 1 << 31
	onward    = 1<<32 - 1
)

// Hit is a shape that may hold a point.
type Hit struct {
	ID    uint32
	Class Class // Inside or Border, until it is refined

	shift uint8 // from the finest cells to those of the entry
	entry uint32
}

// descend follows tables toward one of the finest cells.
func (dir *Directory) descend(s slot, x, y int64, shift uint) (slot, uint) {
	for ; s.kind() == table; shift -= blockBits {
		s = dir.slots[uint(s>>kindBits)+digit(x>>(shift&63), y>>(shift&63))]
	}
	return s, shift
}

// Lookup appends the shapes that may hold p, in order of their ids. Where so many borders run close to p
// that the directory has not kept them, it appends none and returns false.
func (dir *Directory) Lookup(hits []Hit, p geom.Point) (_ []Hit, known bool) {
	if !dir.box.Covers(p.Box()) {
		return hits, true
	}
	x, y, start := dir.cell(p.X), dir.cell(p.Y), len(hits)
	s, shift := dir.shortcuts.at(x, y), uint(dir.shortcuts.shift)
	if s == fromRoot {
		s, shift = dir.slots[dir.root(x, y)], dir.height()
	}
	for sorted := true; ; sorted = len(hits) == start {
		if s, shift = dir.descend(s, x, y, shift); s.kind() == list {
			hits, s = dir.scan(hits, uint32(s>>kindBits), digit(x>>(shift&63), y>>(shift&63)), uint8(shift))
		} else if s != nothing {
			hits, s = append(hits, Hit{ID: uint32(s >> kindBits), Class: Inside}), nothing
		}
		if !sorted {
			slices.SortFunc(hits[start:], func(a, b Hit) int { return int(a.ID) - int(b.ID) })
		}
		switch s {
		case nothing:
			return hits, true
		case crowded:
			return hits[:start], false
		}
	}
}

// scan appends the entries of a list that have the cell d, and returns the slot that follows the list.
func (dir *Directory) scan(hits []Hit, i uint32, d uint, shift uint8) ([]Hit, slot) {
	for ; ; i++ {
		e, n := &dir.entries[i], len(hits)
		if e.id == onward {
			return hits, slot(e.chain[0])
		}
		// Appending every entry and keeping some saves a branch that would be mispredicted.
		hits = append(hits, Hit{e.id &^ lastEntry, Border - Class(e.inside>>(d&63)&1), shift, i})[:n+int(e.touched>>(d&63)&1)]
		if e.id&lastEntry != 0 {
			return hits, nothing
		}
	}
}
