package cut

// A noded arrangement is a planar graph, and its faces are found by walking around them. Each edge is two half-edges,
// one each way. A walk that always takes the sharpest turn to the left keeps one face on its left, and comes back to
// its start: that is a cycle. Whenever the walk passes a vertex again, the loop since then is cut off as a ring, so no
// ring touches itself. An edge with the same face on both sides, a dangle or a cut edge, is left as a loop of two
// half-edges, and is dropped.
//
// A cycle has at most one anticlockwise ring, the shell of its face, and its other rings are holes in that face. A cycle
// with no shell runs around the outside of a connected part of the graph. Its rings are holes in the face that holds that part.
//
// Faces are ordered by their lowest vertex, and those of one vertex from right to left. A shell starts at that vertex,
// so the face across its first edge always comes earlier. One pass therefore gives every face its winding number.

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cancellable"
	"github.com/polyq/polyq/internal/geom"
)

// A face is an area that edges enclose, and that none divides.
type face struct {
	polygon orb.Polygon
	winding int32 // of the first operand around it
}

// graph is the vertices and half-edges of an arrangement. The twin of half-edge h is h^1.
type graph struct {
	vertices []geom.Point
	halves   []halfEdge
}

type halfEdge struct {
	from  int32 // a vertex
	next  int32 // in its cycle
	cycle int32 // from 1; 0 until it is walked, and repeated if another half-edge stands for it
	winds int32 // the winding number on its left, less that on its right
}

const repeated = -1

// loop is a ring that has been cut off a cycle. It starts at its lowest vertex.
type loop struct {
	ring    orb.Ring
	first   int32 // its first half-edge
	isShell bool
}

// addLine adds a path that may turn back on itself. Noding does not test an edge against the next, so the path is broken
// where those overlap.
func (a *arrangement) addLine(path []geom.Point, operand uint8) {
	var contact geom.Contact
	first := 0
	for i := 1; i < len(path)-1; i++ {
		before, after := geom.Segment{A: path[i-1], B: path[i]}, geom.Segment{A: path[i], B: path[i+1]}
		if before.A == before.B || before.Meet(after, &contact) && contact.N == 2 {
			a.add(path[first:i+1], operand)
			first = i
		}
	}
	if len(path) > 1 {
		a.add(path[first:], operand)
	}
}

// faces nodes the arrangement, and returns its bounded faces.
func (c *Cutter) faces() []face {
	a := &c.arrangement
	if !c.node(noLimit) {
		return nil
	}
	if len(a.splits) > 0 {
		c.applySplits() // where edges only touch, which bends none
	}
	if c.cancelled() {
		return nil
	}
	g := newGraph(&a.shape, a.operands)
	g.link()
	loops, cycles := g.walk(c.cancelled)
	if c.cancelled() || !cancellable.Sort(c.Cancelled, loops, compareLoops) {
		return nil
	}
	return g.assemble(loops, cycles)
}

// newGraph numbers the distinct vertices of some paths, and makes the half-edges between them.
func newGraph(paths *geom.Shape, operands []uint8) *graph {
	n := len(paths.Vertices())
	g := &graph{vertices: make([]geom.Point, 0, n), halves: make([]halfEdge, 0, 2*n)}
	tableBits := bits.Len(uint(n + n/2))
	table := make([]int32, 1<<tableBits) // 1 + a vertex, by linear probing; a map takes several times as long
	number := func(p geom.Point) int32 {
		slot := geom.Point{X: p.X + 0, Y: p.Y + 0}.Hash() >> (64 - tableBits) // the sums turn -0 into 0
		for table[slot] != 0 && g.vertices[table[slot]-1] != p {
			slot = (slot + 1) & (1<<tableBits - 1)
		}
		if table[slot] == 0 {
			g.vertices = append(g.vertices, p)
			table[slot] = int32(len(g.vertices))
		}
		return table[slot] - 1
	}
	for path, operand := range operands {
		first, end := paths.Path(path)
		winds := 1 - int32(operand)
		from := number(paths.Vertices()[first])
		for _, p := range paths.Vertices()[first+1 : end] {
			if to := number(p); to != from {
				g.halves = append(g.halves, halfEdge{from: from, winds: winds}, halfEdge{from: to, winds: -winds})
				from = to
			}
		}
	}
	return g
}

// to returns the vertex at which a half-edge ends.
func (g *graph) to(h int32) int32 { return g.halves[h^1].from }

// link gives each half-edge its next. The half-edges that leave each vertex are first chained together through that field.
func (g *graph) link() {
	heads := slices.Repeat([]int32{-1}, len(g.vertices))
	for h := len(g.halves) - 1; h >= 0; h-- {
		half := &g.halves[h]
		half.next, heads[half.from] = heads[half.from], int32(h)
	}
	var leaving []int32
	for vertex, head := range heads {
		leaving = leaving[:0]
		for h := head; h >= 0; h = g.halves[h].next {
			leaving = append(leaving, h)
		}
		leaving = g.clockwise(g.vertices[vertex], leaving)
		for i, h := range leaving {
			g.halves[h].next = leaving[(i+1)%len(leaving)] // for now, the next of its twin
		}
	}
	for h := 0; h < len(g.halves); h += 2 {
		g.halves[h].next, g.halves[h+1].next = g.halves[h+1].next, g.halves[h].next
	}
}

// clockwise sorts the half-edges that leave a point, in place. Of those that coincide it keeps the first, which then
// stands for all, at either end.
func (g *graph) clockwise(centre geom.Point, leaving []int32) []int32 {
	if len(leaving) > 2 {
		slices.SortFunc(leaving, func(h, k int32) int {
			if g.to(h) == g.to(k) {
				return cmp.Compare(h, k)
			}
			return compareClockwise(centre, g.vertices[g.to(h)], g.vertices[g.to(k)])
		})
	}
	kept := leaving[:0]
	for _, h := range leaving {
		if last := len(kept) - 1; last >= 0 && g.to(kept[last]) == g.to(h) {
			g.halves[kept[last]].winds += g.halves[h].winds
			g.halves[h].cycle = repeated
		} else {
			kept = append(kept, h)
		}
	}
	return kept
}

// walk follows every cycle, and returns their rings and their number.
func (g *graph) walk(cancelled func() bool) (loops []loop, cycles int32) {
	var steps []int32                         // the half-edges that have been followed, and are in no loop yet
	depths := make([]int32, len(g.vertices))  // 1 + the index of the step that leaves each vertex, or 0
	room := make(orb.Ring, len(g.halves)*4/3) // a ring has three half-edges or more, and one point more than that
	for start := range g.halves {
		if g.halves[start].cycle != 0 || cancelled() {
			continue
		}
		cycles++
		for h := int32(start); g.halves[h].cycle == 0; h = g.halves[h].next {
			g.halves[h].cycle = cycles
			steps = append(steps, h)
			depths[g.halves[h].from] = int32(len(steps))
			depth := depths[g.to(h)]
			if depth == 0 {
				continue
			}
			around := steps[depth-1:]
			steps = steps[:depth-1]
			for _, step := range around {
				depths[g.halves[step].from] = 0
			}
			if size := len(around) + 1; size > 3 {
				loops = append(loops, g.loopOf(around, room[:0:size]))
				room = room[size:]
			}
		}
	}
	return loops, cycles
}

// loopOf appends the vertices of a closed walk to an empty ring, and returns its loop.
func (g *graph) loopOf(around []int32, ring orb.Ring) loop {
	start := func(h int32) geom.Point { return g.vertices[g.halves[h].from] }
	lowest := 0
	for i, h := range around {
		if start(h).Compare(start(around[lowest])) < 0 {
			lowest = i
		}
	}
	for _, part := range [2][]int32{around[lowest:], around[:lowest+1]} {
		for _, h := range part {
			ring = append(ring, start(h).Orb())
		}
	}
	points := geom.AsPoints(ring)
	turn := geom.Orient(points[len(points)-2], points[0], points[1]) // a ring turns at its lowest vertex as it does on the whole
	return loop{ring: ring, first: around[lowest], isShell: turn == geom.Left}
}

// compareLoops orders loops by their lowest vertex, and then anticlockwise by their first edge.
func compareLoops(a, b loop) int {
	p, q := geom.AsPoints(a.ring), geom.AsPoints(b.ring)
	if p[0] != q[0] {
		return p[0].Compare(q[0])
	}
	return compareClockwise(p[0], q[1], p[1])
}

// assemble makes the faces of some sorted loops.
func (g *graph) assemble(loops []loop, cycles int32) []face {
	const outside, unknown = -1, -2
	faceOf := slices.Repeat([]int{unknown}, int(cycles)+1) // for each cycle
	var shells []orb.Ring
	var firsts []int32
	for _, l := range loops {
		if l.isShell {
			faceOf[g.halves[l.first].cycle] = len(shells)
			shells = append(shells, l.ring)
			firsts = append(firsts, l.first)
		}
	}
	parents := sync.OnceValue(func() []int { return geom.Nest(shells) }) // a connected graph does not need them
	faces := make([]face, len(shells))
	for i, first := range firsts {
		across := &faceOf[g.halves[first^1].cycle]
		if i == 0 {
			*across = outside
		} else if *across == unknown {
			*across = parents()[i]
		}
		faces[i] = face{polygon: shells[i : i+1 : i+1], winding: g.halves[first].winds}
		if *across != outside {
			faces[i].winding += faces[*across].winding
		}
	}
	for _, l := range loops {
		if i := faceOf[g.halves[l.first].cycle]; !l.isShell && i >= 0 {
			faces[i].polygon = append(faces[i].polygon, l.ring)
		}
	}
	return faces
}
