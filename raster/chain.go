package raster

import (
	"math/bits"
	"slices"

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

// Refine turns Border hits at p into Inside or Outside, exactly, from the few edges near p. It asks for
// the vertices of their shapes, and leaves a hit as it is if it gets none, if p lies on the boundary, or
// if the edges are many.
func (dir *Directory) Refine(hits []Hit, p geom.Point, vertices func(id uint32) []geom.Point) {
	// A border mostly has two sides. Reading a vertex of both first lets their waits for memory overlap.
	var sides [2]struct {
		vertices []geom.Point
		near     geom.Point
	}
	for first := 0; first < len(hits); first += len(sides) {
		some := hits[first:min(first+len(sides), len(hits))]
		for i, hit := range some {
			if sides[i].vertices = nil; hit.Class == Border && dir.entries[hit.entry].chain[0] != 0 {
				sides[i].vertices = vertices(hit.ID)
			}
			if side := &sides[i]; side.vertices != nil {
				side.near = side.vertices[dir.chainsOf(&dir.entries[hit.entry])[0]>>chainBits]
			}
		}
		for i := range some {
			if sides[i].vertices != nil {
				some[i].Class = dir.classify(some[i], p, sides[i].vertices)
			}
		}
	}
}

func (dir *Directory) chainsOf(e *entry) []chain {
	if e.chain[0]&maxEdges != 0 {
		return e.chain[:]
	}
	list := dir.chains[e.chain[0]>>chainBits-1:]
	return list[:slices.Index(list, 0)]
}

// classify counts the edges that lie between p and a cell of the block that is no border cell.
func (dir *Directory) classify(hit Hit, p geom.Point, vertices []geom.Point) Class {
	e := &dir.entries[hit.entry]
	plain := ^e.touched | e.inside
	if plain == 0 {
		return Border
	}
	d, shift := bits.TrailingZeros64(plain)&63, hit.shift&63
	corner := geom.Point{
		X: float64((dir.cell(p.X)>>shift&^(blockSide-1)|columnOf[d])<<shift) * dir.size,
		Y: float64((dir.cell(p.Y)>>shift&^(blockSide-1)|rowOf[d])<<shift) * dir.size,
	}
	inside := Class(e.inside >> d & 1)
	for _, c := range dir.chainsOf(e) {
		odd, on := crossings(vertices[c>>chainBits:][:c&maxEdges+1], corner, p)
		if on {
			return Border
		}
		if odd {
			inside ^= 1
		}
	}
	return inside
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
