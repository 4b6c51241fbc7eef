package cut

// A subdivision is a partition (partition.go) that also tells the faces apart, and knows which lie side by side. The sweep
// starts a new face to the right of each border that goes up from an event. Faces that prove to be one are merged.

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/sweep"
	"github.com/polyq/polyq/internal/unionfind"
)

// A Subdivision is the faces into which polygonal shapes cut the plane. Face 0 lies around them all.
type Subdivision struct {
	Covers  [][]int // for each face, the rising positions of the shapes that cover it
	Borders []Border
}

// A Border is an edge between two faces. Borders meet only at their ends.
type Border struct {
	geom.Segment
	Left, Right int
}

// Reversed returns the same border, the other way.
func (b Border) Reversed() Border { return Border{geom.Segment{A: b.B, B: b.A}, b.Right, b.Left} }

// Subdivide returns the subdivision of some polygonal shapes, none of which is a collection.
func (c *Cutter) Subdivide(shapes []*geom.Shape) (s Subdivision) {
	a := &c.arrangement
	a.reset()
	a.points = slices.Grow(a.points, countVertices(shapes))
	var ownerOfPath []int
	for position, shape := range shapes {
		a.addShape(shape)
		ownerOfPath = append(ownerOfPath, slices.Repeat([]int{position}, shape.NumPaths())...)
	}
	if !c.node(noLimit) {
		return s
	}
	p := newPartition(&a.shape, ownerOfPath)
	p.firsts = unionfind.New(len(shapes)) // each is its own first

	same := unionfind.New(1)
	setOfFace := []int32{0}
	sides := make([]struct{ left, right int }, len(p.segments))
	s.Borders = make([]Border, 0, len(p.segments))
	a.line.Cancelled = c.Cancelled
	a.line.Run(p.segments, func(e *sweep.Event) bool {
		p.events = append(p.events, e.At)
		face := 0
		if e.Left >= 0 {
			face = sides[e.Left].right
		}
		rightmost := face
		for _, id := range e.Below {
			rightmost = sides[id].right
			if b := p.borders[id]; b.left != b.right {
				s.Borders = append(s.Borders, Border{geom.Segment{A: p.events[b.since], B: e.At}, sides[id].left, rightmost})
			}
		}
		p.startBorders(e)
		for _, id := range e.Above {
			sides[id].left = face
			if b := p.borders[id]; b.left != b.right {
				face = len(same)
				same = append(same, face)
				setOfFace = append(setOfFace, b.right)
			}
			sides[id].right = face
		}
		same.Merge(face, rightmost)
		return !c.cancelled()
	})

	numbers := make([]int, len(same))
	for face := range same {
		if least := same.Least(face); least < face {
			numbers[face] = numbers[least]
		} else {
			numbers[face] = len(s.Covers)
			s.Covers = append(s.Covers, p.sets[setOfFace[face]].members)
		}
	}
	for i := range s.Borders {
		b := &s.Borders[i]
		b.Left, b.Right = numbers[b.Left], numbers[b.Right]
	}
	return s
}

// Bounded returns the area that lies on the left of some borders, which must be all those around some faces.
func (c *Cutter) Bounded(borders []Border) orb.MultiPolygon {
	c.outline.reset()
	for _, b := range borders {
		c.outline.add(b.A, nil, b.B, forward)
	}
	polygons, _ := c.polygons() // borders always link up, unless the work is cancelled
	return polygons
}
