package cut

import (
	"math"
	"math/bits"

	"github.com/polyq/polyq/internal/geom"
)

// Two polygons that share a border each have its edges, in opposite directions. Within one operand such a
// pair changes no winding number, so it can go before noding. Of parcels that tile an area, that leaves
// little but the outer boundary.
//
// Pairs are found through a hash table with one edge to a slot, where a new edge replaces the old. So the
// table can stay small enough for the cache. A pair that is missed costs time later, but changes no face.

// maxTableBits bounds the number of slots in the hash table, as a power of two.
const maxTableBits = 18

// edgeSlot is an entry of the hash table.
type edgeSlot struct {
	end int32  // the edge's second point; 0 for an empty slot
	tag uint32 // more bits of its hash, with its operand as the lowest
}

// pairing says which two copies of an edge cancel each other.
type pairing bool

const (
	opposite  pairing = false // an edge and its reverse, which keeps winding numbers
	eitherWay pairing = true  // any two, which keeps only whether winding numbers are odd
)

// dropSharedEdges removes pairs of edges of one operand that cancel each other.
func (a *arrangement) dropSharedEdges(pairs pairing) {
	tableBits := min(bits.Len(uint(len(a.points)))+1, maxTableBits)
	a.table = append(a.table[:0], make([]edgeSlot, 1<<tableBits)...)
	a.noEdge = append(a.noEdge[:0], make([]bool, len(a.points))...)
	table, noEdge := a.table, a.noEdge
	found := false
	first := 0
	for path, end := range a.ends {
		operand := uint32(a.operands[path])
		q := geom.PointOf(a.points[first])
		for i := first; i < end-1; i++ {
			p := q
			q = geom.PointOf(a.points[i+1])
			hash := p.Hash() + q.Hash() // the same in both directions
			tag := uint32(hash>>16)<<1 | operand
			s := &table[hash>>(64-tableBits)]
			isCandidate := s.tag == tag && s.end > 0
			if isCandidate && (a.isEdge(s.end, q, p) || pairs == eitherWay && a.isEdge(s.end, p, q)) {
				noEdge[i] = true
				noEdge[s.end-1] = true
				s.end = 0
				found = true
			} else {
				*s = edgeSlot{int32(i + 1), tag}
			}
		}
		noEdge[end-1] = true
		first = end
	}
	if found {
		a.removeEdges(noEdge)
	}
}

// isEdge reports whether the edge that ends at a point of the arrangement runs from p to q.
func (a *arrangement) isEdge(end int32, p, q geom.Point) bool {
	return geom.PointOf(a.points[end]) == q && geom.PointOf(a.points[end-1]) == p
}

// removeEdges breaks the paths into the pieces that remain, if no edge is to start at the marked points.
// The last point of each path must be marked.
func (a *arrangement) removeEdges(noEdge []bool) {
	var (
		ends     []int
		operands []uint8
	)
	kept := 0
	path := 0
	for i, p := range a.points {
		if i == a.ends[path] {
			path++
		}
		edgeStarts := !noEdge[i]
		edgeEnds := i > 0 && !noEdge[i-1]
		if edgeStarts || edgeEnds {
			a.points[kept] = p
			kept++
		}
		if edgeEnds && !edgeStarts {
			ends = append(ends, kept)
			operands = append(operands, a.operands[path])
		}
	}
	a.points = a.points[:kept]
	a.ends = ends
	a.operands = operands
}

// sampleVertices is about how many vertices estimateShared looks at in a large input.
const sampleVertices = 1024

// estimateShared estimates the share of the edges of some areas that have their reverse among them. It samples
// vertices by their hash, so that a vertex that is in the sample is in it for every shape.
func (c *Cutter) estimateShared(shapes []*geom.Shape) float64 {
	limit := math.MaxUint64 / uint64(max(countVertices(shapes)/sampleVertices, 8))
	type passes struct{ leaving, arriving int }
	edges := map[geom.Segment]passes{} // from a sampled vertex
	count := func(edge geom.Segment, leaving, arriving int) {
		sum := edges[edge]
		edges[edge] = passes{sum.leaving + leaving, sum.arriving + arriving}
	}
	for _, s := range shapes {
		if c.cancelled() {
			return 0
		}
		for _, ring := range s.Paths() {
			for i, p := range ring[:len(ring)-1] {
				if p.Hash() > limit {
					continue
				}
				before := (i + len(ring) - 2) % (len(ring) - 1)
				count(geom.Segment{A: p, B: ring[i+1]}, 1, 0)
				count(geom.Segment{A: p, B: ring[before]}, 0, 1)
			}
		}
	}
	shared, all := 0, 0
	for _, sum := range edges {
		shared += min(sum.leaving, sum.arriving)
		all += sum.leaving
	}
	return float64(shared) / float64(max(all, 1))
}
