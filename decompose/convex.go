package decompose

import "github.com/polyq/polyq/internal/geom"

// Convex cuts a polygon into convex parts, each a list of its vertices, anticlockwise. It triangulates,
// and then removes each diagonal that no corner needs (Hertel and Mehlhorn), which leaves at most two
// diagonals for each reflex vertex.
func Convex(shape *geom.Shape) ([][]uint32, error) {
	triangles, err := Triangles(shape)
	if err != nil {
		return nil, err
	}
	// Each part is a circular list of half-edges. A half-edge runs from its vertex to that of the next. A
	// diagonal is two half-edges, twins, that run opposite ways in neighbouring parts.
	type halfEdge struct {
		vertex     uint32
		prev, next int
		done       bool // removed, or already written to a part
	}
	vertices := shape.Vertices()
	edges := make([]halfEdge, 0, 3*len(triangles))
	for i, t := range triangles {
		for j, v := range t {
			edges = append(edges, halfEdge{vertex: v, prev: 3*i + (j+2)%3, next: 3*i + (j+1)%3})
		}
	}
	origin := func(e int) geom.Point { return vertices[edges[e].vertex] }

	// staysConvex reports whether the corner at the origin of e is convex without the diagonal.
	staysConvex := func(e, twin int) bool {
		before, after := edges[e].prev, edges[twin].next
		return geom.Orient(origin(before), origin(e), origin(edges[after].next)) != geom.Right
	}
	// unlink removes e, and joins the two parts at its origin.
	unlink := func(e, twin int) {
		before, after := edges[e].prev, edges[twin].next
		edges[before].next = after
		edges[after].prev = before
		edges[e].done = true
	}
	unmatched := map[geom.Segment]int{}
	for e := range edges {
		a, b := origin(e), origin(edges[e].next)
		twin, ok := unmatched[geom.Segment{A: b, B: a}]
		if !ok {
			unmatched[geom.Segment{A: a, B: b}] = e
		} else if staysConvex(e, twin) && staysConvex(twin, e) {
			unlink(e, twin)
			unlink(twin, e)
		}
	}

	var parts [][]uint32
	for first := range edges {
		var part []uint32
		for e := first; !edges[e].done; e = edges[e].next {
			part = append(part, edges[e].vertex)
			edges[e].done = true
		}
		if part != nil {
			parts = append(parts, part)
		}
	}
	return parts, nil
}
