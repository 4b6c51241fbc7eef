package decompose

import "github.com/polyq/polyq/geom"

// Convex cuts a polygon into convex parts, each a list of its vertices, anticlockwise. It triangulates,
// and then removes each diagonal that no corner needs (Hertel and Mehlhorn), which leaves at most two
// diagonals for each reflex vertex.
func Convex(shape *geom.Shape) ([][]uint32, error) {
	triangles, err := Triangles(shape)
	if err != nil {
		return nil, err
	}
	// A side runs from its vertex to that of the next side of its part.
	type side struct {
		vertex     uint32
		prev, next int
		done       bool
	}
	vertices, sides := shape.Vertices(), make([]side, 0, 3*len(triangles))
	for i, t := range triangles {
		for j, v := range t {
			sides = append(sides, side{vertex: v, prev: 3*i + (j+2)%3, next: 3*i + (j+1)%3})
		}
	}
	from := func(s int) geom.Point { return vertices[sides[s].vertex] }
	staysConvex := func(s, twin int) bool {
		return geom.Orient(from(sides[s].prev), from(s), from(sides[sides[twin].next].next)) != geom.Right
	}
	bypass := func(s, twin int) {
		before, after := sides[s].prev, sides[twin].next
		sides[before].next, sides[after].prev, sides[s].done = after, before, true
	}
	unmatched := map[geom.Segment]int{}
	for s := range sides {
		a, b := from(s), from(sides[s].next)
		if twin, ok := unmatched[geom.Segment{A: b, B: a}]; !ok {
			unmatched[geom.Segment{A: a, B: b}] = s
		} else if staysConvex(s, twin) && staysConvex(twin, s) {
			bypass(s, twin)
			bypass(twin, s)
		}
	}
	var parts [][]uint32
	for s := range sides {
		var part []uint32
		for ; !sides[s].done; s = sides[s].next {
			part, sides[s].done = append(part, sides[s].vertex), true
		}
		if part != nil {
			parts = append(parts, part)
		}
	}
	return parts, nil
}
