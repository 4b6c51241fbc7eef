package directory

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/pages"
)

// Positions are counted in units from the lower left of the root. A unit is a power of two, so the unit that
// a coordinate falls in, and the sides of every cell, are found without rounding. A cell holds its lower and
// left sides, and not the other two.
//
// Grids and lists lie in pages of plain integers, which never move, and which the collector need not scan.

// tree is the cells of a directory.
type tree struct {
	frame
	root       slot
	searchTime int // of the layer's R-tree (price.go)

	slotPages []*[pageSize]uint32
	wordPages []*[pageSize]uint64

	outlines sync.Map                       // from a row of many vertices to its *outline
	rings    atomic.Pointer[[][]geom.Point] // those of all outlines so far, for lists to refer to
	full     atomic.Bool                    // the memory is spent

	mu           sync.Mutex // guards what follows, and the adding of pages and rings
	slots, words int        // how many have been handed out
	live         int        // the words of the lists, less those that changes have replaced
	garbage      int        // the words of the lists and rings that they have
	budget       int        // in bytes
}

// frame is the place of the root.
type frame struct {
	box              geom.Box // its points
	unit, scale      float64  // the side of a unit, and its inverse
	originX, originY int64    // its lower left, in units from (0, 0)
	rootShift        uint8    // its side is 2^rootShift units
}

const (
	pageSize = 1 << 13

	// A directory may take bytesPerVertex, which is enough to list every edge in a fine grid, within these limits.
	bytesPerVertex       = 32
	minBudget, maxBudget = 96 << 20, 512 << 20

	rootBits   = 4  // the root has 2⁴ cells a side
	extentBits = 40 // and about 2⁴⁰ units, if doubles are that fine there
	maxRows    = 1 << (32 - kindBits)
)

// newTree returns a tree whose cells are all unlisted. It returns nil if the layer is empty, or its coordinates
// are so large that the sides of cells might overflow.
func newTree(layer Layer) *tree {
	box, rows, vertices := layer.Size()
	furthest := geom.Magnitude(box)
	if box.Empty() || furthest > 0x1p960 || rows >= maxRows {
		return nil
	}
	_, extent := math.Frexp(max(box.MaxX-box.MinX, box.MaxY-box.MinY))
	_, magnitude := math.Frexp(furthest)
	level := max(extent-extentBits, magnitude-50, -960)

	t := emptyTree(min(max(vertices, minBudget/bytesPerVertex), maxBudget/bytesPerVertex) * bytesPerVertex)
	t.searchTime = searchTime(rows)
	t.unit = math.Ldexp(1, level)
	t.scale = math.Ldexp(1, -level)
	t.originX = t.floor(box.MinX)
	t.originY = t.floor(box.MinY)
	width, height := t.units(geom.Point{X: box.MaxX, Y: box.MaxY})
	t.rootShift = uint8(max(bits.Len64(uint64(width|height)), rootBits))
	t.box = t.bounds(square{shift: t.rootShift})
	t.box.MaxX = math.Nextafter(t.box.MaxX, math.Inf(-1))
	t.box.MaxY = math.Nextafter(t.box.MaxY, math.Inf(-1))

	const cells = 1 << (2 * rootBits)
	t.root = t.newGrid(rootBits)
	for i := range uint32(cells) {
		s := t.newList(headerWords)
		t.fill(s, nil, t.unlistedPrice(rows/(cells/4))) // few layers spread over all of the root
		t.store(t.root.first()+i, s)
	}
	return t
}

// emptyTree returns a tree that may take so many bytes, and has no root yet.
func emptyTree(budget int) *tree {
	t := &tree{budget: budget}
	t.rings.Store(new([][]geom.Point))
	t.slotPages = make([]*[pageSize]uint32, budget/(4*pageSize)+1)
	t.wordPages = make([]*[pageSize]uint64, budget/(8*pageSize)+1)
	t.newList(headerWords) // number 0 is that of Unlisted: it has no entries, and is never divided
	return t
}

// floor returns the unit that holds a coordinate, counted from 0.
func (t *tree) floor(v float64) int64 {
	i := int64(math.Floor(v * t.scale))
	if i == 0 && v < 0 {
		return -1 // the product has underflowed
	}
	return i
}

// units returns the position of a point of the root.
func (t *tree) units(p geom.Point) (x, y int64) {
	return t.floor(p.X) - t.originX, t.floor(p.Y) - t.originY
}

// square is the place of a cell: its lower left in units, and its side of 2^shift units.
type square struct {
	x, y  int64
	shift uint8
}

// squareAt returns the square of side 2^shift that holds a position.
func squareAt(x, y int64, shift uint8) square {
	mask := int64(-1) << (shift % 64)
	return square{x & mask, y & mask, shift}
}

// part returns a cell of the grid that divides q into 2^gridBits cells a side.
func (q square) part(column, row int, gridBits uint8) square {
	shift := q.shift - gridBits
	return square{q.x + int64(column)<<shift, q.y + int64(row)<<shift, shift}
}

func (t *tree) bounds(q square) geom.Box {
	x, y := t.originX+q.x, t.originY+q.y
	side := int64(1) << q.shift
	return geom.Box{
		MinX: float64(x) * t.unit, MinY: float64(y) * t.unit,
		MaxX: float64(x+side) * t.unit, MaxY: float64(y+side) * t.unit,
	}
}

// rightSide returns the MaxX of q's bounds.
func (t *tree) rightSide(q square) float64 { return float64(t.originX+q.x+1<<(q.shift%64)) * t.unit }

// slot is a cell as its grid holds it: a kind in the lowest bits, and a number in the others.
type slot uint32

type kind uint32

const (
	emptyKind kind = iota
	soleKind       // the number is the row
	listKind       // the number is the address of the list's first word; an unlisted cell has a list of no entries
	gridKind       // the number is the address of the grid's first slot, times 8, plus its gridBits

	kindBits  = 2
	emptySlot = slot(emptyKind)
)

func newSlot(k kind, number int) slot { return slot(number)<<kindBits | slot(k) }

func (s slot) kind() kind     { return kind(s) % (1 << kindBits) }
func (s slot) number() uint32 { return uint32(s) >> kindBits }

// gridBits is the logarithm of the number of cells along a grid's side.
func (s slot) gridBits() uint8 { return uint8(s.number() % 8) }

// first returns the address of a grid's slots, which go column by column.
func (s slot) first() uint32 { return s.number() / 8 }

// child returns the address of the slot for a position, in a grid whose cells have side 2^shift.
func (s slot) child(x, y int64, shift uint8) uint32 {
	last := uint32(1)<<s.gridBits() - 1
	column := uint32(x>>(shift%64)) & last
	row := uint32(y>>(shift%64)) & last
	return s.first() + column<<s.gridBits() + row
}

// slotAt returns the memory of a slot, which may be written plainly until its grid is linked in.
func (t *tree) slotAt(address uint32) *uint32 {
	return &t.slotPages[address/pageSize][address%pageSize]
}

func (t *tree) load(address uint32) slot     { return slot(atomic.LoadUint32(t.slotAt(address))) }
func (t *tree) store(address uint32, s slot) { atomic.StoreUint32(t.slotAt(address), uint32(s)) }

// newGrid returns a grid of empty cells, and newList room for a list. Both need t.mu, and return emptySlot
// if the memory is spent.
func (t *tree) newGrid(gridBits uint8) slot {
	address, ok := reserve(t, t.slotPages, &t.slots, 1<<(2*gridBits))
	if !ok {
		return emptySlot
	}
	return newSlot(gridKind, address*8+int(gridBits))
}

func (t *tree) newList(words int) slot {
	address, ok := reserve(t, t.wordPages, &t.words, words)
	if !ok {
		return emptySlot
	}
	t.live += words
	return newSlot(listKind, address)
}

// reserve returns the address of n items that lie in one page, and adds them to those used.
func reserve[T any](t *tree, table []*[pageSize]T, used *int, n int) (address int, ok bool) {
	if *used%pageSize+n > pageSize {
		*used += pageSize - *used%pageSize
	}
	if *used%pageSize == 0 {
		if 4*t.slots+8*(t.words+pageSize) > t.budget {
			t.full.Store(true)
			return 0, false
		}
		table[*used/pageSize] = (*[pageSize]T)(pages.Make[T](pageSize))
	}
	address = *used
	*used += n
	return address, true
}
