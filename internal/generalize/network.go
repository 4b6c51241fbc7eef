// Package generalize simplifies and rounds all the lines and rings of a layer at once, so that they keep their places
// among each other.
//
// Both jobs work on a network. Its nodes are the vertices where paths end, meet, part or turn back. Its arcs are the runs of
// edges from one node to the next, each just once, however many paths follow it. What is decided for an arc therefore holds
// for all its paths, and a shared border stays shared.
package generalize

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// A Layer is the paths to work on. The zero value has none.
type Layer struct {
	// Ground, if set, measures the tolerance and the area that is moved, which are then in metres.
	Ground ground.Surface
	// Cancelled, if set, is polled. Once it returns true, results must be discarded.
	Cancelled func() bool
	// Workers is how many goroutines may be used, if more than one. The result does not depend on it.
	Workers int

	paths    []path
	vertices int
}

type path struct {
	points []geom.Point
	isRing bool
}

// Add adds a ring, a line or some points, by their dimension, and keeps the slice. What is not finite is left out.
func (l *Layer) Add(points []orb.Point, dimension geom.Dimension) {
	switch {
	case dimension == geom.Points && len(points) > 1:
		for i := range points {
			l.Add(points[i:i+1], dimension)
		}
	case isFinite(points):
		l.paths = append(l.paths, path{geom.AsPoints(points), isRing(points, dimension)})
		l.vertices += len(points)
	}
}

// isFinite reports whether there are points, and all are finite.
func isFinite(points []orb.Point) bool { return geom.BoxAround(geom.AsPoints(points)).Finite() }

// isRing reports whether a path is a ring. One that is open or too short counts as a line.
func isRing(points []orb.Point, dimension geom.Dimension) bool {
	return dimension == geom.Areas && len(points) > 3 && points[0] == points[len(points)-1]
}

func (l *Layer) cancelled() bool { return l.Cancelled != nil && l.Cancelled() }

// network is the nodes and arcs of a layer. A vertex is a distinct point, and goes by its number.
type network struct {
	*Layer
	places []geom.Point // of each vertex
	isNode []bool
	onRing []bool

	// The arcs, end to end. A lone point is an arc of two equal vertices.
	numbers []int32
	points  []geom.Point
	starts  []int // of each arc, and then the end of the last

	joined map[[2]int32]bool // the pairs of nodes that one edge joins, the lower first
}

func newNetwork(l *Layer) *network {
	distinct := geom.NewPointSet(l.vertices)
	all := make([]int32, 0, l.vertices)
	walks := make([][]int32, len(l.paths)) // the vertices of each path, with no repeats in a row
	for i, p := range l.paths {
		if l.cancelled() {
			return newNetwork(new(Layer))
		}
		first := len(all)
		for _, point := range p.points {
			all = append(all, distinct.Add(point))
		}
		walks[i] = slices.Compact(all[first:])
	}
	count := len(distinct.Points)
	n := &network{Layer: l, places: distinct.Points, isNode: make([]bool, count), onRing: make([]bool, count)}
	n.findNodes(walks)
	n.findArcs(walks)
	return n
}

// findNodes marks the ends of lines, and each vertex that does not always come between the same two others.
func (n *network) findNodes(walks [][]int32) {
	neighbours := make([][2]int32, len(n.places)) // zero until the vertex is passed
	pass := func(before, vertex, after int32) {
		pair := pairOf(before, after)
		if before == after || neighbours[vertex] != pair && neighbours[vertex] != [2]int32{} {
			n.isNode[vertex] = true
		}
		neighbours[vertex] = pair
	}
	for i, walk := range walks {
		last := len(walk) - 1
		for k := 1; k < last; k++ {
			pass(walk[k-1], walk[k], walk[k+1])
		}
		if !n.paths[i].isRing || last == 0 {
			n.isNode[walk[0]] = true
			n.isNode[walk[last]] = true
			continue
		}
		pass(walk[last-1], walk[0], walk[1])
		for _, vertex := range walk {
			n.onRing[vertex] = true
		}
	}
}

func pairOf(a, b int32) [2]int32 { return [2]int32{min(a, b), max(a, b)} }

// findArcs cuts the paths at their nodes, and keeps the first copy of each arc.
func (n *network) findArcs(walks [][]int32) {
	n.joined = map[[2]int32]bool{}
	n.starts = []int{0}
	n.numbers = make([]int32, 0, len(n.places)+len(n.places)/4)
	passed := make([]bool, len(n.places))
	add := func(arc ...int32) {
		if len(arc) == 2 && !n.join(arc[0], arc[1]) || len(arc) > 2 && passed[arc[1]] {
			return
		}
		passed[arc[1]] = true
		passed[arc[len(arc)-2]] = true
		n.numbers = append(n.numbers, arc...)
		n.starts = append(n.starts, len(n.numbers))
	}
	var turned []int32
	for _, walk := range walks {
		if len(walk) == 1 {
			add(walk[0], walk[0])
		}
		if !n.isNode[walk[0]] { // so it is a ring
			start := n.firstNode(walk)
			turned = append(append(turned[:0], walk[start:]...), walk[1:start+1]...)
			walk = turned
		}
		first := 0
		for k := 1; k < len(walk); k++ {
			if n.isNode[walk[k]] {
				add(walk[first : k+1]...)
				first = k
			}
		}
	}
	n.points = make([]geom.Point, len(n.numbers))
	for i, vertex := range n.numbers {
		n.points[i] = n.places[vertex]
	}
}

// join notes that an edge joins two vertices. It reports false if another does already, as can be so only of nodes.
func (n *network) join(a, b int32) bool {
	if !n.isNode[a] || !n.isNode[b] {
		return true
	}
	before := len(n.joined)
	n.joined[pairOf(a, b)] = true
	return len(n.joined) > before
}

// firstNode returns where a ring has its first node. If it has none, its lowest vertex becomes one, since that is a corner.
func (n *network) firstNode(ring []int32) int {
	lowest := 0
	for k, vertex := range ring {
		if n.isNode[vertex] {
			return k
		}
		if n.places[vertex].Compare(n.places[ring[lowest]]) < 0 {
			lowest = k
		}
	}
	n.isNode[ring[lowest]] = true
	return lowest
}

func (n *network) numArcs() int { return len(n.starts) - 1 }

// isOnRing reports whether both ends of the edge at a position of the arcs are on rings.
func (n *network) isOnRing(edge int) bool {
	return n.onRing[n.numbers[edge]] && n.onRing[n.numbers[edge+1]]
}

// areaMoved returns the area between a straight line and a chain, one of which takes the place of the other. That is 0
// unless the edge at a position of the arcs is on a ring.
func (n *network) areaMoved(edge int, line geom.Segment, chain []geom.Point) float64 {
	if !n.isOnRing(edge) {
		return 0
	}
	r := rulerOf(line)
	area := 0.0
	from, before := r.measure(chain[0])
	for _, p := range chain[1:] {
		to, after := r.measure(p)
		height := math.Abs(before+after) / 2
		if before*after < 0 { // two triangles, one on each side
			height = (before*before + after*after) / math.Abs(before-after) / 2
		}
		area += (to - from) * height
		from, before = to, after
	}
	return math.Abs(area) * ground.AreaScale(n.Ground, line.Box().Centre())
}
