package raster

import (
	"iter"
	"math"
	"math/bits"
	"slices"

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
	children, touched uint64 // the cells that are divided, and those of any entry
	first, entries    uint32
}

// entry is one shape's cells in one block.
type entry struct {
	touched, inside uint64
	id              uint32
	chain           chain
}

// directoryCell is the size that cells aim at, as a fraction of the mean edge. It leaves about one point
// in twenty near a border, for about as much memory as the coordinates take.
const directoryCell = 0.22

// NewDirectory returns the directory of the shapes, in order of their ids, which it goes through twice and does not keep. It
// returns nil if all are empty, or if there are coordinates beyond about 10²⁸⁰.
func NewDirectory(shapes iter.Seq2[int, *geom.Shape]) *Directory {
	extent, length, vertices := geom.EmptyBox(), 0.0, 0
	for _, shape := range shapes {
		extent, length, vertices = extent.Union(shape.Box()), length+travel(shape), vertices+len(shape.Vertices())
	}
	if vertices == 0 || finestLevel(extent) > maxLevel-60 {
		return nil
	}
	// These cells need not nest with those of other rasters, so the typical shape gets the size that suits it best.
	typical := levelOf(directoryCell * length / float64(vertices) / math.Sqrt2)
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
		if r := b.build(shape, directoryCell/math.Sqrt(blockSide), dir.level); r != nil {
			r.blocks(func(at block, n node) bool {
				entries, homes = append(entries, entry{n.border | n.inside, n.inside, uint32(id), n.chain}), append(homes, trie.reach(&dir.grid, at))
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
	touched := make([]uint64, len(trie.nodes))
	for i, home := range homes {
		next[home]++
		touched[home] |= entries[i].touched
	}
	dir.nodes = make([]directoryNode, 0, len(trie.nodes)+1)
	queue, placed := append(make([]uint32, 0, len(trie.nodes)), 0, 1, 2, 3), uint32(0)
	for i := 0; i < len(queue); i++ {
		n := queue[i]
		children := trie.nodes[n].children
		dir.nodes = append(dir.nodes, directoryNode{children, touched[n], uint32(len(queue)), placed})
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

	shift uint8 // from the finest cells to those of the entry
	entry uint32
}

// Lookup appends the shapes that may hold p, in order of their ids.
func (dir *Directory) Lookup(hits []Hit, p geom.Point) []Hit {
	if !dir.box.Covers(p.Box()) {
		return hits
	}
	x, y, start, sorted := dir.cell(p.X), dir.cell(p.Y), len(hits), true
	for n, shift := dir.root(x, y), dir.height(); ; shift -= blockBits {
		d, node := digit(x>>(shift&63), y>>(shift&63)), &dir.nodes[n]
		if node.touched>>d&1 != 0 {
			// Writing every entry and keeping some saves a branch that would be mispredicted.
			entries, found := dir.entries[node.entries:dir.nodes[n+1].entries], len(hits)
			sorted, hits = found == start, slices.Grow(hits, len(entries))[:found+len(entries)]
			for i := range entries {
				e := &entries[i]
				hits[found] = Hit{e.id, Border - Class(e.inside>>d&1), uint8(shift), node.entries + uint32(i)}
				found += int(e.touched >> d & 1)
			}
			hits = hits[:found]
		}
		if node.children>>d&1 == 0 {
			break
		}
		n = node.first + rank(node.children, d)
	}
	if !sorted {
		slices.SortFunc(hits[start:], func(a, b Hit) int { return int(a.ID) - int(b.ID) })
	}
	return hits
}

// Locate returns exactly where p lies in the shape of one of its hits, if the edges near p are few and
// follow each other. It counts those that lie between p and a cell of the block that is no border cell.
func (dir *Directory) Locate(hit Hit, p geom.Point, shape *geom.Shape) (where geom.Location, known bool) {
	e := &dir.entries[hit.entry]
	plain := ^e.touched | e.inside
	if e.chain == 0 || plain == 0 {
		return 0, false
	}
	d, shift := bits.TrailingZeros64(plain)&63, hit.shift&63
	corner := geom.Point{
		X: float64((dir.cell(p.X)>>shift&^(blockSide-1)|columnOf[d])<<shift) * dir.size,
		Y: float64((dir.cell(p.Y)>>shift&^(blockSide-1)|rowOf[d])<<shift) * dir.size,
	}
	return e.chain.locate(shape, p, corner, e.inside>>d&1 != 0), true
}
