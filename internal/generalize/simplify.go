package generalize

// Each arc is simplified as by Douglas and Peucker: a chord takes the place of a chain of edges, unless it strays too far,
// and the chain is then split at its farthest vertex.
//
// Whether chords cross is decided by vertices alone (Saalfeld). A chord and its chain make a closed curve, and the chord
// sweeps the points that this winds around, and those on itself. If no chain meets another between its ends, and no chord
// sweeps a vertex that is kept, then no chords cross, and nothing changes sides. So:
//
//   - An edge that crosses another, or touches it between vertices, stays as it is.
//   - A chord that sweeps a kept vertex is split too.
//   - A chord that sweeps other vertices watches them, and is split if one of them comes to be kept.
//   - No chord joins two nodes that are joined already, so a ring keeps three corners.
//
// To keep a vertex is always safe. So a chord is also split where very many vertices lie beside it, which bounds the time.

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// Simplified is the vertices that a layer keeps. It is safe for concurrent use.
type Simplified struct {
	Area float64 // between the rings as they were and as they are; a shared border counts once
	kept geom.PointSet
}

// Simplify finds the vertices to keep, so that no path strays further than the tolerance. It keeps those of which fixed
// is true, unless that is nil.
func (l *Layer) Simplify(tolerance float64, fixed func(geom.Point) bool) *Simplified {
	n := newNetwork(l)
	n.fixTangles()
	for vertex, p := range n.places {
		n.isNode[vertex] = n.isNode[vertex] || fixed != nil && fixed(p)
	}
	s := newSimplifier(n, tolerance)
	for arc := range n.numArcs() {
		first := n.starts[arc]
		for last := first + 1; last < n.starts[arc+1]; last++ {
			if n.isNode[n.numbers[last]] {
				s.propose(first, last, 0)
				first = last
			}
		}
	}
	s.settle()
	return s.result()
}

// Keep appends the indexes of the vertices that a path of the layer keeps. If a ring loses its first, the next that it
// keeps comes again at the end.
func (s *Simplified) Keep(indexes []int, path []orb.Point, dimension geom.Dimension) []int {
	first := len(indexes)
	whole := dimension == geom.Points || !isFinite(path)
	for i, p := range path {
		if whole || s.kept.Has(geom.PointOf(p)) {
			indexes = append(indexes, i)
		}
	}
	if len(indexes) > first && indexes[first] != 0 {
		indexes = append(indexes, indexes[first])
	}
	return indexes
}

// fixTangles makes nodes of the ends of each edge that meets another between vertices.
func (n *network) fixTangles() {
	arcs := make(orb.MultiLineString, n.numArcs())
	for i := range arcs {
		arcs[i] = geom.AsOrbPoints(n.points[n.starts[i]:n.starts[i+1]])
	}
	geom.ShapeOf(arcs).TangledEdges(n.cancelled, func(edge int) {
		n.isNode[n.numbers[edge]] = true
		n.isNode[n.numbers[edge+1]] = true
	})
}

// A chord joins two positions in an arc.
type chord struct {
	first, last int
	depth       int  // how many splits have led to it
	split       int  // the position at which to split it
	refused     bool // it is to be split, or has been
}

// A watch is an entry in the list of the chords that sweep a vertex.
type watch struct{ chord, next int32 }

// A bystander is a vertex near a chord, and not on its chain.
type bystander struct {
	at      geom.Point
	vertex  int32
	winding int32
}

type simplifier struct {
	*network
	tolerance float64
	tree      pointTree
	position  []int32 // of each vertex in the arcs; a node has several, and this is any of them
	kept      []bool

	chords     []chord // that have been accepted, and may have been refused since
	watches    []watch // the first is a dummy
	firstWatch []int32 // of each vertex, or 0
	pending    []chord
	bystanders []bystander
}

func newSimplifier(n *network, tolerance float64) *simplifier {
	s := &simplifier{network: n, tolerance: tolerance, tree: newPointTree(n.places, n.Workers), watches: []watch{{}}}
	s.kept = append(s.kept, n.isNode...)
	s.firstWatch = make([]int32, len(n.places))
	s.position = make([]int32, len(n.places))
	for i, vertex := range n.numbers {
		s.position[vertex] = int32(i)
	}
	return s
}

// propose adds the chord between two positions to those that are pending, unless it is an edge already.
func (s *simplifier) propose(first, last, depth int) {
	if last > first+1 {
		s.pending = append(s.pending, chord{first: first, last: last, depth: depth})
	} else {
		s.join(s.numbers[first], s.numbers[last])
	}
}

// settle accepts or splits each pending chord, and all that this leads to.
func (s *simplifier) settle() {
	for len(s.pending) > 0 && !s.cancelled() {
		c := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		if c.refused || !s.accept(&c) {
			s.split(c)
		}
	}
}

// split keeps a vertex of a chord's chain, and refuses the chords that sweep it.
func (s *simplifier) split(c chord) {
	vertex := s.numbers[c.split]
	s.kept[vertex] = true
	s.isNode[vertex] = s.numbers[c.first] == s.numbers[c.last] // the halves of a loop have the same ends
	for w := s.firstWatch[vertex]; w != 0; w = s.watches[w].next {
		if watcher := &s.chords[s.watches[w].chord]; !watcher.refused {
			watcher.refused = true
			s.pending = append(s.pending, *watcher)
		}
	}
	s.propose(c.first, c.split, c.depth+1)
	s.propose(c.split, c.last, c.depth+1)
}

// accept lets a chord take the place of its chain, if it may. Either way it chooses where to split it.
func (s *simplifier) accept(c *chord) bool {
	from, to := s.numbers[c.first], s.numbers[c.last]
	if deviation := s.chooseSplit(c); !(deviation <= s.tolerance) || from == to || !s.findSwept(c) {
		return false
	}
	for _, b := range s.bystanders {
		if s.kept[b.vertex] {
			return false
		}
	}
	if !s.join(from, to) {
		return false
	}
	for _, b := range s.bystanders {
		s.watches = append(s.watches, watch{chord: int32(len(s.chords)), next: s.firstWatch[b.vertex]})
		s.firstWatch[b.vertex] = int32(len(s.watches) - 1)
	}
	s.chords = append(s.chords, *c)
	return true
}

// maxDepth is the depth from which a chain is split in its middle half. The farthest vertex of a spiral or a zigzag is
// near an end every time, which would take quadratic time.
const maxDepth = 32

// chooseSplit sets where to split a chord, and returns how far its chain strays from it.
func (s *simplifier) chooseSplit(c *chord) (deviation float64) {
	scale := onMap
	if s.Ground != nil {
		scale = ground.Scale(s.Ground, geom.BoxAround(s.points[c.first:c.last+1]))
	}
	g := gaugeOf(s.segment(c.first, c.last), scale)
	c.split, deviation = g.farthest(s.points, c.first+1, c.last)
	if quarter := (c.last - c.first) / 4; c.depth >= maxDepth && quarter > 0 {
		c.split, _ = g.farthest(s.points, c.first+quarter, c.last-quarter)
	}
	return deviation
}

func (s *simplifier) segment(first, last int) geom.Segment {
	return geom.Segment{A: s.points[first], B: s.points[last]}
}

// reach returns a gauge of the segment between two positions, and a distance on the map within which their chain lies.
func (s *simplifier) reach(first, last int) (gauge, float64) {
	line := s.segment(first, last)
	g := gaugeOf(line, onMap)
	_, deviation := g.farthest(s.points, first+1, last)
	return g, deviation + slackOf(line, deviation)
}

// isCrowd reports whether so many bystanders are too many for a chain of so many edges.
func isCrowd(bystanders, edges int) bool { return bystanders > 16*edges+64 }

// findSwept leaves just the vertices that a chord sweeps in s.bystanders. It reports false if it meets a crowd.
func (s *simplifier) findSwept(c *chord) bool {
	line := s.segment(c.first, c.last)
	_, reach := s.reach(c.first, c.last)
	near := s.bystanders[:0]
	finished := s.tree.along(line, reach, func(vertex int32) bool {
		inChain := c.first < int(s.position[vertex]) && int(s.position[vertex]) < c.last
		if !inChain && vertex != s.numbers[c.first] && vertex != s.numbers[c.last] {
			near = append(near, bystander{at: s.places[vertex], vertex: vertex})
		}
		return !isCrowd(len(near), c.last-c.first)
	})
	s.bystanders = near[:0]
	if !finished || !s.wind(c.first, c.last, near) {
		return false
	}
	for _, b := range near {
		if b.winding != crossing(line, b.at) || line.Covers(b.at) {
			s.bystanders = append(s.bystanders, b)
		}
	}
	return true
}

// wind adds the crossings of a chain to the winding of each bystander, and reorders them. For one that is out of the
// chain's reach, its chord does as well. It reports false if it meets a crowd.
func (s *simplifier) wind(first, last int, bystanders []bystander) bool {
	if len(bystanders) == 0 {
		return true
	}
	g, reach := s.reach(first, last)
	near := 0
	for i, b := range bystanders {
		if last == first+1 || g.squared(b.at) > reach*reach {
			bystanders[i].winding += crossing(s.segment(first, last), b.at)
			continue
		}
		bystanders[near], bystanders[i] = b, bystanders[near]
		near++
	}
	middle := (first + last) / 2
	return !isCrowd(near, last-first) && s.wind(first, middle, bystanders[:near]) && s.wind(middle, last, bystanders[:near])
}

// crossing returns 1 if an edge rises across the ray from p toward +x, -1 if it falls across it, and otherwise 0.
func crossing(edge geom.Segment, p geom.Point) int32 {
	switch startsAbove, endsAbove := edge.A.Y > p.Y, edge.B.Y > p.Y; {
	case endsAbove && !startsAbove && geom.Orient(edge.A, edge.B, p) == geom.Left:
		return 1
	case startsAbove && !endsAbove && geom.Orient(edge.A, edge.B, p) == geom.Right:
		return -1
	}
	return 0
}

func (s *simplifier) result() *Simplified {
	count := 0
	for _, kept := range s.kept {
		if kept {
			count++
		}
	}
	result := &Simplified{kept: geom.NewPointSet(2 * count)} // most searches fail, and that is quicker with room to spare
	for vertex, kept := range s.kept {
		if kept {
			result.kept.Add(s.places[vertex])
		}
	}
	for _, c := range s.chords {
		if !c.refused {
			result.Area += s.areaMoved(c.first, s.segment(c.first, c.last), s.points[c.first:c.last+1])
		}
	}
	return result
}
