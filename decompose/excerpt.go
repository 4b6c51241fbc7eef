package decompose

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// An exact test or an overlay of a small shape with a huge polygon looks only at the polygon's edges near the shape, and
// at whether it covers a few points there. The components nearby know both. An excerpt puts that into the form of a
// shape, so the same code runs on it as on the whole polygon. Its edges are not clipped, and keep their order, so
// crossings are rounded alike and sums are added alike: the results are the same bit for bit.

// Decoded is a component that has been read from an index file. It is searched only a few times before the whole polygon
// takes over, so it has no index of its pieces. It is an engine part.
type Decoded struct {
	vertices   []geom.Point
	trapezoids []Trapezoid
	chains     []chain // its share of the polygon's boundary
}

// chain is consecutive edges of a ring.
type chain struct {
	number   int // of its first edge in the polygon
	vertices []geom.Point
}

// Excerpt returns a stand-in for a polygon in tests against shapes that lie in a window: see geom.NewFragment. It is
// given the polygon's box, which the window must meet but not cover, and those of its components whose boxes
// meet the window. It is an engine part.
func Excerpt(near []*Decoded, polygon, window geom.Box) *geom.Shape {
	// One point beyond the window stands for the rest of the boundary. It shows that no shape in the window covers all.
	beyond := geom.Point{X: polygon.MinX, Y: polygon.MinY}
	if window.Covers(beyond.Box()) {
		beyond = geom.Point{X: polygon.MaxX, Y: polygon.MaxY}
	}
	window = window.Intersection(polygon)
	chains := append(boundaryIn(near, window), []geom.Point{beyond, beyond})
	return geom.NewFragment(geom.Areas, chains, window, cover(near))
}

// boundaryIn returns the edges that meet a window, in order, and joined where they follow each other.
func boundaryIn(near []*Decoded, window geom.Box) (chains [][]geom.Point) {
	type edge struct {
		geom.Segment
		number int
	}
	var edges []edge
	for _, c := range near {
		for _, chain := range c.chains {
			for i, b := range chain.vertices[1:] {
				if s := (geom.Segment{A: chain.vertices[i], B: b}); s.Box().Intersects(window) && s.Meets(window) {
					edges = append(edges, edge{s, chain.number + i})
				}
			}
		}
	}
	slices.SortFunc(edges, func(e, f edge) int { return e.number - f.number })
	edges = slices.Compact(edges) // an edge may bound several components
	for i, e := range edges {
		if i == 0 || e.number != edges[i-1].number+1 {
			chains = append(chains, []geom.Point{e.A})
		}
		last := len(chains) - 1
		chains[last] = append(chains[last], e.B)
	}
	return chains
}

// cover is the geom.Cover of an excerpt.
type cover []*Decoded

func (near cover) Covers(p geom.Point) bool {
	for _, c := range near {
		for _, t := range c.trapezoids {
			if t.meets(c.vertices, p.Box()) {
				return true
			}
		}
	}
	return false
}
