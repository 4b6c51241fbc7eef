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

// NewDirectory returns the directory of the shapes, in order of their ids, which it goes through a few times and
// does not keep. It returns nil if all are empty, if there are coordinates beyond about 10²⁸⁰, or if it would take over 4 GB.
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
	g := newGrid(extent, roundUp(finestLevel(extent), typical))
	// A shape's cells may be nearly as large as the extent, and must still lie below the roots.
	for g.top < levelOf(max(extent.MaxX-extent.MinX, extent.MaxY-extent.MinY)) {
		g.top, g.rootX, g.rootY = g.top+blockBits, g.rootX>>blockBits, g.rootY>>blockBits
	}
	blocks := int(min(1.3*math.Ldexp(length, -int(typical)-blockBits), 3*float64(vertices))) + lastID + 1 // about how many have a border
	m := merger{Directory: &Directory{grid: g, slots: make([]slot, 0, roots+2*blocks)}, drafted: pages.Make[draftEntry](blocks)}

	// Cells of one size leave the least area in border cells for their number. Only a shape of much finer
	// detail gets finer ones, so that few edges pass through each of its blocks. But small shapes that lie
	// far apart would each need tables of their own; if so, the finest cells are made coarser until they do not.
	for floor := g.level; !m.merge(shapes, min(slotsPerVertex*vertices+freeSlots, 1<<(31-kindBits)), func(shape *geom.Shape) int64 {
		return cellLevel(shape, min(meanEdge(shape), mean)*fraction/math.Sqrt(blockSide), floor)
	}); {
		floor = max(m.finest+blockBits, typical)
	}
	if max(len(m.drafted)+len(m.heads), len(m.slots), lastID) >= 1<<(32-kindBits) {
		return nil
	}
	m.pack()
	m.shortcuts = m.newShortcuts()
	return m.Directory
}

const (
	slotsPerVertex = 6
	freeSlots      = 1 << 16
	// Where more borders than this pass through one block, boxes tell the shapes apart better than cells.
	crowd = 128
)

// merger gathers the blocks of many shapes. Until it packs them, a list's slot names its last drafted entry.
type merger struct {
	*Directory
	drafted []draftEntry
	finest  int64    // of the levels of the shapes so far
	heads   []uint32 // the last entry of the block that each table divides, or 0

	// The parent of the block that was last reached, which is mostly that of the next one too.
	recent      block
	recentTable uint32
}

type draftEntry struct {
	entry
	earlier uint32
}

// merge starts afresh, takes in each shape with cells of the level given for it, and reports whether
// the slots stayed within the limit.
func (m *merger) merge(shapes iter.Seq2[int, *geom.Shape], limit int, level func(*geom.Shape) int64) bool {
	m.slots, m.drafted, m.heads, m.chains = append(m.slots[:0], make([]slot, roots)...), m.drafted[:1], m.heads[:0], m.chains[:0]
	m.finest, m.recent.level = maxLevel, minLevel-1
	var b builder
	for id, shape := range shapes {
		if shape.NumPaths() > 0 && b.build(shape, level(shape)) {
			m.add(uint32(id), &b, shape.Dimension() == geom.Areas)
			m.finest = min(m.finest, b.level)
		}
		if len(m.slots) > limit {
			return false
		}
	}
	return true
}

// add takes in the raster that a builder has just made.
func (m *merger) add(id uint32, b *builder, area bool) {
	for i := range b.marks {
		marks := &b.marks[i]
		e := entry{touched: marks.inside, inside: marks.inside, id: id}
		if marks.latest != 0 {
			if e.touched |= marks.border; area {
				e.chain[0], m.chains = b.chain(marks, m.chains)
			}
		}
		if e.touched == 0 {
			continue
		}
		place, number := m.reach(marks.block), uint32(len(m.drafted))
		earlier := uint32(m.slots[place] >> kindBits)
		if m.slots[place].kind() == table {
			earlier, m.heads[earlier/64] = m.heads[earlier/64], number
		} else {
			m.slots[place] = slot(number)<<kindBits | list
		}
		m.drafted = append(m.drafted, draftEntry{e, earlier})
	}
}

// reach returns the place of a block's slot, and adds the tables above it if need be.
func (m *merger) reach(b block) uint32 {
	if b.level == m.top {
		return m.rootOf(b)
	}
	if parent := b.parent(); parent != m.recent {
		place := m.reach(parent)
		if s := m.slots[place]; s.kind() != table {
			m.heads, m.slots[place] = append(m.heads, uint32(s>>kindBits)), slot(len(m.slots))<<kindBits|table
			m.slots = append(m.slots, make([]slot, 64)...)
		}
		m.recent, m.recentTable = parent, uint32(m.slots[place]>>kindBits)
	}
	return m.recentTable + uint32(digit(b.x, b.y))
}

func (m *merger) pack() {
	m.entries = pages.Make[entry](len(m.drafted) + len(m.heads) + 1)[:1]
	m.entries[0].id = lastEntry
	m.packAll(m.slots[:roots])
	m.entries = append(m.entries, entry{id: lastEntry})
	m.slots, m.chains = slices.Clone(m.slots), slices.Clone(m.chains)
}

// packAll packs the blocks of some slots, and returns a bit for each that has anything in it.
func (m *merger) packAll(slots []slot) (used uint64) {
	for d, s := range slots {
		if s != nothing {
			slots[d], used = m.packBlock(s), used|1<<d
		}
	}
	return used
}

// packBlock lays out the entries of a block in a list, after all that lies below it.
func (m *merger) packBlock(s slot) slot {
	var cells []slot
	head, divided := uint32(s>>kindBits), uint64(0)
	if s.kind() == table {
		cells, head = m.slots[head:][:64], m.heads[head/64]
		divided = m.packAll(cells)
	}
	first := len(m.entries)
	borders := 0
	for ; head != 0; head = m.drafted[head].earlier {
		e := &m.drafted[head].entry
		if m.entries = append(m.entries, *e); e.touched != e.inside {
			borders++
		}
	}
	if borders > crowd {
		m.entries = append(m.entries[:first], entry{touched: math.MaxUint64, id: onward, chain: [1]chain{chain(crowded)}})
		return slot(first)<<kindBits | list
	}
	slices.Reverse(m.entries[first:])
	if cells != nil {
		kept, moved := moveSoleCells(m.entries[first:], divided, cells)
		if m.entries = m.entries[:first+kept]; kept == 0 {
			return s
		}
		m.entries = append(m.entries, entry{touched: divided | moved, id: onward, chain: [1]chain{chain(s)}})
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
