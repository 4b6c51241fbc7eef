package raster

import (
	"math"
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

// chain returns the edges that pass through a block that the walk has visited, for which it may append to the lists.
func (b *builder) chain(m *marks, lists []chain) (chain, []chain) {
	start, edges := len(lists), int32(0)
	for i := m.latest; i != 0; i = b.visits[i].earlier {
		v := &b.visits[i]
		if edges += v.last - v.first + 1; edges > maxEdges || v.first > maxFirst || start >= maxFirst {
			return 0, lists[:start]
		}
		lists = append(lists, chain(v.first)<<chainBits|chain(v.last-v.first+1))
	}
	if len(lists) == start+1 {
		return lists[start], lists[:start]
	}
	return chain(start+1) << chainBits, append(lists, 0)
}

// Refine turns Border hits at p into Inside or Outside, surely, from the few edges near p. It asks for
// the vertices of their shapes, and leaves a hit as it is if it gets none, if the edges are many, or if p lies
// on the boundary or too nearly so.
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
	// Any point of that cell will do. One at odd fractions is seldom in line with an edge.
	d, shift := bits.TrailingZeros64(plain)&63, hit.shift&63
	size := float64(int64(1)<<shift) * dir.size
	known := geom.Point{
		X: (float64(dir.cell(p.X)>>shift&^(blockSide-1)|columnOf[d]) + 0.382) * size,
		Y: (float64(dir.cell(p.Y)>>shift&^(blockSide-1)|rowOf[d]) + 0.577) * size,
	}
	inside := e.inside >> d & 1
	for _, c := range dir.chainsOf(e) {
		odd, sure := crossings(vertices[c>>chainBits:][:c&maxEdges+1], p, known)
		if !sure {
			return Border
		}
		inside ^= odd
	}
	return Class(inside)
}

// crossings returns the parity of a line's edges that cross the segment from p to q, and whether rounding
// leaves no doubt of it. It has no branch that depends on where they lie.
//
// With all points taken relative to p, a cross product is off by less than 5·2⁻⁵³ times the product of its
// factors' sizes, and a sum of three by less than the margin.
func crossings(line []geom.Point, p, q geom.Point) (odd uint64, sure bool) {
	qx, qy, ax, ay := q.X-p.X, q.Y-p.Y, line[0].X-p.X, line[0].Y-p.Y
	sideA := qx*ay - qy*ax
	for _, b := range line[1:] {
		bx, by := b.X-p.X, b.Y-p.Y
		sideB, sideP := qx*by-qy*bx, ax*by-ay*bx
		sideQ := sideP + sideA - sideB
		size := math.Abs(qx) + math.Abs(qy) + math.Abs(ax) + math.Abs(ay) + math.Abs(bx) + math.Abs(by)
		margin := size*size*0x1p-50 + 0x1p-1000
		if !(math.Abs(sideA) > margin && math.Abs(sideB) > margin && math.Abs(sideP) > margin && math.Abs(sideQ) > margin) {
			return 0, false
		}
		odd ^= (math.Float64bits(sideA) ^ math.Float64bits(sideB)) & (math.Float64bits(sideP) ^ math.Float64bits(sideQ))
		ax, ay, sideA = bx, by, sideB
	}
	return odd >> 63, true
}
