package directory

import (
	"math"
	"unsafe"

	"github.com/polyq/polyq/internal/bitmask"
	"github.com/polyq/polyq/internal/geom"
)

// A point is inside a polygon if a path from it to infinity crosses the rings an odd number of times. The path
// that we take runs right to the side of the point's cell, and then straight up. An edge that misses the cell
// crosses that path for all points of the cell or for none, so a list keeps one bit for all such edges together.
// It keeps the other edges themselves, as chains of consecutive vertices.
//
// A chain is tested against the plain ray to the right. The ray and the path together bound the quadrant that
// lies right of the cell and above the point. So the two counts differ by the number of times that the chain
// enters or leaves that quadrant, which is odd just if one of its two ends lies there.
//
// A list is a run of 64-bit words:
//
//	the credit that its points have earned toward dividing the cell (grow.go)
//	the price of dividing it, in the upper half; the number of words that follow, in the lower
//	entries in order of their rows, each followed by its chain
//
// Where a cell has few vertices, a chain is their x and y, so that one cache miss brings in all that a lookup
// needs. Neighbours have their common border in opposite directions, which makes no difference to the count, so it
// is kept and tested once. Where a cell has many vertices, a chain is a reference to them (reference.go).

const headerWords = 2

// entry is a row, in the upper half; a number of vertices; and flags. A row has an entry for each of its chains.
// One that is odd and has no vertices holds the whole cell. One that is undecided has margins in place of the number.
type entry uint64

const (
	odd        entry = 1 << iota // the edges that miss the cell cross the path an odd number of times
	undecided                    // the row's edges were not read, or are too many to keep
	continued                    // the next entry has another chain of the same row
	shared                       // the chain is left out, being the reverse of the latest one that is copied in the list
	reference                    // the chain is a reference,
	firstRight                   // and its first vertex lies right of the cell,
	lastRight                    // or its last

	flagBits = iota
)

func newEntry(row, vertices int, flags entry) entry {
	return entry(row)<<32 | entry(vertices)<<flagBits | flags
}

func (e entry) row() int      { return int(e >> 32) }
func (e entry) vertices() int { return int(uint32(e) >> flagBits) }

// words returns the length of the entry with its chain.
func (e entry) words() int {
	switch {
	case e&(shared|undecided) != 0:
		return 1
	case e&reference != 0:
		return 1 + referenceWords
	}
	return 1 + 2*e.vertices()
}

// copiedChain returns the vertices that follow the first of some entries, whose chain must be a copy.
func copiedChain(entries []uint64) []geom.Point {
	return unsafe.Slice((*geom.Point)(unsafe.Pointer(&entries[1])), entry(entries[0]).vertices())
}

// holdsCell reports whether the whole cell lies in the row's interior.
func (e entry) holdsCell() bool { return uint32(e) == uint32(odd) }

// The margins of an undecided entry are the strips along the four sides of the cell that the row's box does not
// reach. They rule out most points without a look at the row. Each is a number of 2^-marginBits of the cell's side.
const (
	marginBits = 6
	maxMargin  = 1<<marginBits - 1
)

// unreadEntry returns the undecided entry of a row whose box has these coarse corners (reference.go).
func unreadEntry(row int, low, high position) entry {
	const drop = coarseBits - marginBits
	margins := low.x >> drop
	margins = margins<<marginBits | low.y>>drop
	margins = margins<<marginBits | (maxMargin - high.x>>drop)
	margins = margins<<marginBits | (maxMargin - high.y>>drop)
	return newEntry(row, int(margins), undecided)
}

// inMargin returns 1 if a coarse position lies in a margin of an undecided entry, and otherwise 0.
func (e entry) inMargin(p position) uint64 {
	const drop = coarseBits - marginBits
	x, y := p.x>>drop, p.y>>drop
	margin := func(place int) int64 { return int64(e>>(flagBits+place*marginBits)) & maxMargin }
	return bitmask.Bit(x < margin(3)) | bitmask.Bit(y < margin(2)) | bitmask.Bit(maxMargin-x < margin(1)) | bitmask.Bit(maxMargin-y < margin(0))
}

// list returns the words from the start of a list to the end of its page.
func (t *tree) list(s slot) []uint64 { return t.wordPages[s.number()/pageSize][s.number()%pageSize:] }

// entries returns the entries of a list, of which an unlisted cell has none.
func (t *tree) entries(s slot) []uint64 {
	list := t.list(s)
	return list[headerWords:][:uint32(list[1])]
}

func (t *tree) credit(s slot) *uint64 { return &t.list(s)[0] }
func (t *tree) price(s slot) uint64   { return t.list(s)[1] >> 32 }

// fill writes a new list.
func (t *tree) fill(s slot, entries []uint64, price int) {
	list := t.list(s)
	list[1] = uint64(price)<<32 | uint64(len(entries))
	copy(list[headerWords:], entries)
}

// prefetch brings a short list into the processor's cache, and returns a word that means nothing.
func (t *tree) prefetch(s slot) uint64 {
	list := t.list(s)
	last := uint32(list[1]) + headerWords - 1
	start := list[min(last, 9)] + list[min(last, 17)] + list[min(last, 25)] // a cache line has eight words
	return start + list[min(last, 33)] + list[min(last, 41)] + list[min(last, 49)]
}

// Class is what a cell tells of a point and a row.
type Class uint8

// The classes. The first three come from the edges in the cell.
const (
	Exterior Class = iota
	Interior
	Boundary
	Inside    // the whole cell lies in the row's interior
	Undecided // the caller must test the row, whose box may even miss the point
)

// Hit is a row that has a point in a cell, or may have.
type Hit struct {
	Row   uint32
	Class Class
}

// Hits appends the rows of the cell in order, each with its class for p, which is the point that the cell was
// found for. It reports false if the cell is unlisted.
func (c Cell) Hits(hits []Hit, p geom.Point) (_ []Hit, listed bool) {
	if row, ok := c.Sole(); ok {
		return append(hits, Hit{uint32(row), Inside}), true
	}
	if c.tree == nil || c.Empty() {
		return hits, c.Empty()
	}
	t := c.tree
	entries := t.entries(c.slot)
	listed = len(entries) > 0
	x, y := t.units(p)
	cell := squareAt(x, y, c.shift)
	right := t.rightSide(cell)

	var row, copied crossings // of the row's entries so far, and of the latest copied chain
	for len(entries) > 0 {
		e := entry(entries[0])
		switch {
		case e&undecided != 0:
			// Most such rows miss the point, but a branch on that could not be predicted.
			hits = append(hits, Hit{uint32(e.row()), Undecided})
			hits = hits[:len(hits)-int(e.inMargin(cell.coarse(x, y)))]
			entries = entries[1:]
			continue
		case e&shared != 0:
			row += copied
			entries = entries[1:]
		case e&reference != 0:
			n, sure := coarseChain(entries[1]).cross(e, cell.coarse(x, y))
			if !sure { // in a long chain, skipping most edges pays for the branches
				n = crossChainExactly(t.referredChain(e, entries[2]), p, right)
			}
			row += n
			entries = entries[1+referenceWords:]
		case e.vertices() > 0:
			copied = crossChain(copiedChain(entries), p, right)
			row += copied
			entries = entries[1+2*e.vertices():]
		default:
			hits = append(hits, Hit{uint32(e.row()), Inside})
			entries = entries[1:]
			continue
		}
		if e&continued == 0 {
			row += crossings(e & odd)
			hits = append(hits, Hit{uint32(e.row()), row.class()})
			row = 0
		}
	}
	return hits, listed
}

// crossings is a count that is odd just if some chains cross the path from a point an odd number of times, plus
// onChain for each chain that the point lies on.
type crossings uint64

const onChain crossings = 1 << 40

func (n crossings) class() Class {
	if n >= onChain {
		return Boundary
	}
	return Class(n % 2) // Exterior or Interior
}

// crossChain returns the crossings of a chain with the path from p. Right is the x of the cell's right side.
//
// It works in floating point, with no branch that depends on where the edges lie, as none could be predicted.
// Where rounding leaves any doubt, crossChainExactly answers.
func crossChain(chain []geom.Point, p geom.Point, right float64) crossings {
	first, last := chain[0], chain[len(chain)-1]
	ax, ay := first.X-p.X, first.Y-p.Y
	sure := uint64(1)
	var n uint64
	for _, b := range chain[1:] {
		bx, by := b.X-p.X, b.Y-p.Y
		l, r := float64(ax*by), float64(ay*bx)
		det, size := l-r, l+r // as in geom.Orient, whose error bound this is
		sure &= bitmask.Bit(det*det > 0x1p-102*(size*size)+0x1p-1000)
		// The ray crosses an edge that rises past p with p on its left, or falls with p on its right.
		aAbove, bAbove := bitmask.Bit(ay > 0), bitmask.Bit(by > 0)
		n += (aAbove ^ bAbove) & (bAbove ^ math.Float64bits(det)>>63)
		ax, ay = bx, by
	}
	if sure == 0 {
		return crossChainExactly(chain, p, right)
	}
	return crossings(n + bitmask.Bit(first.X >= right)&bitmask.Bit(first.Y > p.Y) + bitmask.Bit(last.X >= right)&bitmask.Bit(last.Y > p.Y))
}

func crossChainExactly(chain []geom.Point, p geom.Point, right float64) crossings {
	a := chain[0]
	n := bitmask.Bit(a.X >= right) & bitmask.Bit(a.Y > p.Y)
	for _, b := range chain[1:] {
		aAbove, bAbove := bitmask.Bit(a.Y > p.Y), bitmask.Bit(b.Y > p.Y)
		if aAbove&bAbove|bitmask.Bit(a.Y < p.Y)&bitmask.Bit(b.Y < p.Y) == 0 { // the edge reaches the height of p
			turn := geom.Orient(a, b, p)
			if turn == geom.Straight && min(a.X, b.X) <= p.X && p.X <= max(a.X, b.X) {
				return onChain
			}
			behind := bAbove ^ bitmask.Bit(turn == geom.Left)
			n += (aAbove ^ bAbove) &^ behind
		}
		a = b
	}
	return crossings(n + bitmask.Bit(a.X >= right)&bitmask.Bit(a.Y > p.Y))
}
