package cut

// A noded arrangement is a planar graph (graph.go), and its faces are found by walking around them. A walk that always takes
// the sharpest turn to the left keeps one face on its left, and comes back to its start: that is a cycle. Whenever the walk
// passes a node again, the loop since then is cut off as a ring, so no ring touches itself. A link with the same face on both
// sides, a dangle or a cut edge, is left as a loop of its two halves, and is dropped.
//
// A cycle has at most one anticlockwise ring, the shell of its face, and its other rings are holes in that face. A cycle
// with no shell runs around the outside of a connected part of the graph. Its rings are holes in the face that holds that part.
//
// Faces are ordered by their lowest vertex, and those of one vertex from right to left. A shell starts at that vertex,
// so the face across its first edge always comes earlier. One pass therefore gives every face its winding number.

import (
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

// loop is a ring that has been cut off a cycle. It starts at its lowest vertex.
type loop struct {
	ring    orb.Ring
	first   int32 // the half that has its first edge
	isShell bool
}

// addLine adds a path that may turn back on itself. Noding does not test an edge against the next, so the path is broken
// where those overlap.
func (a *arrangement) addLine(path []geom.Point, operand uint8) {
	first := 0
	for i := 1; i < len(path)-1; i++ {
		before, at, after := path[i-1], path[i], path[i+1]
		if before == at || before.Compare(at) == after.Compare(at) && geom.Orient(before, at, after) == geom.Straight {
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
	g.connect()
	loops, cycles := g.walk(c.cancelled)
	if c.cancelled() || !cancellable.Sort(c.Cancelled, loops, compareLoops) {
		return nil
	}
	return g.assemble(loops, cycles)
}

// walk follows every cycle, and returns their rings and their number.
func (g *graph) walk(cancelled func() bool) (loops []loop, cycles int32) {
	var steps []int32                     // the halves that have been followed, and are in no loop yet
	depths := make([]int32, len(g.nodes)) // 1 + the index of the step that leaves each node, or 0
	for start := range g.halves {
		if g.halves[start].cycle != 0 || cancelled() {
			continue
		}
		cycles++
		for h := int32(start); g.halves[h].cycle == 0; h = g.halves[h].next {
			g.halves[h].cycle = cycles
			steps = append(steps, h)
			depths[g.halves[h].node] = int32(len(steps))
			depth := depths[g.halves[h^1].node]
			if depth == 0 {
				continue
			}
			around := steps[depth-1:]
			steps = steps[:depth-1]
			for _, step := range around {
				depths[g.halves[step].node] = 0
			}
			if around[0] != h^1 {
				loops = append(loops, g.loopOf(around))
			}
		}
	}
	return loops, cycles
}

// loopOf returns the loop of a closed walk.
func (g *graph) loopOf(around []int32) loop {
	points := g.scratch[:0]
	lowest, first := 0, around[0]
	for _, h := range around {
		step := g.step(h)
		for v, end := g.halves[h].vertex, g.halves[h^1].vertex; v != end; v += step {
			points = append(points, g.vertices[v])
			if p, low := g.vertices[v], points[lowest]; p.Y <= low.Y && p.Compare(low) < 0 {
				lowest, first = len(points)-1, h
			}
		}
	}
	g.scratch = points
	ring := slices.Concat(points[lowest:], points[:lowest+1])
	turn := geom.Orient(ring[len(ring)-2], ring[0], ring[1]) // a ring turns at its lowest vertex as it does on the whole
	return loop{ring: geom.AsOrbPoints(ring), first: first, isShell: turn == geom.Left}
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
