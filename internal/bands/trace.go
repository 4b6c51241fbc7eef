package bands

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A tracer makes a polygon of each piece of ground, which is the triangles of one span that are joined by their edges.
// Every vertex of the mesh along a border stays, so neighbours share them all.
type tracer struct {
	*survey
	spans  []span  // for each triangle
	taken  []bool  // for each triangle
	traced []bool  // for each half-edge
	depth  []int32 // for each vertex: 1 + its position in the walk, or 0
	walk   []vertex
}

// trace calls visit with each piece of the extent.
func (v *survey) trace(spans []span, visit func(span, orb.Polygon)) {
	t := tracer{survey: v, spans: spans, taken: make([]bool, len(spans)), traced: make([]bool, len(v.links)), depth: make([]int32, len(v.points))}
	var stack []int32
	for first := int32(1); int(first) < len(spans); first++ {
		if t.taken[first] || spans[first] == outside {
			continue
		}
		polygon := orb.Polygon{nil} // with a place for the shell
		t.taken[first] = true
		for stack = append(stack, first); len(stack) > 0; {
			i := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, e := range v.sidesOf(v.triangles[i].edge) {
				switch neighbour := v.triangleOf[e^1]; {
				case spans[neighbour] != spans[i]:
					polygon = t.addRings(polygon, e)
				case !t.taken[neighbour]:
					t.taken[neighbour] = true
					stack = append(stack, neighbour)
				}
			}
		}
		visit(spans[first], polygon)
	}
}

// addRings walks the boundary of a piece from a half-edge, unless that has been done. Whenever the walk comes back to a
// vertex, that loop is cut off as a ring, so no ring touches itself. A piece has one ring that runs anticlockwise, its shell.
func (t *tracer) addRings(polygon orb.Polygon, e half) orb.Polygon {
	if t.traced[e] {
		return polygon
	}
	own := t.spans[t.triangleOf[e]]
	for !t.traced[e] {
		t.traced[e] = true
		t.walk = append(t.walk, t.from(e))
		t.depth[t.from(e)] = int32(len(t.walk))
		if depth := t.depth[t.to(e)]; depth > 0 {
			if ring := t.cutRing(int(depth) - 1); geom.Winding(geom.AsPoints(ring)) == geom.Left {
				polygon[0] = ring
			} else {
				polygon = append(polygon, ring)
			}
		}
		for e = t.next(e); t.spans[t.triangleOf[e^1]] == own; {
			e = t.clockwise(e)
		}
	}
	return polygon
}

// cutRing takes the end of the walk, from a position on, as a ring.
func (t *tracer) cutRing(from int) orb.Ring {
	ring := make(orb.Ring, 0, len(t.walk)-from+1)
	for _, v := range t.walk[from:] {
		ring = append(ring, t.points[v].Orb())
		t.depth[v] = 0
	}
	t.walk = t.walk[:from]
	return append(ring, ring[0])
}
