package raster

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/pages"
)

// directoryCell returns the size that cells aim at, as a fraction of the mean edge. Halving it halves
// the exact tests and doubles the memory, which pays while the directory fits in the processor's cache,
// and can be afforded where the shapes are too simple to need memory for anything else.
func directoryCell(vertices, shapes int) float64 {
	if vertices < 1<<17 && vertices < 64*shapes {
		return 0.12
	}
	return 0.24
}

// NewDirectory returns the directory of the shapes, in order of their ids, which it goes through twice and does not keep. It
// returns nil if all are empty, if there are coordinates beyond about 10²⁸⁰, or if it would take over 4 GB.
func NewDirectory(shapes iter.Seq2[int, *geom.Shape]) *Directory {
	extent, length, vertices, lastID := geom.EmptyBox(), 0.0, 0, 0
	for id, shape := range shapes {
		lastID = id
		extent, length, vertices = extent.Union(shape.Box()), length+travel(shape), vertices+len(shape.Vertices())
	}
	if vertices == 0 || finestLevel(extent) > maxLevel-60 {
		return nil
	}
	// These cells need not nest with those of other rasters, so the typical shape gets the size that suits it best.
	fraction, mean := directoryCell(vertices, lastID+1), length/float64(vertices)
	typical := levelOf(fraction * mean / math.Sqrt2)
	dir := &Directory{grid: newGrid(extent, roundUp(finestLevel(extent), typical))}
	// A shape's cells may be nearly as large as the extent, and must still lie below the roots.
	for dir.top < levelOf(max(extent.MaxX-extent.MinX, extent.MaxY-extent.MinY)) {
		dir.top, dir.rootX, dir.rootY = dir.top+blockBits, dir.rootX>>blockBits, dir.rootY>>blockBits
	}
	blocks := int(min(1.3*math.Ldexp(length, -int(typical)-blockBits), 3*float64(vertices))) + lastID + 1 // about how many the boundaries pass through
	m := merger{Directory: dir, drafted: pages.Make[draftEntry](blocks)[:1], latest: make([]uint32, 0, blocks)}
	m.trie = draft{nodes: make([]draftNode, 0, blocks), tables: make([][64]uint32, 0, blocks/32)}
	m.trie.reset()
	var b builder
	for id, shape := range shapes {
		// Cells of one size leave the least area in border cells for their number. Only a shape of
		// much finer detail gets finer ones, so that few edges pass through each of its blocks.
		if b.build(shape, cellLevel(shape, min(meanEdge(shape), mean)*fraction/math.Sqrt(blockSide), dir.level)) {
			m.add(uint32(id), &b, shape.Dimension() == geom.Areas)
		}
	}
	if max(len(m.drafted)+len(m.trie.nodes), 64*len(m.trie.tables)+roots, lastID) >= 1<<(32-kindBits) {
		return nil
	}
	m.pack()
	dir.shortcuts = dir.newShortcuts()
	return dir
}

// merger gathers the blocks of many shapes in a draft, and turns that into slots and lists.
type merger struct {
	*Directory
	trie    draft
	latest  []uint32 // each draft node's last entry, or 0
	drafted []draftEntry
}

type draftEntry struct {
	entry
	earlier uint32
}

// add takes in the raster that a builder has just made.
func (m *merger) add(id uint32, b *builder, area bool) {
	for i := range b.marks {
		marks := &b.marks[i]
		e := entry{touched: marks.inside, inside: marks.inside, id: id}
		if marks.latest != 0 {
			if e.touched |= marks.border; area {
				e.chain, m.chains = b.chain(marks, m.chains)
			}
		}
		if e.touched == 0 {
			continue
		}
		n := m.trie.reach(&m.grid, marks.block)
		for len(m.latest) < len(m.trie.nodes) {
			m.latest = append(m.latest, 0)
		}
		m.drafted = append(m.drafted, draftEntry{e, m.latest[n]})
		m.latest[n] = uint32(len(m.drafted) - 1)
	}
}

func (m *merger) pack() {
	m.slots = make([]slot, roots, roots+64*len(m.trie.tables))
	m.entries = pages.Make[entry](len(m.drafted) + len(m.trie.tables) + 1)[:1]
	m.entries[0].id = lastEntry
	for n := range uint32(roots) {
		m.slots[n] = m.node(n)
	}
	m.entries, m.chains = append(m.entries, entry{id: lastEntry}), slices.Clone(m.chains)
}

// node packs a draft node, after all that lie below it.
func (m *merger) node(n uint32) slot {
	children, cells := m.trie.nodes[n].children, len(m.slots)
	if children != 0 {
		m.slots = m.slots[:cells+64]
		for left := children; left != 0; left &= left - 1 {
			d := bits.TrailingZeros64(left)
			m.slots[cells+d] = m.node(m.trie.child(n, d))
		}
	}
	first := len(m.entries)
	for i := m.latest[n]; i != 0; i = m.drafted[i].earlier {
		m.entries = append(m.entries, m.drafted[i].entry)
	}
	slices.Reverse(m.entries[first:])
	if children != 0 {
		below := slot(cells)<<kindBits | table
		kept, moved := moveSoleCells(m.entries[first:], children, m.slots[cells:])
		if m.entries = m.entries[:first+kept]; kept == 0 {
			return below
		}
		m.entries = append(m.entries, entry{touched: children | moved, id: onward, chain: chain(below)})
	}
	if len(m.entries) == first {
		return nothing
	}
	m.entries[len(m.entries)-1].id |= lastEntry
	return slot(first)<<kindBits | list
}

// moveSoleCells moves into a table the cells that lie inside one shape and touch no other, and moves up
// the entries that still have cells. Where shapes do not overlap, that leaves lists only along borders.
func moveSoleCells(entries []entry, divided uint64, cells []slot) (kept int, moved uint64) {
	once, shared := divided, uint64(0)
	for _, e := range entries {
		once, shared = once|e.touched, shared|once&e.touched
	}
	for _, e := range entries {
		if e.touched == e.inside { // an entry with a border needs all its cells to locate points by
			for alone := e.inside &^ shared; alone != 0; alone &= alone - 1 {
				cells[bits.TrailingZeros64(alone)] = slot(e.id)<<kindBits | sole
			}
			moved, e.touched, e.inside = moved|e.inside&^shared, e.touched&shared, e.inside&shared
		}
		if e.touched != 0 {
			entries[kept] = e
			kept++
		}
	}
	return kept, moved
}
