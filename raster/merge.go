package raster

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/polyq/polyq/geom"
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
	fraction := directoryCell(vertices, lastID+1)
	typical := levelOf(fraction * length / float64(vertices) / math.Sqrt2)
	dir := &Directory{grid: newGrid(extent, roundUp(finestLevel(extent), typical))}
	// A shape's cells may be nearly as large as the extent, and must still lie below the roots.
	for dir.top < levelOf(max(extent.MaxX-extent.MinX, extent.MaxY-extent.MinY)) {
		dir.top, dir.rootX, dir.rootY = dir.top+blockBits, dir.rootX>>blockBits, dir.rootY>>blockBits
	}
	var (
		b       builder
		trie    draft
		entries = make([]entry, 0, vertices)
		homes   = make([]uint32, 0, vertices) // the draft node of each entry
	)
	trie.reset()
	for id, shape := range shapes {
		if r := b.build(shape, fraction/math.Sqrt(blockSide), dir.level); r != nil {
			r.blocks(func(at block, n node) bool {
				entries, homes = append(entries, entry{n.border | n.inside, n.inside, uint32(id), n.chain}), append(homes, trie.reach(&dir.grid, at))
				return true
			})
		}
	}
	if max(len(entries)+len(trie.nodes), 64*len(trie.tables)+roots, lastID) >= 1<<(32-kindBits) {
		return nil
	}
	dir.pack(&trie, entries, homes)
	return dir
}

// packer turns a draft and its entries into slots and lists.
type packer struct {
	*Directory
	trie   *draft
	sorted []entry  // by draft node
	ends   []uint32 // of each node's entries in sorted
}

func (dir *Directory) pack(trie *draft, entries []entry, homes []uint32) {
	p := packer{dir, trie, make([]entry, len(entries)), make([]uint32, len(trie.nodes)+2)}
	for _, home := range homes {
		p.ends[home+2]++
	}
	for n := range trie.nodes {
		p.ends[n+2] += p.ends[n+1]
	}
	for i, home := range homes {
		p.sorted[p.ends[home+1]] = entries[i]
		p.ends[home+1]++
	}
	dir.slots, dir.entries = make([]slot, roots, roots+64*len(trie.tables)), entries[:0]
	for n := range uint32(roots) {
		dir.slots[n] = p.node(n)
	}
	dir.entries = slices.Clone(dir.entries)
}

func (p *packer) node(n uint32) slot {
	entries, children := p.sorted[p.ends[n]:p.ends[n+1]], p.trie.nodes[n].children
	var below slot
	if children != 0 {
		first := len(p.slots)
		p.slots, below = p.slots[:first+64], slot(first)<<kindBits|table
		entries = moveSoleCells(entries, children, p.slots[first:])
		for ; children != 0; children &= children - 1 {
			d := bits.TrailingZeros64(children)
			p.slots[first+d] = p.node(p.trie.child(n, d))
		}
	}
	if len(entries) == 0 {
		return below
	}
	first := len(p.entries)
	if p.entries = append(p.entries, entries...); below != nothing {
		p.entries = append(p.entries, entry{chain: chain(below)})
	}
	p.entries[len(p.entries)-1].id |= lastEntry
	return slot(first)<<kindBits | list
}

// moveSoleCells moves into a table the cells that lie inside one shape and touch no other, and returns
// the entries that still have cells. Where shapes do not overlap, that leaves lists only along borders.
func moveSoleCells(entries []entry, divided uint64, cells []slot) []entry {
	once, shared := divided, uint64(0)
	for _, e := range entries {
		once, shared = once|e.touched, shared|once&e.touched
	}
	kept := entries[:0]
	for _, e := range entries {
		if e.touched == e.inside { // an entry with a border needs all its cells to locate points by
			for alone := e.inside &^ shared; alone != 0; alone &= alone - 1 {
				cells[bits.TrailingZeros64(alone)] = slot(e.id)<<kindBits | sole
			}
			e.touched, e.inside = e.touched&shared, e.inside&shared
		}
		if e.touched != 0 {
			kept = append(kept, e)
		}
	}
	return kept
}
