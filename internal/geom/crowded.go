package geom

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/slant"
)

// The edge index finds edges by their boxes, which takes quadratic time where edges are crowded. There are
// three kinds of crowd, each with its cure:
//
//   - Long slanting edges side by side, and rings within rings, have boxes that all meet. An edgeTree, in this
//     file, bounds them by trapezoids.
//   - The edges of a fan do all meet, at its hub. A slant.Contacts gives only the few that matter there.
//   - Repeated points and retraced lines all meet too. Shape.merged (merge.go) has each of them once.
//
// These cost far more to build than a search of ordinary shapes does. So every search starts on the edge index
// with a budget, and starts again by the other way only when that is spent. The budget follows from the shapes
// alone. Many small shapes against one that is crowded are the matter of kept.go.

// budget is the work that a search by boxes may still do, in steps that each test one node or one pair of edges.
type budget int

const (
	// stepsPerVertex is about what the other way costs. Ordinary shapes take fewer than ten.
	stepsPerVertex = 128
	// Edges that meet are charged extra, as they fill memory. Lines that run together have three touches for two vertices.
	touchSteps    = 32
	crossingSteps = 8
)

// budgetFor returns the budget for shapes of so many vertices in all.
func budgetFor(vertices int) budget {
	return budget(min(vertices+32, math.MaxInt/stepsPerVertex) * stepsPerVertex)
}

// spend charges some steps, and reports whether the search may go on.
func (b *budget) spend(steps int) bool {
	*b -= budget(steps)
	return !b.spent()
}

func (b *budget) spent() bool { return *b < 0 }

// edgeTree is an index of some of a shape's edges by trapezoids.
type edgeTree struct {
	shape *Shape
	tree  *slant.Tree
}

func newEdgeTree(s *Shape, edges []int) *edgeTree {
	return &edgeTree{s, slant.NewEdgeTree(s.vertices, edges)}
}

func (s *Shape) contacts(edges []int) *slant.Contacts {
	return slant.NewContacts(s.vertices, edges, orient)
}

// orient is Orient for package slant.
var orient slant.Orient = func(a, b, c slant.Point) int { return int(Orient(a, b, c)) }

func (s Segment) bound() slant.Bound { return slant.Around([]Point{s.A, s.B}) }

// edgesIn returns the edges whose boxes meet the window, in order.
func (s *Shape) edgesIn(window Box) (edges []int) {
	for first, line := range s.Paths() {
		for i := first; i < first+len(line)-1; i++ {
			if s.Edge(i).Box().Intersects(window) {
				edges = append(edges, i)
			}
		}
	}
	return edges
}

// edges returns all the edges, in order.
func (s *Shape) edges() []int { return s.edgesIn(s.Box()) }

// along calls visit with every edge that shares a point with the segment, and with some others, until visit
// returns false.
func (t *edgeTree) along(segment Segment, visit func(edge int) bool) bool {
	query := segment.bound()
	return t.tree.Search(&query, 0, visit)
}

// meets reports whether an edge shares a point with the segment.
func (t *edgeTree) meets(segment Segment) bool {
	var contact Contact
	return !t.along(segment, func(i int) bool { return !segment.Meet(t.shape.Edge(i), &contact) })
}

// covers is Shape.Covers, for a tree of all the edges.
func (t *edgeTree) covers(p Point) bool {
	if t.shape.isFragment() {
		return t.shape.Covers(p)
	}
	return t.meets(Segment{p, p}) || t.surrounds(p)
}

// surrounds reports whether a point that is on no edge is inside. It is if the first edge to its right rises,
// since the interior is on an edge's left.
func (t *edgeTree) surrounds(p Point) bool {
	if t.shape.dim != Areas {
		return false
	}
	edge := t.firstRightOf(p)
	return edge >= 0 && t.shape.Edge(edge).rises()
}

// firstRightOf returns the first edge that a ray from p toward +x crosses, or -1. As in castRay, the ray runs
// just above p. Edges through p do not count, and no edges may cross each other.
func (t *edgeTree) firstRightOf(p Point) int {
	first := -1
	limit := math.MaxFloat64
	t.tree.Least(func(b *slant.Bound) float64 { return b.Entry(p) }, limit, func(i int) float64 {
		e := t.shape.Edge(i).upward()
		crossed := e.spans(p.Y) && Orient(e.A, e.B, p) == Left
		if crossed && (first < 0 || e.leftOf(t.shape.Edge(first).upward())) {
			first = i
			// The floors of this tree leave room for the rounding of their own edges, and the margin for that of e.
			x := e.A.X + (p.Y-e.A.Y)/(e.B.Y-e.A.Y)*(e.B.X-e.A.X)
			limit = x + 16*unitRoundoff*(math.Abs(e.A.X)+math.Abs(e.B.X)) + underflow
			if !inSafeRange(e.A) || !inSafeRange(e.B) {
				limit = max(e.A.X, e.B.X)
			}
		}
		return limit
	})
	return first
}

func (s Segment) rises() bool { return s.A.Y < s.B.Y }

// upward returns s with its lower end first.
func (s Segment) upward() Segment {
	if s.A.Y > s.B.Y {
		return Segment{s.B, s.A}
	}
	return s
}

// spans reports whether an upward segment crosses a level just above y.
func (s Segment) spans(y float64) bool { return s.A.Y <= y && y < s.B.Y }

// leftOf reports whether s lies left of t. Both are upward and span one level, and they do not cross.
func (s Segment) leftOf(t Segment) bool {
	side := Left
	if s.A.Y < t.A.Y {
		s, t = t, s // so that s starts beside t
		side = Right
	}
	if turn := Orient(t.A, t.B, s.A); turn != Straight {
		return turn == side
	}
	return Orient(t.A, t.B, s.B) == side
}

// samplePeriod says that the work of locating points is measured for one in so many.
const samplePeriod = 32

// stepsToLocate estimates the work of locating p, from the runs whose boxes hold it.
func (s *Shape) stepsToLocate(p Point) (steps budget) {
	s.tree.Search(p.Box(), func(int) bool {
		steps += runLength / 2
		return true
	})
	return steps
}

// locator answers Covers for many points, and turns to an edgeTree if the shape's boxes do not tell them apart.
type locator struct {
	shape *Shape
	calls int
	steps budget
	tree  *edgeTree
}

// locatorFor returns a locator for points of another shape.
func (s *Shape) locatorFor(other *Shape) locator {
	if kept := s.kept(len(other.vertices)); kept != nil {
		return locator{shape: s, tree: &edgeTree{s, kept.Tree}}
	}
	return locator{shape: s}
}

func (l *locator) covers(p Point) bool {
	l.calls++
	if l.tree == nil && l.calls%samplePeriod == 0 && !l.shape.isFragment() {
		l.steps += samplePeriod * l.shape.stepsToLocate(p)
		if l.steps > budgetFor(len(l.shape.vertices)) {
			l.tree = newEdgeTree(l.shape, l.shape.edges())
		}
	}
	if l.tree != nil {
		return l.tree.covers(p)
	}
	return l.shape.Covers(p)
}

// crowdedEdgesMeet reports whether an edge of a shares a point with an edge of b.
func crowdedEdgesMeet(a, b *Shape) bool {
	tree := newEdgeTree(b, b.edgesIn(a.Box()))
	return slices.ContainsFunc(a.edgesIn(b.Box()), func(i int) bool { return tree.meets(a.Edge(i)) })
}

// crowdedOwnPairs calls visit with each pair i < j of the shape's edges that share a point, until it returns false.
func (s *Shape) crowdedOwnPairs(visit func(i, j int) bool) bool {
	var contact Contact
	edges := s.edges()
	tree := newEdgeTree(s, edges)
	for _, i := range edges {
		e := s.Edge(i)
		if !tree.along(e, func(j int) bool { return j <= i || !e.Meet(s.Edge(j), &contact) || visit(i, j) }) {
			return false
		}
	}
	return true
}

// TangledEdges calls visit, once or more, with each edge that crosses another or meets it anywhere but at ends of both.
// It may leave out those that meet only the edge before or after them. It stops if cancelled returns true.
func (s *Shape) TangledEdges(cancelled func() bool, visit func(edge int)) {
	var contact Contact
	tangled := func(i, j int) bool {
		e, f := s.Edge(i), s.Edge(j)
		if !e.Meet(f, &contact) {
			return false
		}
		at := contact.At[0]
		return contact.N != 1 || at != e.A && at != e.B || at != f.A && at != f.B
	}
	work := budgetFor(len(s.vertices))
	finished := s.ownPairsByBoxes(&work, func(i, j int) bool {
		if tangled(i, j) {
			visit(i)
			visit(j)
		}
		return work.spend(1) && !cancelled()
	})
	if finished || cancelled() {
		return
	}
	edges := s.edges()
	contacts := s.contacts(edges)
	for _, i := range edges {
		if cancelled() {
			return
		}
		if e := s.Edge(i); !contacts.Along(e.A, e.B, func(j int) bool { return i == j || !tangled(i, j) }) {
			visit(i)
		}
	}
}

// crowdedNearEdges is nearEdges for the vertices of a and the edges of b. It gives visit each vertex as an edge
// of no length, and returns the last reach.
func crowdedNearEdges(a, b *Shape, reach float64, visit func(e, f Segment) float64) float64 {
	b = b.merged()
	tree := newEdgeTree(b, b.edges())
	vertices := slices.SortedFunc(slices.Values(a.vertices), Point.Compare)
	for _, p := range slices.Compact(vertices) {
		reach = tree.near(Segment{p, p}, reach, visit)
	}
	return reach
}

// near calls visit with a segment and each edge that may be within reach of it, roughly the nearest first. Visit
// returns the new reach, which is negative to end the search, and near returns the last.
func (t *edgeTree) near(segment Segment, reach float64, visit func(e, f Segment) float64) float64 {
	query := segment.bound()
	floor := func(b *slant.Bound) float64 { return max(query.Gap(b), 0) }
	return t.tree.Least(floor, reach, func(i int) float64 {
		if reach >= 0 {
			reach = visit(segment, t.shape.Edge(i))
		}
		return reach
	})
}
