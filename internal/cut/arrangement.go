package cut

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/sweep"
)

// An arrangement is the general way to overlay areas, used where tracing two boundaries (trace.go) is not
// enough: for many shapes at once, for rings that cross themselves, and for a traced result that rounding
// has made invalid. It takes three steps:
//
//  1. Add paths, each to one of two operands. The paths of an operand must add up to closed curves, but
//     may cross in any way.
//  2. Node them (noding.go): split edges until no two cross.
//  3. Fill: a plane sweep gives each face a winding number for each operand, a rule picks faces by those
//     numbers, and the edges between picked faces and the others are linked into rings (outline.go).
//
// Only noding rounds. The sweep is exact on the noded coordinates, so any choice of faces is a valid area.

// arrangement holds the paths, and the buffers of each step.
type arrangement struct {
	points   []orb.Point
	ends     []int   // of each path in points
	operands []uint8 // of each path: 0 or 1

	// For dropping shared edges.
	table  []edgeSlot
	noEdge []bool // for each point, whether no edge is to start there

	// For noding.
	store  geom.Store
	shape  geom.Shape // the paths as lines, with an index of their edges
	splits []split    // those that the next round must make
	bent   []int      // the edges that the last round moved
	// onSplit, if set, is told of each point that an edge is sent through.
	onSplit func(geom.Point)

	// For filling.
	line     sweep.Line
	segments []geom.Segment
	labels   []label // one for each segment
}

// winding is how often each operand winds anticlockwise around a face.
type winding [2]int32

// positive is the fill rule that keeps what the first operand covers.
func positive(w winding) bool { return w[0] > 0 }

func (a *arrangement) reset() {
	a.points = a.points[:0]
	a.ends = a.ends[:0]
	a.operands = a.operands[:0]
}

func (a *arrangement) add(path []geom.Point, operand uint8) {
	a.points = appendPoints(a.points, path)
	a.ends = append(a.ends, len(a.points))
	a.operands = append(a.operands, operand)
}

// addShape adds the rings of a shape to the first operand.
func (a *arrangement) addShape(s *geom.Shape) {
	for _, ring := range s.Paths() {
		a.add(ring, 0)
	}
}

// addAll adds the paths of another arrangement.
func (a *arrangement) addAll(other *arrangement) {
	for _, end := range other.ends {
		a.ends = append(a.ends, len(a.points)+end)
	}
	a.points = append(a.points, other.points...)
	a.operands = append(a.operands, other.operands...)
}

func (a *arrangement) numEdges() int { return len(a.points) - len(a.ends) }

// addSimplified adds the rings of a shape to the second operand. They are unchanged within the window and
// simplified outside it, so a large neighbour costs only as much as its edges near the window.
func (a *arrangement) addSimplified(s *geom.Shape, window geom.Box) {
	var ring []geom.Point
	current := -1
	flush := func() {
		if len(ring) > 2 {
			a.add(append(ring, ring[0]), 1)
		}
		ring = ring[:0]
	}
	s.Sketch(window, func(number int, p geom.Point) {
		if number != current {
			flush()
			current = number
		}
		// The last vertex can go if the triangle that this cuts off is clear of the window.
		for n := len(ring); n > 1; n-- {
			triangle := p.Box().Union(ring[n-1].Box()).Union(ring[n-2].Box())
			if triangle.Intersects(window) {
				break
			}
			ring = ring[:n-1]
		}
		ring = append(ring, p)
	})
	flush()
}

// index rebuilds a.shape from the paths.
func (a *arrangement) index() {
	lines := make(orb.MultiLineString, len(a.ends))
	first := 0
	for i, end := range a.ends {
		lines[i] = a.points[first:end]
		first = end
	}
	a.store.Reset()
	a.store.Grow(lines)
	a.shape = geom.Shape{}
	if a.store.Add(lines) == nil {
		a.store.View(0, &a.shape)
	}
}

// label is what the sweep knows of a segment.
type label struct {
	right   winding    // of the face on its right, looking up
	since   geom.Point // where it began to bound the result, if it does
	bounds  direction  // how it bounds the result: forward is upward, with the result on its left
	operand uint8
}

// fill returns the faces of the noded arrangement that the rule keeps.
func (c *Cutter) fill(keep func(winding) bool) orb.Geometry {
	a := &c.arrangement
	a.segments = slices.Grow(a.segments[:0], a.numEdges())
	a.labels = slices.Grow(a.labels[:0], a.numEdges())
	for path, operand := range a.operands {
		if c.cancelled() {
			return nil
		}
		first, end := a.shape.Path(path)
		for i := first; i < end-1; i++ {
			if edge := a.shape.Edge(i); edge.A != edge.B {
				a.segments = append(a.segments, edge)
				a.labels = append(a.labels, label{operand: operand})
			}
		}
	}
	c.outline.reset()
	a.line.Cancelled = c.Cancelled
	a.line.Run(a.segments, func(e *sweep.Event) bool {
		for _, id := range e.Below {
			if l := &a.labels[id]; l.bounds != omitted {
				c.outline.add(l.since, nil, e.At, l.bounds)
				l.bounds = omitted
			}
		}
		a.labelAbove(e, keep)
		return !c.cancelled()
	})
	polygons, _ := c.polygons() // noded edges always link up, unless the work is cancelled
	return geom.Simplest(polygons)
}

// labelAbove labels the segments that go up from an event. It crosses them from left to right, keeping
// count of the winding numbers. A segment bounds the result if the rule keeps just one of its two faces.
func (a *arrangement) labelAbove(e *sweep.Event, keep func(winding) bool) {
	var w winding
	if e.Left >= 0 {
		w = a.labels[e.Left].right
	}
	inside := keep(w)
	for i, id := range e.Above {
		l := &a.labels[id]
		s := a.segments[id]
		if sweep.Rises(s) {
			w[l.operand]--
		} else {
			w[l.operand]++
		}
		l.right = w
		if keep(w) == inside {
			continue
		}
		if i+1 < len(e.Above) && collinear(s, a.segments[e.Above[i+1]]) {
			continue // there is no face between segments that coincide, so the last stands for all
		}
		l.since = e.At
		l.bounds = backward
		if inside {
			l.bounds = forward
		}
		inside = !inside
	}
}

func collinear(s, t geom.Segment) bool {
	return geom.Orient(s.A, s.B, t.A) == geom.Straight && geom.Orient(s.A, s.B, t.B) == geom.Straight
}
