package raster

import (
	"iter"
	"math/bits"

	"github.com/polyq/polyq/geom"
)

// Directory merges the cells of many shapes into one trie, so that one descent finds all that may hold
// a point. It does not suffer from boxes that overlap. It is safe for concurrent use.
type Directory struct {
	grid
	nodes   []directoryNode // the roots come first; the last only ends the entries
	entries []entry
}

type directoryNode struct {
	children       uint64
	first, entries uint32
}

// entry is one shape's cells in one block.
type entry struct {
	touched, inside uint64
	id, _           uint32
}

// NewDirectory returns the directory of the shapes, which must lie in the extent. It keeps none of
// them. It returns nil where [New] would for a shape of that extent.
func NewDirectory(extent geom.Box, shapes iter.Seq2[int, *geom.Shape]) *Directory {
	if extent.Empty() || finestLevel(extent) > maxLevel-60 {
		return nil
	}
	dir := &Directory{grid: newGrid(extent, finestLevel(extent))}
	var (
		b       builder
		trie    draft
		entries []entry
		homes   []uint32 // the draft node of each entry
	)
	// A shape's cells may be as large as the extent, and must still lie below the roots.
	for dir.top < levelAbove(max(extent.MaxX-extent.MinX, extent.MaxY-extent.MinY)) {
		dir.top, dir.rootX, dir.rootY = dir.top+blockBits, dir.rootX>>blockBits, dir.rootY>>blockBits
	}
	trie.reset()
	for id, shape := range shapes {
		if r := b.build(shape, directoryCell, dir.level); r != nil {
			r.blocks(func(at block, border, inside uint64) bool {
				entries = append(entries, entry{touched: border | inside, inside: inside, id: uint32(id)})
				homes = append(homes, trie.reach(&dir.grid, at))
				return true
			})
		}
	}
	dir.pack(&trie, entries, homes)
	return dir
}

// pack lays the nodes out breadth first, and the entries by node.
func (dir *Directory) pack(trie *draft, entries []entry, homes []uint32) {
	next := make([]uint32, len(trie.nodes)) // a node's number of entries, and then the place for its next
	for _, home := range homes {
		next[home]++
	}
	dir.nodes = make([]directoryNode, 0, len(trie.nodes)+1)
	queue, placed := append(make([]uint32, 0, len(trie.nodes)), 0, 1, 2, 3), uint32(0)
	for i := 0; i < len(queue); i++ {
		n := queue[i]
		children := trie.nodes[n].children
		dir.nodes = append(dir.nodes, directoryNode{children, uint32(len(queue)), placed})
		next[n], placed = placed, placed+next[n]
		for ; children != 0; children &= children - 1 {
			queue = append(queue, trie.child(n, bits.TrailingZeros64(children)))
		}
	}
	dir.nodes, dir.entries = append(dir.nodes, directoryNode{entries: placed}), make([]entry, placed)
	for i, home := range homes {
		dir.entries[next[home]] = entries[i]
		next[home]++
	}
}

// Hit is a shape that may hold a point.
type Hit struct {
	ID    uint32
	Class Class // Inside or Border
}

// Lookup appends the shapes that may hold p, in order of their ids.
func (dir *Directory) Lookup(hits []Hit, p geom.Point) []Hit {
	if !dir.box.Covers(p.Box()) {
		return hits
	}
	x, y, start := dir.cell(p.X), dir.cell(p.Y), len(hits)
	for n, shift := dir.root(x, y), dir.height(); ; shift -= blockBits {
		d, node := digit(x>>(shift&63), y>>(shift&63)), &dir.nodes[n]
		for _, e := range dir.entries[node.entries:dir.nodes[n+1].entries] {
			if e.touched>>d&1 == 0 {
				continue
			}
			hits = append(hits, Hit{e.id, Border - Class(e.inside>>d&1)})
			for i := len(hits) - 1; i > start && hits[i-1].ID > hits[i].ID; i-- {
				hits[i-1], hits[i] = hits[i], hits[i-1]
			}
		}
		if node.children>>d&1 == 0 {
			return hits
		}
		n = node.first + rank(node.children, d)
	}
}
