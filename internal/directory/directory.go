// Package directory is the point directory: a tree of grids over a layer, which finds the rows that hold a point.
//
// The root is a grid of 16 by 16 square cells, and any cell may be divided into a finer grid. A cell that is
// not divided is one of these:
//
//   - empty: no row has a point in it;
//   - wholly inside one row, and outside all others;
//   - a list of the rows that have a point in it. For a row whose boundary passes through, the list has the few
//     edges that do so (list.go), or leaves the row to the caller's exact test;
//   - unlisted: the caller must search the layer's R-tree.
//
// All cells start unlisted, so a new directory costs next to nothing. A cell counts the points that fall in
// it, and is divided once they would have paid for that (grow.go, divide.go). So the work and the memory
// follow the points, not the size of the layer. A change to a row rewrites the cells under it (change.go).
//
// Lookups take no lock. A grid or a list is complete before the one atomic store that links it in, and a list
// is replaced, never altered. Answers are exact, whatever has been divided.
package directory

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/polyq/polyq/internal/bitmask"
	"github.com/polyq/polyq/internal/geom"
)

// Layer is what a directory needs to know of its rows. An error only stops a cell from being divided.
type Layer interface {
	// Size returns a box that covers every row, and the numbers of rows and of vertices.
	Size() (box geom.Box, rows, vertices int)
	// Search appends the rows whose boxes meet a window, in order.
	Search(rows []int, window geom.Box) ([]int, error)
	// Box returns a box that covers a row.
	Box(row int) (geom.Box, error)
	// Rings appends lines that together are a row's closed rings, in any order and direction. They must never
	// change. It appends none for a row that is no polygon.
	Rings(rings [][]geom.Point, row int) ([][]geom.Point, error)
}

// Directory is safe for concurrent use. In the zero value every cell is unlisted. The methods that take a Layer
// must always be given the same one.
type Directory struct {
	tree  atomic.Pointer[tree] // nil until enough points have come
	early atomic.Int64         // the points that have come while there was no tree

	// changing is held for reading while a cell is divided, and for writing while a row changes.
	changing sync.RWMutex
}

// Cell is the undivided cell that a point lies in.
type Cell struct {
	tree  *tree
	slot  slot
	shift uint8 // its side is 2^shift units
}

// Unlisted is a cell of which nothing is known.
var Unlisted = Cell{slot: slot(listKind)}

// Empty reports whether no row has a point in the cell.
func (c Cell) Empty() bool { return c.slot == emptySlot }

// Sole reports whether the cell lies in the interior of one row and meets no other, and returns that row.
func (c Cell) Sole() (row int, ok bool) { return int(c.slot.number()), c.slot.kind() == soleKind }

// Find returns the cell of a point. That of a point which is not finite is unlisted.
func (d *Directory) Find(p geom.Point) Cell {
	t := d.tree.Load()
	if t == nil {
		return Unlisted
	}
	if !t.box.Covers(p.Box()) {
		return beyond(p)
	}
	x, y := t.units(p)
	s, shift := t.root, t.rootShift
	for s.kind() == gridKind {
		shift -= s.gridBits()
		s = t.load(s.child(x, y, shift))
	}
	return Cell{t, s, shift}
}

// beyond returns the cell of a point that is not in the root.
func beyond(p geom.Point) Cell {
	if p.Finite() {
		return Cell{}
	}
	return Unlisted
}

// BatchSize is the number of points in a Batch.
const BatchSize = 64

// Batch is the cells of several points.
type Batch struct {
	// Sole has bit i set if cell i lies inside one row and meets no other, and Mixed if it is neither that nor empty.
	Sole, Mixed uint64

	tree    *tree
	slots   [BatchSize]slot
	shifts  [BatchSize]uint8
	x, y    [BatchSize]int64
	queue   [BatchSize]uint8 // the points whose cells are divided
	touched uint64           // keeps the compiler from dropping the loads of prefetch
}

// FindEach is Find for up to BatchSize points. It takes them down the tree a level at a time, so that their
// cache misses overlap.
func (d *Directory) FindEach(b *Batch, points []geom.Point) { d.tree.Load().findEach(b, points) }

// findEach is FindEach, in a tree that may be nil.
func (t *tree) findEach(b *Batch, points []geom.Point) {
	if t == nil {
		for i := range points {
			b.slots[i] = Unlisted.slot
		}
		b.tree = nil
		b.Sole = 0
		b.Mixed = 1<<len(points) - 1
		return
	}
	b.tree = t
	for queued := b.start(points); queued > 0; {
		queued = b.descend(queued)
	}
	var soles, lists uint64
	for _, s := range slices.Backward(b.slots[:len(points)]) {
		soles = soles<<1 | bitmask.Bit(s.kind() == soleKind)
		lists = lists<<1 | bitmask.Bit(s.kind() == listKind)
	}
	b.Sole = soles
	b.Mixed = lists
	for i := range bitmask.Ones(lists) {
		b.touched += t.prefetch(b.slots[i&63])
	}
}

// start finds the points' cells in the root, and returns how many it has queued because those are divided.
// Writing every point to the queue and keeping some saves a branch that could not be predicted.
func (b *Batch) start(points []geom.Point) (queued uint64) {
	t := b.tree
	root := t.slotPages[0] // it is the first grid
	shift := (t.rootShift - rootBits) % 64
	for i, p := range points[:min(len(points), BatchSize)] {
		if !t.box.Covers(p.Box()) {
			b.slots[i] = beyond(p).slot
			continue
		}
		x, y := t.units(p)
		s := slot(atomic.LoadUint32(&root[uint8(x>>shift<<rootBits+y>>shift)]))
		b.x[i] = x
		b.y[i] = y
		b.slots[i] = s
		b.shifts[i] = shift
		b.queue[queued%BatchSize] = uint8(i)
		queued += bitmask.Bit(s.kind() == gridKind)
	}
	return queued
}

// descend takes the first n points of the queue down one level, and returns how many it has queued again.
func (b *Batch) descend(n uint64) (queued uint64) {
	pages := b.tree.slotPages
	for _, i := range b.queue[:n] {
		i %= BatchSize // spares the bounds checks
		grid := b.slots[i]
		shift := b.shifts[i] - grid.gridBits()
		address := grid.child(b.x[i], b.y[i], shift)
		b.slots[i] = slot(atomic.LoadUint32(&pages[address/pageSize][address%pageSize]))
		b.shifts[i] = shift
	}
	// This is a loop of its own so that no load above has to wait for the one before it.
	for _, i := range b.queue[:n] {
		b.queue[queued%BatchSize] = i
		queued += bitmask.Bit(b.slots[i%BatchSize].kind() == gridKind)
	}
	return queued
}

// Cell returns the cell of point i.
func (b *Batch) Cell(i int) Cell { return Cell{b.tree, b.slots[i], b.shifts[i]} }

// SoleRow returns the row of cell i. It means nothing unless that cell is among Sole.
func (b *Batch) SoleRow(i int) uint32 { return b.slots[uint(i)%BatchSize].number() }
