package approx

import (
	"math"
	"sort"

	"github.com/polyq/polyq/internal/geom"
)

// tangent is a line that touches a hull and has it on its left: either flush with the edge from
// vertex first to vertex last, or at the one vertex that both name.
type tangent struct {
	at, direction geom.Point
	first, last   int
}

// leastTurn is the sine below which two tangents count as parallel.
const leastTurn = 1e-12

// flush returns the tangent that lies along an edge of the hull.
func flush(hull []geom.Point, edge int) tangent {
	edge %= len(hull)
	return tangent{hull[edge], unit(edgeOf(hull, edge)), edge, (edge + 1) % len(hull)}
}

// meet returns where t crosses a later tangent, if they turn by less than half a circle.
func (t tangent) meet(next tangent) (geom.Point, bool) {
	turn := cross(t.direction, next.direction)
	return add(t.at, scale(t.direction, cross(sub(next.at, t.at), next.direction)/turn)), turn > leastTurn
}

// sector returns twice the area swept about the origin from t's point, by way of the corner, to the
// next one's; or +Inf if there is no corner. A polygon's sectors add up to twice its area.
func (t tangent) sector(next tangent) float64 {
	corner, ok := t.meet(next)
	if !ok {
		return math.Inf(1)
	}
	return cross(t.at, corner) + cross(corner, next.at)
}

// bestBetween returns the tangent between two others that leaves the least area, with its two
// sectors, in O(log n) time. That tangent touches the hull at the midpoint of its side: turning a
// side about any other point takes more off one end than it adds at the other.
func bestBetween(hull []geom.Point, before, after tangent) (best tangent, sectors float64) {
	n := len(hull)
	edges := (after.first - before.last + n) % n
	// Find the first edge whose flush side would have its midpoint no further on than the edge's end. The
	// best tangent is that edge, the one before, or one through the vertex between them.
	i := sort.Search(edges, func(i int) bool {
		t := flush(hull, before.last+i)
		from, ok := before.meet(t)
		if !ok {
			return dot(before.direction, t.direction) < 0
		}
		to, ok := t.meet(after)
		if !ok {
			return dot(t.direction, after.direction) > 0
		}
		return dot(sub(scale(add(from, to), 0.5), hull[t.last]), t.direction) <= 0
	})

	sectors = math.Inf(1)
	try := func(t tangent) {
		if sum := before.sector(t) + t.sector(after); sum < sectors {
			best = t
			sectors = sum
		}
	}
	vertex := (before.last + i) % n
	arriving, leaving := flush(hull, vertex+n-1), flush(hull, vertex)
	if i > 0 {
		try(arriving)
	}
	if i < edges {
		try(leaving)
	}
	// The side whose midpoint is the vertex starts where before meets after reflected through that vertex.
	p := hull[vertex]
	start, _ := before.meet(tangent{at: sub(scale(p, 2), after.at), direction: after.direction})
	if d := unit(sub(p, start)); cross(arriving.direction, d) > 0 && cross(d, leaving.direction) > 0 {
		try(tangent{p, d, vertex, vertex})
	}
	return best, sectors
}
