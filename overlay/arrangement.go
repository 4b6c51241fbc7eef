package overlay

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/sweep"
)

// arrangement is paths of two operands that add up to closed curves, and may cross in any way. Once it
// is noded they no longer cross, and each face has a winding number for each operand. All of that is
// exact in the noded paths' own doubles, so any set of faces has a valid outline.
type arrangement struct {
	points   []orb.Point
	ends     []int // of each path in points
	operands []uint8

	store  geom.Store
	shape  geom.Shape // the paths as lines
	splits []split
	bent   []int

	line     sweep.Line
	segments []geom.Segment
	labels   []label
}

// winding is how often each operand winds anticlockwise around a face.
type winding [2]int32

func positive(w winding) bool { return w[0] > 0 }

func (a *arrangement) reset() {
	a.points, a.ends, a.operands = a.points[:0], a.ends[:0], a.operands[:0]
}

func (a *arrangement) add(path []geom.Point, operand uint8) {
	a.points = appendPoints(a.points, path)
	a.ends, a.operands = append(a.ends, len(a.points)), append(a.operands, operand)
}

// addShape adds to the first operand.
func (a *arrangement) addShape(s *geom.Shape) {
	for _, ring := range s.Paths() {
		a.add(ring, 0)
	}
}

// addSketch adds to the second operand rings that equal those of a shape within the window, and are as short as may be outside it.
func (a *arrangement) addSketch(s *geom.Shape, window geom.Box) {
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
		for n := len(ring); n > 1 && !p.Box().Union(ring[n-1].Box()).Union(ring[n-2].Box()).Intersects(window); n-- {
			ring = ring[:n-1]
		}
		ring = append(ring, p)
	})
	flush()
}

// index makes the shape of the paths.
func (a *arrangement) index() {
	lines, first := make(orb.MultiLineString, len(a.ends)), 0
	for i, end := range a.ends {
		lines[i], first = a.points[first:end], end
	}
	a.store.Reset()
	a.shape = geom.Shape{}
	if a.store.Add(lines) == nil {
		a.store.View(0, &a.shape)
	}
}

// label is what the sweep knows of a segment.
type label struct {
	right   winding
	since   geom.Point // where it began to bound the result, if it does
	bounds  direction  // forward is upward
	operand uint8
}

// fill returns the faces of the noded arrangement that the rule keeps.
func (c *Cutter) fill(keep func(winding) bool) orb.Geometry {
	a := &c.arrangement
	a.segments, a.labels = a.segments[:0], a.labels[:0]
	for path, operand := range a.operands {
		for i, end := a.shape.Path(path); i < end-1; i++ {
			if edge := a.shape.Edge(i); edge.A != edge.B {
				a.segments, a.labels = append(a.segments, edge), append(a.labels, label{operand: operand})
			}
		}
	}
	c.outline.reset()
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
	polygons, _ := c.outline.polygons()
	return single(polygons)
}

// labelAbove steps across the segments that leave an event. Of several that coincide, the last stands for all.
func (a *arrangement) labelAbove(e *sweep.Event, keep func(winding) bool) {
	var w winding
	if e.Left >= 0 {
		w = a.labels[e.Left].right
	}
	inside := keep(w)
	for i, id := range e.Above {
		l, s := &a.labels[id], a.segments[id]
		if sweep.Rises(s) {
			w[l.operand]--
		} else {
			w[l.operand]++
		}
		l.right = w
		if keep(w) == inside || i+1 < len(e.Above) && collinear(s, a.segments[e.Above[i+1]]) {
			continue
		}
		if l.since, l.bounds = e.At, backward; inside {
			l.bounds = forward
		}
		inside = !inside
	}
}

func collinear(s, t geom.Segment) bool {
	return geom.Orient(s.A, s.B, t.A) == geom.Straight && geom.Orient(s.A, s.B, t.B) == geom.Straight
}
