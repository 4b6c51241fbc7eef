package geom

import (
	"slices"
	"sort"

	"github.com/polyq/polyq/internal/slant"
)

// A hub is a vertex where many edges end, its spokes. A segment through the hub touches them all, but only
// those next to it in angle say on which side it goes on, and only those in line with it can meet it anywhere
// else. So the spokes are kept in order of angle, and just those few are looked up.

// minSpokes is the number of edges that makes a vertex a hub.
const minSpokes = 6

type hub struct {
	at     Point
	spokes []spoke   // in order of angle
	tree   *edgeTree // the spokes, for segments that miss the hub
}

// spoke is the way from a point along an edge.
type spoke struct {
	toward Point
	edge   int
}

// contactIndex is an edgeTree that sets the spokes of hubs apart.
type contactIndex struct {
	rest    *edgeTree
	hubs    []hub
	hubTree *slant.Tree
}

func newContactIndex(s *Shape, edges []int) *contactIndex {
	degrees := make(map[Point]int, len(edges))
	for _, i := range edges {
		degrees[s.vertices[i]]++
		degrees[s.vertices[i+1]]++
	}
	x := new(contactIndex)
	var rest []int
	numbers := map[Point]int{} // of the hubs
	for _, i := range edges {
		e := s.Edge(i)
		if degrees[e.B] > degrees[e.A] {
			e.A, e.B = e.B, e.A // an edge between two hubs belongs to the greater
		}
		if degrees[e.A] < minSpokes || e.A == e.B {
			rest = append(rest, i)
			continue
		}
		n, known := numbers[e.A]
		if !known {
			n = len(x.hubs)
			numbers[e.A] = n
			x.hubs = append(x.hubs, hub{at: e.A})
		}
		x.hubs[n].spokes = append(x.hubs[n].spokes, spoke{e.B, i})
	}
	for i := range x.hubs {
		x.hubs[i].index(s)
	}
	x.rest = newEdgeTree(s, rest)
	x.hubTree = slant.NewTree(len(x.hubs), func(i int) slant.Bound { return x.hubs[i].tree.tree.Bound() })
	return x
}

// index sorts the spokes and builds their tree.
func (h *hub) index(s *Shape) {
	sortSpokes(h.at, h.spokes)
	edges := make([]int, len(h.spokes))
	for i, spoke := range h.spokes {
		edges[i] = spoke.edge
	}
	h.tree = newEdgeTree(s, edges)
}

func sortSpokes(at Point, spokes []spoke) {
	slices.SortFunc(spokes, func(s, t spoke) int { return compareAngles(at, s.toward, t.toward) })
}

// compareAngles orders the directions from the origin to p and to q, anticlockwise from +x.
func compareAngles(origin, p, q Point) int {
	if halves := origin.Compare(p) - origin.Compare(q); halves != 0 {
		return halves
	}
	return -int(Orient(origin, p, q))
}

// along calls visit with every edge that shares a point with the segment, and with some others, until visit
// returns false. But of the spokes that only touch it at their hub, it gives just the nearest in angle on
// each side. No edge comes twice.
func (x *contactIndex) along(segment Segment, visit func(edge int) bool) bool {
	query := segment.bound()
	return x.rest.along(segment, visit) && x.hubTree.Search(&query, 0, func(i int) bool {
		h := &x.hubs[i]
		if !segment.Covers(h.at) {
			return h.tree.along(segment, visit)
		}
		var buffer [8]int
		edges := h.appendBeside(h.appendBeside(buffer[:0], segment.A), segment.B)
		slices.Sort(edges)
		return !slices.ContainsFunc(slices.Compact(edges), func(edge int) bool { return !visit(edge) })
	})
}

// appendBeside appends the spokes that point toward p, and the next one on each side. If p is the hub itself,
// it appends any one.
func (h *hub) appendBeside(edges []int, p Point) []int {
	if p == h.at {
		return append(edges, h.spokes[0].edge)
	}
	n := len(h.spokes)
	first := sort.Search(n, func(i int) bool { return compareAngles(h.at, h.spokes[i].toward, p) >= 0 })
	end := sort.Search(n, func(i int) bool { return compareAngles(h.at, h.spokes[i].toward, p) > 0 })
	for i := first - 1; i <= end; i++ {
		edges = append(edges, h.spokes[(i+n)%n].edge)
	}
	return edges
}
