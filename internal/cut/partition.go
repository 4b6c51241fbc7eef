package cut

// A partition cuts shapes by each other, all in one arrangement, so that every crossing is rounded once. The sweep
// labels each face with the set of shapes that cover it, where fill has a winding number: to cross an edge of a
// shape takes that shape into the set, or out of it. An edge between two sets bounds the pieces of both.
//
// The polygons of a collection may overlap, so each is taken in and out by itself. A face belongs to the piece of the
// set that has the collection's first polygon in place of them all.

import (
	"encoding/binary"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/sweep"
)

// Partition calls visit, in no set order, with each piece of ground that the same polygonal shapes cover, and with
// the rising positions of those shapes. The pieces do not overlap, and together they are the union.
func (c *Cutter) Partition(shapes []*geom.Shape, visit func(covering []int, piece orb.Geometry)) {
	distinct, copies := withoutCopies(shapes)
	c.partitionDistinct(distinct, func(covering []int, piece orb.Geometry) {
		var positions []int
		for _, i := range covering {
			positions = append(positions, copies[i]...)
		}
		slices.Sort(positions)
		visit(positions, piece)
	})
}

// withoutCopies returns each different shape once, and the positions at which it stands. Noding would test every edge
// against all of its copies.
func withoutCopies(shapes []*geom.Shape) (distinct []*geom.Shape, positions [][]int) {
	lastWithBox := map[geom.Box]int{}
	for position, s := range shapes {
		i, known := lastWithBox[s.Box()]
		if !known || isCollection(s) || isCollection(distinct[i]) || !slices.Equal(s.Vertices(), distinct[i].Vertices()) {
			i = len(distinct)
			lastWithBox[s.Box()] = i
			distinct = append(distinct, s)
			positions = append(positions, nil)
		}
		positions[i] = append(positions[i], position)
	}
	return distinct, positions
}

func (c *Cutter) partitionDistinct(shapes []*geom.Shape, visit func(covering []int, piece orb.Geometry)) {
	if len(shapes) == 1 && !isCollection(shapes[0]) {
		visit([]int{0}, polygonsOf(shapes[0]))
		return
	}
	a := &c.arrangement
	a.reset()
	var ownerOfPath []int
	var positions, firsts []int // for each owner: of its shape, and that shape's first owner
	for position := range shapes {
		first := len(firsts)
		for _, s := range membersOf(shapes[position : position+1]) {
			if s.Dimension() == geom.Areas {
				a.addShape(s)
				ownerOfPath = append(ownerOfPath, slices.Repeat([]int{len(firsts)}, s.NumPaths())...)
				positions = append(positions, position)
				firsts = append(firsts, first)
			}
		}
	}
	if !c.node(noLimit) {
		return
	}
	p := newPartition(&a.shape, ownerOfPath)
	p.firsts = firsts
	large := len(p.segments) > taskVertices // then each step frees its buffers, to make room for the next
	if large {
		*a = arrangement{}
	}
	a.line.Cancelled = c.Cancelled
	a.line.Run(p.segments, func(e *sweep.Event) bool {
		p.events = append(p.events, e.At)
		p.endBorders(e)
		p.startBorders(e)
		return !c.cancelled()
	})
	events, sides, sets := p.events, p.sides, p.sets // the rest of p is garbage from here on
	if large {
		*a = arrangement{}
	}
	for _, set := range sets[1:] {
		c.outline.reset()
		for i := set.lastSide; i > 0; i = sides[i].previous {
			c.outline.add(events[sides[i].from], nil, events[sides[i].to], forward)
		}
		if polygons, _ := c.polygons(); len(polygons) > 0 { // noded edges always link up, unless the work is cancelled
			visit(lookUp(set.members, positions), geom.Simplest(polygons))
		}
	}
}

// partition is the state of the sweep.
type partition struct {
	segments []geom.Segment
	borders  []border     // one for each segment
	firsts   []int        // for each owner, the first of its shape
	events   []geom.Point // where the sweep has stopped; the last is where it is now
	sides    []side       // of all sets; the first is a dummy
	sets     []coverSet
	setByKey map[string]int32
	members  []int // a buffer for toggled
	key      []byte
}

// coverSet is some shapes, and the edges around the faces that just those cover, which lie on their left.
type coverSet struct {
	members  []int
	piece    int32 // the set that gets the edges: this one, unless it has a later polygon of a collection
	lastSide int32 // the head of the list of its edges, or 0
}

// side is an edge of a set's faces. Those of a set are a linked list, which takes far less memory than a slice for each.
type side struct {
	from, to int32 // events
	previous int32 // in the list, or 0
}

// border is what the sweep knows of a segment.
type border struct {
	owner       int32
	left, right int32 // the sets on either side, looking up; they are equal if it bounds nothing
	since       int32 // the last event on it
}

func newPartition(noded *geom.Shape, ownerOfPath []int) *partition {
	p := &partition{sets: []coverSet{{}}, setByKey: map[string]int32{"": 0}} // set 0 is the empty one
	vertices := len(noded.Vertices())
	p.segments = make([]geom.Segment, 0, vertices)
	p.borders = make([]border, 0, vertices)
	p.events = make([]geom.Point, 0, vertices)
	p.sides = make([]side, 1, 1+2*vertices)
	for path, owner := range ownerOfPath {
		first, end := noded.Path(path)
		for i := first; i < end-1; i++ {
			if edge := noded.Edge(i); edge.A != edge.B {
				p.segments = append(p.segments, edge)
				p.borders = append(p.borders, border{owner: int32(owner)})
			}
		}
	}
	return p
}

// endBorders gives the stretches that end at an event to the sets on their two sides.
func (p *partition) endBorders(e *sweep.Event) {
	for _, id := range e.Below {
		b := &p.borders[id]
		left, right := p.sets[b.left].piece, p.sets[b.right].piece
		if left == right {
			continue
		}
		p.addEdge(left, b.since, p.now())
		p.addEdge(right, p.now(), b.since)
	}
}

// now returns the number of the current event.
func (p *partition) now() int32 { return int32(len(p.events) - 1) }

// addEdge gives a set the edge between two events.
func (p *partition) addEdge(set, from, to int32) {
	if set != 0 {
		p.sides = append(p.sides, side{from, to, p.sets[set].lastSide})
		p.sets[set].lastSide = int32(len(p.sides) - 1)
	}
}

// startBorders labels the segments that go up from an event, from left to right. There is no face between
// segments that coincide, so they are crossed at once, and the first stands for all.
func (p *partition) startBorders(e *sweep.Event) {
	var left int32
	if e.Left >= 0 {
		left = p.borders[e.Left].right
	}
	for above := e.Above; len(above) > 0; {
		n := 1
		for n < len(above) && collinear(p.segments[above[0]], p.segments[above[n]]) {
			n++
		}
		right := p.toggled(left, above[:n])
		for _, id := range above[:n] {
			p.borders[id] = border{owner: p.borders[id].owner, left: left, right: right, since: p.now()}
			left = right
		}
		above = above[n:]
	}
}

// toggled returns the set that lies across some segments from another.
func (p *partition) toggled(set int32, segments []int) int32 {
	p.members = append(p.members[:0], p.sets[set].members...)
	for _, id := range segments {
		p.members = append(p.members, int(p.borders[id].owner))
	}
	slices.Sort(p.members)
	members := p.members[:0] // those that occur an odd number of times
	for _, member := range p.members {
		if last := len(members) - 1; last >= 0 && members[last] == member {
			members = members[:last]
		} else {
			members = append(members, member)
		}
	}
	return p.setOf(members)
}

// setOf returns the number of the set of some rising owners.
func (p *partition) setOf(members []int) int32 {
	p.key = p.key[:0]
	for _, member := range members {
		p.key = binary.AppendUvarint(p.key, uint64(member))
	}
	number, known := p.setByKey[string(p.key)]
	if !known {
		number = int32(len(p.sets))
		p.setByKey[string(p.key)] = number
		p.sets = append(p.sets, coverSet{members: slices.Clone(members), piece: number})
		piece := p.setOf(slices.Compact(lookUp(members, p.firsts)))
		p.sets[number].piece = piece
	}
	return number
}

// lookUp returns the entry of a table for each index.
func lookUp(indexes, table []int) []int {
	entries := make([]int, len(indexes))
	for i, index := range indexes {
		entries[i] = table[index]
	}
	return entries
}
