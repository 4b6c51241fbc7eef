package geopackage

import (
	"encoding/binary"
	"iter"
	"math"

	"github.com/ncruces/go-sqlite3"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// SQLite's R*Tree has no bulk loading, and to insert boxes one by one is slow. So the tree is packed here: the
// boxes are sorted along a Hilbert curve, and each run of them fills a node, whose box goes to the level above.
//
// The tree lives in three ordinary tables. NAME_node has each node as a blob, and the root is number 1. NAME_rowid
// has the leaf of each fid, and NAME_parent the parent of each other node. A node is big-endian: two bytes for the
// tree's depth (in the root only), two for the number of cells, and the cells. A cell is a fid or a child's
// number, and minx, maxx, miny and maxy as 32-bit floats.
const (
	rootNode       = 1
	nodeHeaderSize = 4
	cellSize       = 8 + 4*4
)

// createIndex gives a table an empty R*Tree.
func (db *database) createIndex(t *table) {
	t.index = indexName(t.name, t.geometry)
	db.exec("CREATE VIRTUAL TABLE main." + quote(t.index) + " USING rtree(id, minx, maxx, miny, maxy)")
	db.createTriggers(t)
	db.addExtension(t.name, t.geometry, "gpkg_rtree_index", "#extension_rtree", "write-only")
}

// packIndex fills an empty R*Tree with some entries, of which there is at least one.
func (db *database) packIndex(index string, entries iter.Seq[entry], extent orb.Bound) {
	alongCurve := sorter{tape: db.newTape("along_curve")}
	for e := range entries {
		alongCurve.add(hilbertKey(e.centre(), extent), e)
	}
	nodes := "main." + quote(index+"_node")
	nodeSize, _ := db.integer("SELECT length(data) FROM " + nodes) // of the empty root
	db.exec("DELETE FROM " + nodes)
	p := packer{
		nodeSize:  int(nodeSize),
		lastNode:  rootNode,
		addNode:   db.newInserter(nodes, 2),
		addParent: db.newInserter("main."+quote(index+"_parent"), 2),
		leaves:    sorter{tape: db.newTape("leaves")},
	}
	if db.err != nil {
		return
	}
	for _, e := range alongCurve.sorted() {
		p.add(0, e)
	}
	p.finish()

	// Sorted, the fids are appended to their table, where else they would be scattered over all its pages.
	addLeaf := db.newInserter("main."+quote(index+"_rowid"), 2)
	var rows []cell
	for fid, leaf := range p.leaves.sorted() {
		rows = append(rows, intCell(fid), intCell(leaf.id))
		if len(rows) == 2*rowsPerInsert {
			addLeaf.add(nil, rows)
			rows = rows[:0]
		}
	}
	addLeaf.add(nil, rows)
}

// roundDown returns the greatest float32 that is not above x.
func roundDown(x float64) float32 {
	if x < -math.MaxFloat32 {
		return float32(math.Inf(-1))
	}
	rounded := float32(min(x, math.MaxFloat32))
	if float64(rounded) > x {
		return math.Nextafter32(rounded, float32(math.Inf(-1)))
	}
	return rounded
}

// hilbertKey returns how far along a Hilbert curve over the extent a point lies.
func hilbertKey(p orb.Point, extent orb.Bound) (key int64) {
	const levels = 20
	const side = 1 << levels
	scaled := func(axis int) int64 {
		fraction := (p[axis] - extent.Min[axis]) / (extent.Max[axis] - extent.Min[axis])
		if fraction > 0 { // and so not NaN
			return int64(min(fraction, 1) * (side - 1))
		}
		return 0
	}
	x := scaled(0)
	y := scaled(1)
	// The curve visits the quarters in the order south-west, north-west, north-east, south-east. It enters a southern one
	// with x and y swapped, and the south-east with both reversed too. Masks do that, since no branch could be predicted.
	for level := levels - 1; level >= 0; level-- {
		east, north := x>>level&1, y>>level&1
		key = 4*key + (3*east ^ north)
		inSouth := north - 1
		change := (x ^ y ^ -east) & inSouth
		x ^= change
		y ^= change
	}
	return key
}

type entry struct {
	id                     int64
	minX, maxX, minY, maxY float32
}

// entryOf returns the entry whose box is the least that covers the given one.
func entryOf(id int64, box geom.Box) entry {
	return entry{
		id:   id,
		minX: roundDown(box.MinX), maxX: -roundDown(-box.MaxX),
		minY: roundDown(box.MinY), maxY: -roundDown(-box.MaxY),
	}
}

func (e entry) centre() orb.Point {
	return orb.Point{(float64(e.minX) + float64(e.maxX)) / 2, (float64(e.minY) + float64(e.maxY)) / 2}
}

// A packer builds a tree from the leaves up. It holds one unfinished node of each level.
type packer struct {
	addNode, addParent inserter
	leaves             sorter // the number of each fid's leaf, keyed by the fid
	nodeSize           int
	lastNode           int64
	levels             [][]entry // the leaves' is first
}

func (p *packer) add(level int, c entry) {
	if level == len(p.levels) {
		p.levels = append(p.levels, nil)
	}
	if nodeHeaderSize+(len(p.levels[level])+1)*cellSize > p.nodeSize {
		p.flush(level)
	}
	p.levels[level] = append(p.levels[level], c)
}

// flush writes a level's node, and adds it to the level above.
func (p *packer) flush(level int) {
	p.lastNode++
	p.add(level+1, p.write(level, p.lastNode))
}

func (p *packer) finish() {
	for level := 0; level < len(p.levels); level++ { //nolint:intrange // flushing may add a level
		if level == len(p.levels)-1 {
			p.write(level, rootNode)
		} else {
			p.flush(level)
		}
	}
}

// write stores a level's cells as the node with a number, and returns that node's own cell.
func (p *packer) write(level int, number int64) entry {
	cells := p.levels[level]
	p.levels[level] = cells[:0]
	node := make([]byte, nodeHeaderSize, p.nodeSize)
	if number == rootNode {
		binary.BigEndian.PutUint16(node, uint16(level))
	}
	binary.BigEndian.PutUint16(node[2:], uint16(len(cells)))
	whole := cells[0]
	whole.id = number
	for _, c := range cells {
		node = binary.BigEndian.AppendUint64(node, uint64(c.id))
		for _, x := range [...]float32{c.minX, c.maxX, c.minY, c.maxY} {
			node = binary.BigEndian.AppendUint32(node, math.Float32bits(x))
		}
		whole.minX = min(whole.minX, c.minX)
		whole.maxX = max(whole.maxX, c.maxX)
		whole.minY = min(whole.minY, c.minY)
		whole.maxY = max(whole.maxY, c.maxY)
		if level == 0 {
			p.leaves.add(c.id, entry{id: number})
		} else {
			p.addParent.add(nil, []cell{intCell(c.id), intCell(number)})
		}
	}
	var row chunk
	row.addInt(number)
	row.addBytes(sqlite3.BLOB, node[:p.nodeSize])
	p.addNode.add(&row, row.cells)
	return whole
}
