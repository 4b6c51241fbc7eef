package overlay

import (
	"cmp"
	"math"
	"slices"

	"github.com/polyq/polyq/geom"
)

// split is a point that an edge is to pass through.
type split struct {
	edge int
	at   geom.Point
}

// maxRounds bounds how often edges are bent before all are put on one grid, which always works.
const maxRounds = 12

// Patience is how many pairs of edges may be tested for each edge. A crossing counts as sixteen.
const (
	impatient = 8
	patient   = 32
	tireless  = 1 << 30
)

// node bends the edges of the arrangement until none cross, unless it runs out of patience.
//
// The first round sends the edges through their crossings, rounded. That moves them a little, so the
// bent ones may cross others anew; those are dealt with in the next round, and so on.
func (c *Cutter) node(patience int64) bool {
	a := &c.arrangement
	a.index()
	patience = patience*int64(len(a.points)) + 1<<14
	a.splits = a.splits[:0]
	crossed := false
	if !a.shape.OwnEdgePairs(func(i, j int) bool {
		if patience--; a.meet(i, j, false) {
			crossed, patience = true, patience-16
		}
		return patience > 0 && !c.cancelled()
	}) {
		return false
	}
	for round := 0; crossed; round++ {
		if round == maxRounds {
			a.snapToGrid()
			break
		}
		a.applySplits()
		crossed = false
		for _, i := range a.bent {
			a.shape.EdgesAlong(a.shape.Edge(i), func(j int) bool {
				crossed = i != j && a.meet(i, j, round > 0) || crossed
				return true
			})
		}
	}
	return true
}

// meet notes the splits that two edges need, and reports whether they cross. An edge is split where
// another touches it too, so that bending it later cannot part what coincides.
func (a *arrangement) meet(i, j int, snap bool) bool {
	var contact geom.Contact
	e, f := a.shape.Edge(i), a.shape.Edge(j)
	if !e.Meet(f, &contact) {
		return false
	}
	if contact.Crosses {
		contact.At[0], contact.N = e.Crossing(f), 1
		if snap {
			contact.At[0] = nearEnd(e, f, contact.At[0])
		}
	}
	for _, at := range contact.At[:contact.N] {
		if at != e.A && at != e.B {
			a.splits = append(a.splits, split{i, at})
		}
		if at != f.A && at != f.B {
			a.splits = append(a.splits, split{j, at})
		}
	}
	return contact.Crosses
}

// nearEnd returns an end of one edge that lies within an ulp of the other, or else their crossing.
// Sending the other edge through it makes no new point, so bundles of edges merge instead of braiding.
func nearEnd(e, f geom.Segment, crossing geom.Point) geom.Point {
	reach := ulp(e.Box().Union(f.Box()))
	best, least := crossing, math.Inf(1)
	for _, pair := range [][2]geom.Segment{{e, f}, {f, e}} {
		for _, end := range []geom.Point{pair[0].A, pair[0].B} {
			near := geom.Box{MinX: end.X - reach, MinY: end.Y - reach, MaxX: end.X + reach, MaxY: end.Y + reach}
			if d := end.Distance(crossing); (d < least || d == least && end.Compare(best) < 0) && pair[1].Meets(near) {
				best, least = end, d
			}
		}
	}
	return best
}

// ulp returns the spacing of doubles at the greatest coordinate of a box.
func ulp(b geom.Box) float64 {
	_, exponent := math.Frexp(max(-b.MinX, b.MaxX, -b.MinY, b.MaxY))
	return math.Ldexp(1, max(exponent-53, -1074))
}

// applySplits sends the edges through their splits, and lists the new edges that left the old ones' lines.
func (a *arrangement) applySplits() {
	slices.SortFunc(a.splits, func(s, t split) int {
		if s.edge != t.edge {
			return s.edge - t.edge
		}
		return along(a.shape.Edge(s.edge), s.at, t.at)
	})
	splits, vertices := slices.Compact(a.splits), a.shape.Vertices()
	a.points, a.bent = a.points[:0], a.bent[:0]
	for path := range a.ends {
		i, end := a.shape.Path(path)
		for len(splits) > 0 && splits[0].edge < end {
			edge, bent := splits[0].edge, false
			a.points, i = appendPoints(a.points, vertices[i:edge+1]), edge+1
			first := len(a.points) - 1
			for ; len(splits) > 0 && splits[0].edge == edge; splits = splits[1:] {
				a.points, bent = append(a.points, splits[0].at.Orb()), bent || !a.shape.Edge(edge).Covers(splits[0].at)
			}
			for ; bent && first < len(a.points); first++ {
				a.bent = append(a.bent, first)
			}
		}
		a.points = appendPoints(a.points, vertices[i:end])
		a.ends[path] = len(a.points)
	}
	a.splits = a.splits[:0]
	a.index()
}

// along orders points on or near an edge, first by the axis that it runs more along.
func along(edge geom.Segment, p, q geom.Point) int {
	x, y := cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y)
	// An edge and its reverse must agree, also on an axis that they do not run along.
	if edge.B.X < edge.A.X || edge.B.X == edge.A.X && edge.B.Y < edge.A.Y {
		x = -x
	}
	if edge.B.Y < edge.A.Y || edge.B.Y == edge.A.Y && edge.B.X < edge.A.X {
		y = -y
	}
	if math.Abs(edge.B.X-edge.A.X) >= math.Abs(edge.B.Y-edge.A.Y) {
		return cmp.Or(x, y)
	}
	return cmp.Or(y, x)
}
