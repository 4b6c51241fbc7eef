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
	if !r.Spherical && r.Way == Straight {
		return nil, nil
	}
	for i := range len(path) - 1 {
		from, to := path[i], path[i+1]
		across := r.across(from, to)
		switch {
		case across >= r.HalfTurn, r.atPole(from) && r.atPole(to):
			continue
		case r.Spherical:
		case across < -r.degrees(rounding), r.Way == "" && across > r.degrees(surelyStraight):
			continue
		case r.Way == "" && across >= r.degrees(surelyCrosses) && doubt == nil:
			doubt = &Doubt{from, to}
		}
		edges = append(edges, i)
	}
	if len(edges) > 0 && !r.Spherical && (r.isMapOfWorld(path) || len(edges) == 1 && r.closesAlongSide(path, edges[0])) {
		return nil, nil
	}
	return edges, doubt
}

// across returns the longitude that an edge spans by way of the meridian. It is negative if the edge spans over a turn.
func (r Rule) across(from, to orb.Point) float64 { return 2*r.HalfTurn - math.Abs(to.Lon()-from.Lon()) }

func (r Rule) atPole(p orb.Point) bool {
	return math.Abs(p.Lat()) >= r.HalfTurn/2-r.degrees(noise)
}

const (
	// rounding is how far, in degrees, two sides of a map of the world may be from a whole turn apart: about 3 m.
	rounding = 3e-5
	// noise is an angle that only arithmetic makes: about 3 mm.
	noise = rounding / 1000
	// hair is a width that is nothing beside a height of 1.
	hair = 1e-4
)

// slack returns by how much an edge of a path may fall short of a turn, and still run from one side of the map to the
// other. A tall ring may stop a hair short of the sides, as at 179.999°, though a small one there is an island.
// A path that is not level, and yet only some metres high, is a thing like a house, which may well be as narrow.
// So may a hole of any height, if its shell crosses the meridian.
func (r Rule) slack(path []orb.Point) float64 {
	box := orb.LineString(path).Bound()
	height := box.Top() - box.Bottom()
	switch {
	case r.inCrossingShell, r.degrees(noise) < height && height < r.degrees(100*rounding):
		return r.degrees(noise)
	case !isClosed(path):
		return r.degrees(rounding)
	}
	return max(r.degrees(rounding), hair*height)
}

// isMapOfWorld reports whether a path has an edge from one side of the map to the other that cannot be meant to cross the
// meridian. If it did, the path would run along the meridian and straight back, or would never leave it.
func (r Rule) isMapOfWorld(path []orb.Point) bool {
	path = slices.Compact(slices.Clone(path))
	slack, edges := r.slack(path), len(path)-1
	spans := func(i int) bool { return r.across(path[i], path[i+1]) <= slack }
	rise := func(i int) float64 { return path[i+1].Lat() - path[i].Lat() }
	upright := func(i int) bool { return math.Abs(path[i+1].Lon()-path[i].Lon()) <= hair*math.Abs(rise(i)) }
	leavesMeridian := false
	for i := range edges {
		before, after := (i+edges-1)%edges, (i+1)%edges
		hasBoth := isClosed(path) || before < i && i < after
		if spans(i) && hasBoth && upright(before) && upright(after) && rise(before)*rise(after) < 0 {
			return true
		}
		leavesMeridian = leavesMeridian || !spans(i) && !upright(i)
	}
	return !leavesMeridian
}

// closesAlongSide reports whether a ring's only edge over the meridian spans the map above or below all the rest, as where
// Antarctica is cut off at a parallel.
func (r Rule) closesAlongSide(path []orb.Point, edge int) bool {
	if !isClosed(path) || r.across(path[edge], path[edge+1]) > r.slack(path) {
		return false
	}
	box := orb.LineString(path).Bound()
	from, to := path[edge].Lat(), path[edge+1].Lat()
	return box.Bottom() < box.Top() && (min(from, to) == box.Bottom() || max(from, to) == box.Top())
}

func isClosed(path []orb.Point) bool { return len(path) > 3 && path[0] == path[len(path)-1] }

// Divide is the [Redraw] for a geometry whose edges are all straight. It halves those that the rule would take otherwise.
func (r Rule) Divide(given column.Flat, to *column.Flat) error {
	if !r.Bends(given) {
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

// Bends reports whether a geometry that the rule concerns has an edge that is spherical, crosses the meridian or is in doubt.
func (r Rule) Bends(f column.Flat) bool {
	for form, path := range f.Paths() {
		if !hasEdges(form) || len(path) == 0 {
			continue
		}
		if form == column.Ring && path[0] != path[len(path)-1] {
			path = append(path, path[0]) // Paths leaves no room, so this is a copy
		}
		if edges, _ := r.crossings(path); len(edges) > 0 || r.Spherical {
			return true
		}
	}
	return false
}

func midpoint(a, b orb.Point) orb.Point { return orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2} }
