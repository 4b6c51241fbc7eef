package overlay

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// outline is the boundary of an area in loose chains, each with the area on its left. As many chains
// start at any point as end there.
type outline struct {
	points []geom.Point
	chains []chain
	walk   []int32
	ring   []geom.Point
}

type chain struct {
	from       geom.Point
	first, end int32 // in points
	used       bool
	depth      int32 // in the first chain from a point: 1 + the place of that point in the walk, or 0
}

func (o *outline) reset() { o.points, o.chains = o.points[:0], o.chains[:0] }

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

// area sums strips, not triangles, so that parts far apart do not cancel each other's digits.
func (o *outline) area() float64 {
	area := 0.0
	for _, c := range o.chains {
		x, points := o.points[0].X, o.points[c.first:c.end]
		for i, q := range points[1:] {
			area += float64(((points[i].X - x) + (q.X - x)) * (q.Y - points[i].Y))
		}
	}
	return max(area/2, 0)
}

// polygons links the chains into rings, and gives each hole to its shell. It reports whether that was
// possible, which it is if the chains meet only at their ends.
func (o *outline) polygons() (polygons orb.MultiPolygon, ok bool) {
	var shells, holes []orb.Ring
	ok = o.rings(func(ring []geom.Point) bool {
		turn := geom.Winding(ring)
		if turn == geom.Left {
			shells = append(shells, appendPoints(nil, ring))
		} else {
			holes = append(holes, appendPoints(nil, ring))
		}
		return turn != geom.Straight
	})
	if !ok || len(shells) == 0 {
		return nil, ok && len(holes) == 0
	}
	if len(shells) == 1 {
		return orb.MultiPolygon{append(shells, holes...)}, true
	}
	polygons = make(orb.MultiPolygon, len(shells))
	for i := range shells {
		polygons[i] = shells[i : i+1 : i+1]
	}
	if len(holes) == 0 {
		return polygons, true
	}
	for i, shell := range geom.Nest(slices.Concat(shells, holes))[len(shells):] {
		if shell < 0 || shell >= len(shells) {
			return nil, false
		}
		polygons[shell] = append(polygons[shell], holes[i])
	}
	return polygons, true
}

// rings walks around each face, and cuts off a ring whenever the walk comes back to a point. So parts
// that touch stay apart, and a hole that touches its shell stays a hole.
func (o *outline) rings(visit func(ring []geom.Point) bool) bool {
	slices.SortStableFunc(o.chains, func(a, b chain) int { return a.from.Compare(b.from) })
	for start := range o.chains {
		if o.chains[start].used {
			continue
		}
		o.walk = o.walk[:0]
		for next, node := start, o.node(o.chains[start].from); ; {
			c := &o.chains[next]
			o.walk = append(o.walk, int32(next), int32(node))
			c.used, o.chains[node].depth = true, int32(len(o.walk))
			if node = o.node(o.points[c.end-1]); node == len(o.chains) {
				return false
			}
			if depth := o.chains[node].depth; depth > 0 && !visit(o.cutRing(int(depth)-2)) {
				return false
			}
			if len(o.walk) == 0 {
				break
			}
			if next = o.turn(node, o.points[c.end-2]); next < 0 {
				return false
			}
		}
	}
	return true
}

// node returns the first chain that starts at p.
func (o *outline) node(p geom.Point) int {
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

// cutRing takes the end of the walk, which lists each chain with its node, as a ring.
func (o *outline) cutRing(from int) []geom.Point {
	o.ring = o.ring[:0]
	for step := range slices.Chunk(o.walk[from:], 2) {
		c := o.chains[step[0]]
		o.ring, o.chains[step[1]].depth = append(o.ring, o.points[c.first:c.end-1]...), 0
	}
	o.walk, o.ring = o.walk[:from], append(o.ring, o.ring[0])
	return o.ring
}

// turn returns the unused chain from a node that is the first clockwise from the way back.
func (o *outline) turn(node int, back geom.Point) int {
	hub, best := o.chains[node].from, -1
	toward := func(i int) geom.Point { return o.points[o.chains[i].first+1] }
	for i := node; i < len(o.chains) && o.chains[i].from == hub; i++ {
		if o.chains[i].used {
			continue
		}
		if best >= 0 {
			side, bestSide := geom.Orient(hub, back, toward(i)), geom.Orient(hub, back, toward(best))
			if side > bestSide || side == bestSide && geom.Orient(hub, toward(best), toward(i)) != geom.Left {
				continue
			}
		}
		best = i
	}
	return best
}
