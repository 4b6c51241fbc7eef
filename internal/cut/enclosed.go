package cut

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cancellable"
	"github.com/polyq/polyq/internal/geom"
)

// Curves that cross but never touch need no arrangement. The winding number beside such a curve changes only
// where it is crossed, and then by one. So a walk along the curve knows that number everywhere, and takes the
// stretches that have 0 on their right, and so 1 on their left. As in tracing (trace.go), that outline is exact
// but for its crossings.

const (
	enclosedBudget = 16 // see unionBudget
	maxWalked      = 4  // curves; the walk along each begins with a pass over all the others
)

// crossing is a place where an edge is crossed by another.
type crossing struct {
	at     geom.Point
	edge   int32
	change int32 // of the winding number, for a walk along the edge
}

// Enclosed returns the area that closed curves wind around more often anticlockwise than clockwise. They must be
// finite, and may cross in any way. If mayGiveUp is set, it returns false where they cross so often that the work
// would not be in proportion to their vertices.
func (c *Cutter) Enclosed(curves [][]geom.Point, mayGiveUp bool) (orb.Geometry, bool) {
	a := &c.arrangement
	a.reset()
	for _, curve := range curves {
		if len(curve) > 3 { // a shorter one encloses nothing
			a.add(curve, 0)
		}
	}
	budget := int64(noLimit)
	if mayGiveUp {
		budget = enclosedBudget
	}
	if len(curves) <= maxWalked {
		a.index()
		touch, finished := c.findCrossings(budget)
		if finished {
			return c.walkCurves(), true
		}
		if !touch {
			return nil, false
		}
	}
	if !c.node(budget) {
		return nil, false
	}
	return c.fill(positive), true
}

// findCrossings lists the crossings of the arrangement's curves, in order along them. It does not finish if
// curves touch, if the budget is spent, or if the work is cancelled.
func (c *Cutter) findCrossings(budget int64) (touch, finished bool) {
	a := &c.arrangement
	for _, curve := range a.shape.Paths() {
		if len(curve) < 4 {
			return true, false
		}
	}
	c.crossings = c.crossings[:0]
	testsLeft := budget*int64(len(a.points)) + baseBudget
	var contact geom.Contact
	finished = a.shape.OwnEdgePairs(func(i, j int) bool {
		testsLeft--
		e, f := a.shape.Edge(i), a.shape.Edge(j)
		if !e.Meet(f, &contact) {
			return testsLeft > 0 && !c.cancelled()
		}
		if !contact.Crosses {
			touch = contact.N > 1 || !a.closesCurve(i, j)
			return !touch
		}
		testsLeft -= crossingCost
		at := e.Crossing(f)
		change := int32(geom.Orient(f.A, f.B, e.B)) // the number is higher on the left of an edge
		c.crossings = append(c.crossings, crossing{at, int32(i), change}, crossing{at, int32(j), -change})
		return testsLeft > 0 && !c.cancelled()
	})
	// Rounding keeps the order of crossings. Those that it makes equal have no stretch between them.
	return touch, finished && cancellable.Sort(c.Cancelled, c.crossings, func(p, q crossing) int {
		if p.edge != q.edge {
			return cmp.Compare(p.edge, q.edge)
		}
		return compareAlong(a.shape.Edge(int(p.edge)), p.at, q.at)
	})
}

// closesCurve reports whether two edges are the first and the last of one path.
func (a *arrangement) closesCurve(i, j int) bool {
	for first, curve := range a.shape.Paths() {
		if i == first {
			return j == first+len(curve)-2
		}
	}
	return false
}

// walkCurves returns the area of positive winding, once findCrossings has finished.
func (c *Cutter) walkCurves() orb.Geometry {
	shape := &c.arrangement.shape
	vertices := shape.Vertices()
	c.outline.reset()
	c.outline.points = slices.Grow(c.outline.points, len(vertices)+len(c.crossings))
	rest := c.crossings
	for first, curve := range shape.Paths() {
		last := first + len(curve) - 1
		own, _ := slices.BinarySearchFunc(rest, last, func(x crossing, edge int) int { return int(x.edge) - edge })
		right := windingAtStart(shape, first, curve, rest[:own])
		from := curve[0]
		next := first + 1 // the first vertex after from
		for _, x := range rest[:own] {
			if right == 0 {
				c.outline.add(from, vertices[next:x.edge+1], x.at, forward)
			}
			right += x.change
			from = x.at
			next = int(x.edge) + 1
		}
		if right == 0 {
			c.outline.add(from, vertices[next:last], vertices[last], forward)
		}
		rest = rest[own:]
	}
	if polygons, ok := c.polygons(); ok && (len(c.crossings) == 0 || c.Valid(polygons)) {
		return geom.Simplest(polygons)
	}
	return c.arrangeOutline()
}

// windingAtStart returns the winding number on the right of a curve's first vertex, which has the index first in
// the shape. It works back from the lowest vertex, below which the curve itself winds around nothing.
func windingAtStart(shape *geom.Shape, first int, curve []geom.Point, crossings []crossing) (right int32) {
	lowest := 0
	for i, p := range curve {
		if p.Y <= curve[lowest].Y && p.Compare(curve[lowest]) < 0 {
			lowest = i
		}
	}
	before := curve[len(curve)-2]
	if lowest > 0 {
		before = curve[lowest-1]
	}
	if geom.Orient(before, curve[lowest], curve[lowest+1]) == geom.Right {
		right = -1
	}
	for start, other := range shape.Paths() {
		if start != first {
			right += windingAround(other, curve[lowest])
		}
	}
	for _, x := range crossings {
		if int(x.edge) >= first+lowest {
			break
		}
		right -= x.change
	}
	return right
}

// windingAround returns how often a closed curve winds anticlockwise around a point that is not on it.
func windingAround(curve []geom.Point, p geom.Point) (number int32) {
	for i, to := range curve[1:] {
		from := curve[i]
		switch {
		case from.Y <= p.Y && p.Y < to.Y && geom.Orient(from, to, p) == geom.Left:
			number++
		case to.Y <= p.Y && p.Y < from.Y && geom.Orient(from, to, p) == geom.Right:
			number--
		}
	}
	return number
}
