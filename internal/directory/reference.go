package directory

import (
	"github.com/polyq/polyq/internal/bitmask"
	"github.com/polyq/polyq/internal/geom"
)

// A reference stands in a list for a chain of an outline. It is two words: a coarseChain, and where the vertices
// lie. To read those takes several cache misses. But a point is seldom in the box of a chain, and for any other
// point the two ends of the chain tell how often it crosses the path.
const referenceWords = 2

// A coarse position counts 2^coarseBits steps along a cell's side. One beyond the cell is moved onto its rim. This
// keeps order, so where two coarse coordinates differ, the true ones differ in the same way.
const (
	coarseBits = 10
	maxCoarse  = 1<<coarseBits - 1
)

// coarse returns the coarse position in q of a position in the root.
func (q square) coarse(x, y int64) position {
	step := (max(q.shift, coarseBits) - coarseBits) % 64
	return position{min(max((x-q.x)>>step, 0), maxCoarse), min(max((y-q.y)>>step, 0), maxCoarse)}
}

// coarseChain is the box of a chain and the heights of its ends, as coarse coordinates in these places.
type coarseChain uint64

const (
	minXPlace = coarseBits * iota
	minYPlace
	maxXPlace
	maxYPlace
	firstYPlace
	lastYPlace
)

func (c coarseChain) at(place uint) int64 { return int64(c>>place) & maxCoarse }

// cross returns the crossings of an entry's chain with the path from a coarse position, if that tells them.
func (c coarseChain) cross(e entry, p position) (n crossings, sure bool) {
	firstY, lastY := c.at(firstYPlace), c.at(lastYPlace)
	firstAbove, lastAbove := bitmask.Bit(firstY > p.y), bitmask.Bit(lastY > p.y)
	ahead := bitmask.Bit(c.at(minXPlace) > p.x)
	outside := ahead | bitmask.Bit(c.at(maxXPlace) < p.x) | bitmask.Bit(c.at(minYPlace) > p.y) | bitmask.Bit(c.at(maxYPlace) < p.y)
	ray := ahead & (firstAbove ^ lastAbove)
	quadrant := bitmask.Bit(e&firstRight != 0)&firstAbove + bitmask.Bit(e&lastRight != 0)&lastAbove
	return crossings(ray + quadrant), outside&bitmask.Bit(firstY != p.y)&bitmask.Bit(lastY != p.y) != 0
}

// newPlace returns the second word of a reference to a chain, from its ring in tree.rings and its first vertex there.
func newPlace(ring, first uint32) uint64 { return uint64(ring)<<32 | uint64(first) }

func splitPlace(place uint64) (ring, first uint32) { return uint32(place >> 32), uint32(place) }

// referredChain returns the vertices of an entry, given the second word of its reference.
func (t *tree) referredChain(e entry, place uint64) []geom.Point {
	ring, first := splitPlace(place)
	return (*t.rings.Load())[ring][first:][:e.vertices()]
}

// appendReference appends an entry that refers to a chain of the outline, for the given cell.
func (s *scan) appendReference(entries []uint64, e entry, c *linkedChain, cell square) []uint64 {
	t := s.tree
	vertices := s.rings[c.ring][c.first : c.last+1]
	box := s.outline.tree.Leaf(int(c.run))
	if c.chain != s.outline.runs[c.run] {
		box = geom.BoxAround(vertices)
	}
	first, last := vertices[0], vertices[len(vertices)-1]
	right := t.rightSide(cell)
	e |= reference | firstRight*entry(bitmask.Bit(first.X >= right)) | lastRight*entry(bitmask.Bit(last.X >= right))

	low := cell.coarse(t.units(geom.Point{X: box.MinX, Y: box.MinY}))
	high := cell.coarse(t.units(geom.Point{X: box.MaxX, Y: box.MaxY}))
	coarse := low.x<<minXPlace | low.y<<minYPlace | high.x<<maxXPlace | high.y<<maxYPlace
	coarse |= cell.coarse(t.units(first)).y << firstYPlace
	coarse |= cell.coarse(t.units(last)).y << lastYPlace
	place := newPlace(uint32(s.outline.firstRing+int(c.ring)), uint32(c.first))
	return append(entries, uint64(e), uint64(coarse), place)
}
