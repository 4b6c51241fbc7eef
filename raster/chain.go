package raster

import (
	"math/bits"

	"github.com/polyq/polyq/geom"
)

// chain names a few consecutive edges of a ring: the first in its upper bits, and how many in its lower.
// One of no edges is instead the place, counted from 1, of a list of chains that ends in 0. It is 0 itself
// where the edges that pass through a block are not so few.
type chain uint32

const (
	chainBits = 6
	maxEdges  = 1<<chainBits - 1
	maxFirst  = 1<<(32-chainBits) - 1
)

// chain returns the edges that pass through a block, for which it may append to the lists.
func (b *builder) chain(m *marks, lists []chain) (chain, []chain) {
	start, edges := len(lists), int32(0)
	for i := m.latest; i != 0; i = b.visits[i].earlier {
		v := &b.visits[i]
		if edges += v.last - v.first + 1; edges > maxEdges || v.first > maxFirst || start >= maxFirst {
			return 0, lists[:start]
		}
		lists = append(lists, chain(v.first)<<chainBits|chain(v.last-v.first+1))
	}
	switch len(lists) - start {
	case 0:
		return 0, lists
	case 1:
		return lists[start], lists[:start]
	}
	return chain(start+1) << chainBits, append(lists, 0)
}

// Locate returns exactly where p lies in the shape of one of its hits, if the edges near p are few. It
// counts those that lie between p and a cell of the block that is no border cell.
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
	chains := []chain{e.chain, 0}
	if e.chain&maxEdges == 0 {
		chains = dir.chains[e.chain>>chainBits-1:]
	}
	inside := e.inside>>d&1 != 0
	for i := 0; chains[i] != 0; i++ {
		odd, on := crossings(shape.Vertices()[chains[i]>>chainBits:][:chains[i]&maxEdges+1], corner, p)
		if on {
			return geom.Boundary, true
		}
		inside = inside != odd
	}
	if inside {
		return geom.Interior, true
	}
	return geom.Exterior, true
}

// crossings reports whether an odd number of a line's edges part p from a point off the line, or else that p is on it.
func crossings(line []geom.Point, from, p geom.Point) (odd, on bool) {
	a, sideA := line[0], geom.Orient(from, p, line[0])
	for _, b := range line[1:] {
		sideB := geom.Orient(from, p, b)
		if (sideA == geom.Left) != (sideB == geom.Left) {
			turn := geom.Orient(a, b, p)
			if turn == geom.Straight {
				return false, true
			}
			odd = odd != (turn != geom.Orient(a, b, from))
		} else if sideA*sideB == 0 && (geom.Segment{A: a, B: b}).Covers(p) {
			return false, true
		}
		a, sideA = b, sideB
	}
	return odd, false
}
