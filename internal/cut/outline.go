package cut

import (
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/bitmask"
	"github.com/polyq/polyq/internal/cancellable"
	"github.com/polyq/polyq/internal/geom"
)

// An outline builds polygons from the pieces of their boundary, which come in no order. The pieces, called
// chains, form a directed graph, whose nodes are the points where they start and end. To make rings, a walk
// follows chains, and at each node takes the sharpest turn to the left, which keeps it on one face.
// Whenever the walk comes back to a node that it has passed, that loop is cut off as a ring. So no ring
// touches itself: parts that touch stay apart, and a hole that touches its shell stays a hole.
//
// Once the chains are sorted by their start, those that leave a node lie side by side, and the index of the
// first of them stands for the node.

// outline is the boundary of an area as chains, each with the area on its left. As many chains start at any
// point as end there.
type outline struct {
	points []geom.Point
	chains []chain
	walk   []step       // the chains that have been followed and are in no ring yet
	linked []geom.Point // the rings so far, end to end
	cut    []cutRing
}

// cutRing is a ring that has been cut off the walk.
type cutRing struct {
	end  int // in linked
	turn geom.Turn
}

// step is a chain in the walk, and the node that it leaves.
type step struct{ chain, node int32 }

type chain struct {
	from       geom.Point
	first, end int32 // in points
	used       bool
	depth      int32 // only in a node's first chain: 1 + the index of the step that leaves the node, or 0
}

func (o *outline) reset() {
	o.points = o.points[:0]
	o.chains = o.chains[:0]
}

// add adds a chain, reversed if d is backward. One that rounding has shrunk to a point is left out.
func (o *outline) add(from geom.Point, via []geom.Point, to geom.Point, d direction) {
	first := len(o.points)
	if len(via) > 0 && via[0] == from {
		via = via[1:] // a crossing was rounded onto the next vertex
	}
	o.points = append(append(o.points, from), via...)
	if o.points[len(o.points)-1] != to {
		o.points = append(o.points, to)
	}
	if d == backward {
		slices.Reverse(o.points[first:])
	}
	if len(o.points) > first+1 {
		o.chains = append(o.chains, chain{from: o.points[first], first: int32(first), end: int32(len(o.points))})
	}
}

// area returns the area that the chains enclose, without linking them. It sums a trapezoid for each edge.
// With triangles from one origin, parts far apart would cancel each other's digits.
func (o *outline) area() float64 {
	area := 0.0
	for _, c := range o.chains {
		x := o.points[0].X
		points := o.points[c.first:c.end]
		for i, q := range points[1:] {
			area += float64(((points[i].X - x) + (q.X - x)) * (q.Y - points[i].Y))
		}
	}
	return max(area/2, 0)
}

// polygons links the chains of the outline into rings, and gives each hole to its shell. It reports whether that was
// possible, which it is if the chains meet only at their ends and the work is not cancelled.
func (c *Cutter) polygons() (polygons orb.MultiPolygon, ok bool) {
	o := &c.outline
	if c.cancelled() || !o.sort(c.Cancelled) || !o.link(c.cancelled) {
		return nil, false
	}
	shells, holes := o.rings()
	if len(shells) == 0 {
		return nil, len(holes) == 0
	}
	if len(shells) == 1 {
		return orb.MultiPolygon{shells[:1+len(holes)]}, true
	}
	polygons = make(orb.MultiPolygon, len(shells))
	for i := range shells {
		polygons[i] = shells[i : i+1 : i+1] // with no spare capacity, so that a hole cannot overwrite the next shell
	}
	if len(holes) == 0 {
		return polygons, true
	}
	parents := geom.Nest(shells[:len(shells)+len(holes)])
	for i, shell := range parents[len(shells):] {
		if shell < 0 || shell >= len(shells) {
			return nil, false
		}
		polygons[shell] = append(polygons[shell], holes[i])
	}
	return polygons, true
}

// rings returns a copy of the linked rings. The holes lie right after the shells, in one array.
func (o *outline) rings() (shells, holes []orb.Ring) {
	points := slices.Clone(geom.AsOrbPoints(o.linked)) // one array is quicker to allocate than one for each ring
	rings := make([]orb.Ring, 0, len(o.cut))
	appendRings := func(turn geom.Turn) {
		first := 0
		for _, ring := range o.cut {
			if ring.turn == turn {
				rings = append(rings, points[first:ring.end:ring.end])
			}
			first = ring.end
		}
	}
	appendRings(geom.Left)
	shells = rings
	appendRings(geom.Right)
	return shells, rings[len(shells):]
}

// sort sorts the chains by compareChains, unless it is cancelled.
func (o *outline) sort(cancelled func() bool) bool {
	if len(o.chains) > smallOutline {
		return cancellable.Sort(cancelled, o.chains, o.compareChains)
	}
	for i := 1; i < len(o.chains); i++ {
		c := o.chains[i]
		j := i
		for ; j > 0 && c.from.Y <= o.chains[j-1].from.Y && o.compareChains(c, o.chains[j-1]) < 0; j-- {
			o.chains[j] = o.chains[j-1]
		}
		o.chains[j] = c
	}
	return true
}

// smallOutline is the number of chains up to which plain loops are quicker than a sort and a binary search.
const smallOutline = 12

// compareChains orders chains by their start, and those of one node clockwise.
func (o *outline) compareChains(a, b chain) int {
	if a.from != b.from {
		return a.from.Compare(b.from)
	}
	return compareClockwise(a.from, o.points[a.first+1], o.points[b.first+1])
}

// compareClockwise orders the directions from a centre to p and to q clockwise, starting just below due east.
func compareClockwise(centre, p, q geom.Point) int {
	if pHalf, qHalf := p.Compare(centre), q.Compare(centre); pHalf != qHalf {
		return pHalf - qHalf
	}
	return int(geom.Orient(centre, p, q))
}

// link links the sorted chains into rings. It returns false if a walk comes to a dead end, a ring has no area, or
// the work is cancelled.
func (o *outline) link(cancelled func() bool) bool {
	o.linked = o.linked[:0]
	o.cut = o.cut[:0]
	for start := range o.chains {
		if o.chains[start].used {
			continue
		}
		o.walk = o.walk[:0]
		next := start
		node := o.nodeAt(o.chains[start].from)
		for {
			c := &o.chains[next]
			c.used = true
			o.walk = append(o.walk, step{int32(next), int32(node)})
			o.chains[node].depth = int32(len(o.walk))

			node = o.nodeAt(o.points[c.end-1])
			if node == len(o.chains) {
				return false
			}
			if depth := o.chains[node].depth; depth > 0 {
				if o.cutRing(int(depth)-1) == geom.Straight || cancelled() {
					return false
				}
			}
			if len(o.walk) == 0 {
				break
			}
			next = o.nextChain(node, o.points[c.end-2])
			if next < 0 {
				return false
			}
		}
	}
	return true
}

// nodeAt returns the first chain that starts at p or, in the order of the chains, after it.
func (o *outline) nodeAt(p geom.Point) int {
	lo, hi := 0, len(o.chains)
	if hi <= smallOutline {
		for i := range o.chains { // with no branch on the comparisons, which could not be predicted
			from := o.chains[i].from
			lo += int(bitmask.Bit(from.Y < p.Y) | bitmask.Bit(from.Y == p.Y)&bitmask.Bit(from.X < p.X))
		}
		return lo
	}
	for lo < hi {
		if mid := (lo + hi) / 2; o.chains[mid].from.Compare(p) < 0 {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// cutRing removes the steps o.walk[from:], which form a loop, and adds their ring. It returns the way that it turns.
func (o *outline) cutRing(from int) geom.Turn {
	first := len(o.linked)
	for _, s := range o.walk[from:] {
		c := &o.chains[s.chain]
		o.linked = append(o.linked, o.points[c.first:c.end-1]...)
		o.chains[s.node].depth = 0
	}
	o.linked = append(o.linked, o.linked[first])
	o.walk = o.walk[:from]
	turn := geom.Winding(o.linked[first:])
	o.cut = append(o.cut, cutRing{len(o.linked), turn})
	return turn
}

// nextChain returns the chain on which a walk leaves a node, having come from the vertex back. That is the
// first unused one clockwise from the way back, or -1 if all are used.
func (o *outline) nextChain(node int, back geom.Point) int {
	at := o.chains[node].from
	end := node + 1
	for end < len(o.chains) && end < node+fewChains && o.chains[end].from == at {
		end++
	}
	if end == node+fewChains {
		end = node + sort.Search(len(o.chains)-node, func(i int) bool { return o.chains[node+i].from != at })
	}
	leaving := o.chains[node:end]
	first := 0
	if len(leaving) > 1 {
		first = sort.Search(len(leaving), func(i int) bool {
			return compareClockwise(at, o.points[leaving[i].first+1], back) > 0
		})
	}
	for i := range leaving {
		if next := (first + i) % len(leaving); !leaving[next].used {
			return node + next
		}
	}
	return -1
}

// fewChains is how many chains of a node are counted one by one, before a binary search finds the last.
const fewChains = 4
