package raster

import "github.com/polyq/polyq/geom"

// chain names a few consecutive edges of a ring: the first in its upper bits, and how many in its lower.
// It is 0 where the edges that pass through a block are not so few.
type chain uint32

const chainBits = 6

func newChain(first, last int32) chain {
	if first >= 1<<(32-chainBits) || last-first >= 1<<chainBits-1 {
		return 0
	}
	return chain(first)<<chainBits | chain(last-first+1)
}

// locate returns where p lies, given a point off the boundary that no other edges part it from.
func (c chain) locate(shape *geom.Shape, p, from geom.Point, inside bool) geom.Location {
	vertices := shape.Vertices()[c>>chainBits:][:c&(1<<chainBits-1)+1]
	a, sideA := vertices[0], geom.Orient(from, p, vertices[0])
	for _, b := range vertices[1:] {
		sideB := geom.Orient(from, p, b)
		if (sideA == geom.Left) != (sideB == geom.Left) {
			turn := geom.Orient(a, b, p)
			if turn == geom.Straight {
				return geom.Boundary
			}
			inside = inside != (turn != geom.Orient(a, b, from))
		} else if sideA*sideB == 0 && (geom.Segment{A: a, B: b}).Covers(p) {
			return geom.Boundary
		}
		a, sideA = b, sideB
	}
	if inside {
		return geom.Interior
	}
	return geom.Exterior
}
