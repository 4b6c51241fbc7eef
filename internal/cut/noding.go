package cut

import (
	"cmp"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/cancellable"
	"github.com/polyq/polyq/internal/geom"
)

// Noding splits the edges of an arrangement until no two cross. It is iterated, because a crossing must be
// rounded to doubles: an edge that is sent through the rounded point bends a little, and may then cross
// edges that it missed before.
//
// The first round tests all pairs of edges, and each later one only the edges that were bent. From the
// third round on, a crossing is moved to a nearby vertex where there is one, which helps the rounds to
// end. If they have not ended after maxRounds, snap rounding (snap.go) finishes the job. Crowded edges are the
// matter of hubs.go.

// split is a point that an edge is to pass through.
type split struct {
	edge int
	at   geom.Point
}

// maxRounds bounds how often edges are bent before all are put on one grid, which always works.
const maxRounds = 12

// A budget is how many pairs of edges node may test, for each vertex, before it gives up. A caller that has
// another way to its result sets one, because n edges can cross n² times.
const (
	unionBudget = 8
	clipBudget  = 32
	noLimit     = 1 << 30
)

const (
	baseBudget   = 1 << 14 // tests that any arrangement is allowed, however small
	crossingCost = 16      // what a crossing costs, in tests
)

// node splits the edges of the arrangement until none cross. It returns false if the first round exceeds
// the budget, or the work is cancelled.
func (c *Cutter) node(budget int64) bool {
	a := &c.arrangement
	a.index()
	a.splits = a.splits[:0]
	allowed := budget*int64(len(a.points)) + baseBudget
	first := round{Cutter: c, testsLeft: allowed, repeatsLeft: maxRepeats*len(a.points) + minHubSplits*crossingCost}
	finished := a.shape.OwnEdgePairs(func(i, j int) bool { return first.test(i, j) && first.repeatsLeft > 0 })
	if first.repeatsLeft <= 0 {
		c.makeHubs()
		if c.cancelled() {
			return false
		}
		first = round{Cutter: c, testsLeft: 2 * allowed} // each pair now comes twice
		finished = first.byContacts(a.edges())
	}
	if !finished {
		return false
	}
	crossed := first.crossed
	for n := 0; crossed; n++ {
		if n == maxRounds {
			c.snapToGrid()
			break
		}
		c.applySplits()
		later := round{Cutter: c, testsLeft: math.MaxInt64, snap: n > 0}
		if c.cancelled() || !later.along(a.bent) {
			return false
		}
		crossed = later.crossed
	}
	return !c.cancelled()
}

// round is one search for the splits of the arrangement.
type round struct {
	*Cutter
	snap      bool // a crossing may be moved to a nearby vertex
	crossed   bool // some edges cross
	testsLeft int64

	// For countRepeat.
	last        geom.Point // where edges have met last
	streak      int        // how many pairs in a row have met there
	repeatsLeft int
}

// test lists the splits that two edges need, and reports whether the round may go on. An edge is split where
// another touches it too, so that bending it later cannot part what coincides.
func (r *round) test(i, j int) bool {
	a := &r.arrangement
	r.testsLeft--
	var contact geom.Contact
	e, f := a.shape.Edge(i), a.shape.Edge(j)
	if !e.Meet(f, &contact) {
		return r.testsLeft > 0 && !r.cancelled()
	}
	if contact.Crosses {
		r.crossed = true
		r.testsLeft -= crossingCost
		contact.N = 1
		contact.At[0] = e.Crossing(f)
		if r.snap {
			contact.At[0] = snapToVertex(e, f, contact.At[0])
		}
	}
	r.countRepeat(&contact)
	for _, at := range contact.At[:contact.N] {
		if at != e.A && at != e.B {
			a.splits = append(a.splits, split{i, at})
		}
		if at != f.A && at != f.B {
			a.splits = append(a.splits, split{j, at})
		}
	}
	return r.testsLeft > 0 && !r.cancelled()
}

// snapToVertex returns an end of one edge that lies within an ulp of the other edge: of several, the
// nearest to their crossing. If there is none it returns the crossing. A vertex is better because it is no
// new point, so nearly parallel edges merge, where new points would make them cross again and again.
func snapToVertex(e, f geom.Segment, crossing geom.Point) geom.Point {
	reach := ulp(e.Box().Union(f.Box()))
	best := crossing
	least := math.Inf(1)
	for _, pair := range [][2]geom.Segment{{e, f}, {f, e}} {
		own, other := pair[0], pair[1]
		for _, end := range []geom.Point{own.A, own.B} {
			d := end.Distance(crossing)
			better := d < least || d == least && end.Compare(best) < 0
			if better && other.Meets(squareAround(end, reach)) {
				best = end
				least = d
			}
		}
	}
	return best
}

// squareAround returns the square that reaches half its side from p in each direction.
func squareAround(p geom.Point, half float64) geom.Box {
	return geom.Box{MinX: p.X - half, MinY: p.Y - half, MaxX: p.X + half, MaxY: p.Y + half}
}

// ulp returns the spacing of doubles at the greatest coordinate of a box.
func ulp(b geom.Box) float64 {
	_, exponent := math.Frexp(geom.Magnitude(b))
	return math.Ldexp(1, max(exponent-53, -1074)) // a double has 53 bits, and the least is 2⁻¹⁰⁷⁴
}

// applySplits rebuilds the paths with each split as a vertex. Where a split lies off its edge, all pieces
// of that edge are listed in a.bent. If the work is cancelled, the arrangement is left unfit for use.
func (c *Cutter) applySplits() {
	a := &c.arrangement
	sorted := cancellable.Sort(c.Cancelled, a.splits, func(s, t split) int {
		if s.edge != t.edge {
			return s.edge - t.edge
		}
		return compareAlong(a.shape.Edge(s.edge), s.at, t.at)
	})
	if !sorted {
		return
	}
	splits := slices.Compact(a.splits)
	vertices := a.shape.Vertices() // a copy, so a.points can be overwritten
	a.points = slices.Grow(a.points[:0], len(vertices)+len(splits))
	a.bent = slices.Grow(a.bent[:0], 2*len(splits))
	for path := range a.ends {
		next, end := a.shape.Path(path) // next is the first vertex not yet copied
		for len(splits) > 0 && splits[0].edge < end {
			if c.cancelled() {
				return
			}
			edge := splits[0].edge
			a.points = appendPoints(a.points, vertices[next:edge+1])
			next = edge + 1
			firstPiece := len(a.points) - 1
			bent := false
			for ; len(splits) > 0 && splits[0].edge == edge; splits = splits[1:] {
				at := splits[0].at
				a.points = append(a.points, at.Orb())
				if a.onSplit != nil {
					a.onSplit(at)
				}
				bent = bent || !a.shape.Edge(edge).Covers(at)
			}
			if bent {
				for piece := firstPiece; piece < len(a.points); piece++ {
					a.bent = append(a.bent, piece)
				}
			}
		}
		a.points = appendPoints(a.points, vertices[next:end])
		a.ends[path] = len(a.points)
	}
	a.splits = a.splits[:0]
	a.index()
}

// compareAlong orders points on or near an edge from its start to its end. It compares them by the axis on
// which the edge is longer, and then by the other.
func compareAlong(edge geom.Segment, p, q geom.Point) int {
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
