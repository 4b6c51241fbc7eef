package meridian

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/wording"
)

// An edge crosses the meridian if that way is shorter than the first of these, in degrees, and is straight if it is
// longer than the second.
const surelyCrosses, surelyStraight = 10, 90

// A Doubt is the error for an edge that could go either way.
type Doubt struct{ From, To orb.Point }

func (d *Doubt) Error() string {
	return fmt.Sprintf("the edge from (%.12g, %.12g) to (%.12g, %.12g) could cross the 180th meridian, or run straight the long way round; say which with %s or %s",
		d.From[0], d.From[1], d.To[0], d.To[1],
		wording.Option("polyq.Antimeridian(polyq.Cross)", "--antimeridian cross"),
		wording.Option("polyq.Antimeridian(polyq.Straight)", "--antimeridian straight"))
}

// crossings returns the edges of a path that cross the meridian, each by its first vertex. Any that are in doubt are
// among them, and the error names the first of those.
func (r Rule) crossings(path []orb.Point) (edges []int, doubt error) {
	if r.Way == Straight && !r.Spherical {
		return nil, nil
	}
	for i := range len(path) - 1 {
		from, to := path[i], path[i+1]
		across := r.across(from, to)
		switch {
		case across >= r.HalfTurn, r.atPole(from) && r.atPole(to):
			continue
		case r.Spherical:
		case across < -r.degrees(rounding), r.isSide(path, i), r.Way == "" && across > r.degrees(surelyStraight):
			continue
		case r.Way == "" && across >= r.degrees(surelyCrosses) && doubt == nil:
			doubt = &Doubt{from, to}
		}
		edges = append(edges, i)
	}
	if len(edges) == 1 && !r.Spherical && r.closesAlongSide(path, edges[0]) {
		return nil, nil
	}
	return edges, doubt
}

// across returns the longitude that an edge spans by way of the meridian. It is negative if the edge spans over a turn.
func (r Rule) across(from, to orb.Point) float64 { return 2*r.HalfTurn - math.Abs(to.Lon()-from.Lon()) }

func (r Rule) atPole(p orb.Point) bool {
	return math.Abs(p.Lat()) >= r.HalfTurn/2-r.degrees(rounding/1000)
}

const (
	// rounding is how far, in degrees, two sides of a map of the world may be from a whole turn apart: about 3 m.
	rounding = 3e-5
	// hair is a width that is nothing beside a height of 1.
	hair = 1e-4
)

// spansMap reports whether an edge runs from one side of the map to the other. A tall ring may stop a hair short of the
// sides, as at 179.999°, though a small one there is an island on the meridian.
func (r Rule) spansMap(path []orb.Point, edge int) bool {
	across := r.across(path[edge], path[edge+1])
	if across <= r.degrees(rounding) {
		return true
	}
	if across > hair*r.HalfTurn || !isClosed(path) {
		return false
	}
	box := orb.LineString(path).Bound()
	return across <= hair*(box.Top()-box.Bottom())
}

// isSide reports whether an edge is the top or the bottom of a map of the world: it spans the map, and the path goes on
// along the meridian, or not at all. If the path only arrives at the meridian and leaves it on the other side, it crosses.
func (r Rule) isSide(path []orb.Point, edge int) bool {
	if !r.spansMap(path, edge) {
		return false
	}
	before, hasBefore := neighbour(path, edge, -1)
	after, hasAfter := neighbour(path, edge+1, +1)
	upright := func(a, b orb.Point) bool { return math.Abs(a.Lon()-b.Lon()) <= hair*math.Abs(a.Lat()-b.Lat()) }
	return hasBefore && upright(before, path[edge]) || hasAfter && upright(path[edge+1], after) || !hasBefore && !hasAfter
}

// closesAlongSide reports whether a ring's only edge over the meridian spans the map above or below all the rest, as where
// Antarctica is cut off at a parallel.
func (r Rule) closesAlongSide(path []orb.Point, edge int) bool {
	if !isClosed(path) || !r.spansMap(path, edge) {
		return false
	}
	box := orb.LineString(path).Bound()
	from, to := path[edge].Lat(), path[edge+1].Lat()
	return box.Bottom() < box.Top() && (min(from, to) == box.Bottom() || max(from, to) == box.Top())
}

func isClosed(path []orb.Point) bool { return len(path) > 3 && path[0] == path[len(path)-1] }

// neighbour returns the next vertex, in a direction, that differs from vertex i.
func neighbour(path []orb.Point, i, step int) (orb.Point, bool) {
	for distance := 1; distance < len(path); distance++ {
		next := i + step*distance
		if isClosed(path) {
			next = (next + len(path)) % len(path)
		}
		if next < 0 || next >= len(path) {
			break
		}
		if path[next] != path[i] {
			return path[next], true
		}
	}
	return orb.Point{}, false
}

// Divide is the [Redraw] for a geometry whose edges are all straight. It halves those that the rule would take otherwise.
func (r Rule) Divide(given column.Flat, to *column.Flat) error {
	if !r.bends(given) {
		return nil
	}
	for len(given.Parts) > 0 {
		part, path := nextPath(&given)
		if !part.Form.IsPath() {
			to.Parts = append(to.Parts, part)
			continue
		}
		var edges []int
		if hasEdges(part.Form) {
			edges, _ = r.crossings(pointsOf(path))
		}
		var divided []vertex
		for i, a := range path {
			divided = append(divided, a)
			if _, halve := slices.BinarySearch(edges, i); halve {
				b := path[i+1]
				divided = append(divided, between(a, b, 0.5, midpoint(a.Point, b.Point)))
			}
		}
		addPath(to, part.Form, divided)
	}
	return nil
}

// bends reports whether any edge of a geometry crosses the meridian, or is in doubt.
func (r Rule) bends(f column.Flat) bool {
	for form, path := range f.Paths() {
		if !hasEdges(form) || len(path) == 0 {
			continue
		}
		if form == column.Ring && path[0] != path[len(path)-1] {
			path = append(path, path[0]) // Paths leaves no room, so this is a copy
		}
		if edges, _ := r.crossings(path); len(edges) > 0 {
			return true
		}
	}
	return false
}

func midpoint(a, b orb.Point) orb.Point { return orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2} }
