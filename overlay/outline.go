package overlay

import (
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/cancellable"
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
	ring   []geom.Point // a buffer for cutRing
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
	if c.cancelled() || !cancellable.Sort(c.Cancelled, o.chains, o.compareChains) {
		return nil, false
	}
	var shells, holes []orb.Ring
	ok = o.rings(func(ring []geom.Point) bool {
		turn := geom.Winding(ring)
		if turn == geom.Left {
			shells = append(shells, appendPoints(nil, ring))
		} else {
			holes = append(holes, appendPoints(nil, ring))
		}
		return turn != geom.Straight && !c.cancelled()
	})
	if !ok || len(shells) == 0 {
		return nil, ok && len(holes) == 0
	}
	if len(shells) == 1 {
		return orb.MultiPolygon{append(shells, holes...)}, true
	}
	polygons = make(orb.MultiPolygon, len(shells))
	for i := range shells {
		polygons[i] = shells[i : i+1 : i+1] // with no spare capacity, so that a hole cannot overwrite the next shell
	}
	if len(holes) == 0 {
		return polygons, true
	}
	parents := geom.Nest(slices.Concat(shells, holes))
	for i, shell := range parents[len(shells):] {
		if shell < 0 || shell >= len(shells) {
			return nil, false
		}
		polygons[shell] = append(polygons[shell], holes[i])
	}
	return polygons, true
}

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

// rings links the sorted chains, and calls visit with each closed ring, which is valid only during the call. It
// returns false if visit does, or if a walk comes to a dead end.
func (o *outline) rings(visit func(ring []geom.Point) bool) bool {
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
				ring := o.cutRing(int(depth) - 1)
				if !visit(ring) {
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
	for lo < hi {
		if mid := (lo + hi) / 2; o.chains[mid].from.Compare(p) < 0 {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// cutRing removes the steps o.walk[from:], which form a loop, and returns their ring.
func (o *outline) cutRing(from int) []geom.Point {
	o.ring = o.ring[:0]
	for _, s := range o.walk[from:] {
		c := o.chains[s.chain]
		o.ring = append(o.ring, o.points[c.first:c.end-1]...)
		o.chains[s.node].depth = 0
	}
	o.ring = append(o.ring, o.ring[0])
	o.walk = o.walk[:from]
	return o.ring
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
