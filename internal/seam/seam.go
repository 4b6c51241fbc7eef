// Package seam cuts lines and polygons where they leave a map on one side and come back on the other. The caller marks
// each such place in a path with a [Gap].
package seam

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Gap stands between the two points of a path at which it leaves the map and comes back on the other side.
var Gap = orb.Point{math.NaN(), math.NaN()}

// IsGap reports whether a point is the gap.
func IsGap(p orb.Point) bool { return math.IsNaN(p[0]) }

// HasGap reports whether a ring has any.
func HasGap(ring orb.Ring) bool { return slices.ContainsFunc(ring, IsGap) }

// Split returns the pieces of a path, which are one more than its gaps.
func Split(path []orb.Point) [][]orb.Point {
	var pieces [][]orb.Point
	for {
		i := slices.IndexFunc(path, IsGap)
		if i < 0 {
			return append(pieces, path)
		}
		pieces = append(pieces, path[:i:i])
		path = path[i+1:]
	}
}

// The gaps cut a polygon's rings into chains, each of which starts and ends on the seam. The seam has two images, left
// and right, which mirror each other. Along either, the polygon's inside begins and ends by turns at the
// ends of the chains. So joining the first end to the second, the third to the fourth and so on closes the pieces.

// A chainEnd is the start of chain i, as 2i, or its finish, as 2i+1.
type chainEnd int

func (e chainEnd) other() chainEnd { return e ^ 1 }

type chains [][]orb.Point

func (c chains) point(e chainEnd) orb.Point {
	chain := c[e/2]
	return chain[int(e%2)*(len(chain)-1)]
}

// Cut returns the shells of the pieces of a polygon whose own shell has gaps, and its holes that have none. If the polygon
// goes round a pole, alongPole is called for the path from left to right that closes it. Position returns a number that
// grows along the seam, and may be nil if that is straight.
func Cut(polygon orb.Polygon, position func(orb.Point) float64, alongPole func() []orb.Point) (shells, holes []orb.Ring) {
	var all chains
	var left, right []chainEnd
	for _, ring := range polygon {
		pieces := Split(ring)
		gaps := len(pieces) - 1
		if gaps == 0 {
			holes = append(holes, ring)
			continue
		}
		pieces[0] = slices.Concat(pieces[gaps], pieces[0][1:])
		first := len(all)
		all = append(all, pieces[:gaps]...)
		for i := range gaps {
			leaves := chainEnd(2*(first+i) + 1)
			returns := chainEnd(2 * (first + (i+1)%gaps))
			if all.point(leaves).X() > all.point(returns).X() {
				leaves, returns = returns, leaves
			}
			left = append(left, leaves)
			right = append(right, returns)
		}
	}
	if len(left)%2 == 1 {
		left = append(left, chainEnd(2*len(all)))
		right = append(right, chainEnd(2*len(all)+1))
		all = append(all, alongPole())
	}
	joined := make([]chainEnd, 2*len(all))
	all.join(left, position, joined)
	all.join(right, position, joined)
	return all.trace(joined), holes
}

// join pairs the ends on one side of the seam, and notes each one's partner in joined.
func (c chains) join(side []chainEnd, position func(orb.Point) float64, joined []chainEnd) {
	if position == nil {
		position = c.axisOf(side)
	}
	slices.SortStableFunc(side, func(a, b chainEnd) int { return cmp.Compare(position(c.point(a)), position(c.point(b))) })
	for i := 0; i < len(side); i += 2 {
		joined[side[i]] = side[i+1]
		joined[side[i+1]] = side[i]
	}
}

// axisOf returns the coordinate that changes most along a straight side.
func (c chains) axisOf(side []chainEnd) func(orb.Point) float64 {
	box := c.point(side[0]).Bound()
	for _, e := range side {
		box = box.Extend(c.point(e))
	}
	if box.Right()-box.Left() > box.Top()-box.Bottom() { // as on some conic maps
		return orb.Point.X
	}
	return orb.Point.Y
}

// trace follows the chains and their joins, and returns the rings that they make.
func (c chains) trace(joined []chainEnd) []orb.Ring {
	var rings []orb.Ring
	used := make([]bool, len(c))
	for i := range c {
		var ring orb.Ring
		for e := chainEnd(2 * i); !used[e/2]; e = joined[e.other()] {
			used[e/2] = true
			ring = append(ring, c[e/2]...)
			if e%2 == 1 {
				slices.Reverse(ring[len(ring)-len(c[e/2]):])
			}
		}
		if len(ring) > 0 {
			rings = append(rings, slices.Compact(append(ring, ring[0])))
		}
	}
	return rings
}

// WithHoles gives each hole to the shell that holds it. A hole may touch another shell at a corner, so a point inside its
// first edge decides.
func WithHoles(shells, holes []orb.Ring) orb.MultiPolygon {
	pieces := make(orb.MultiPolygon, len(shells))
	for i, shell := range shells {
		pieces[i] = orb.Polygon{shell}
	}
	for _, hole := range holes {
		holds := func(shell orb.Ring) bool {
			return len(hole) > 1 && planar.RingContains(shell, hole[0].Bound().Extend(hole[1]).Center())
		}
		i := max(0, slices.IndexFunc(shells, holds))
		pieces[i] = append(pieces[i], hole)
	}
	return pieces
}
