package cut

import (
	"maps"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
)

// Where n edges meet at one point, a hub, n² pairs of them meet, and yet no edge needs more than one split. A round
// of noding that keeps coming to the same point therefore starts again on a slant.Contacts, which gives only a few
// of the edges that end at a hub. So does a later round whose bent edges slant through the boxes of very many.

const (
	// A pair of edges is a repeat if so many pairs before it have met at the same point.
	minStreak = 32
	// maxRepeats is how many tests the first round may spend on repeats, for each vertex.
	maxRepeats = 8
	// searchCost is about how many edges a search for all pairs deals with in the time of a search for one edge.
	searchCost = 8
	// maxBoxTests is how many tests a later round may make by boxes, for each vertex.
	maxBoxTests = 64
	// minHubSplits is the number of splits at one point that makes it a hub.
	minHubSplits = 64
)

// countRepeat charges a pair of edges that meet, if it is a repeat.
func (r *round) countRepeat(contact *geom.Contact) {
	if contact.At[0] != r.last {
		r.last = contact.At[0]
		r.streak = 0
	}
	r.streak++
	switch {
	case r.streak <= minStreak:
	case contact.Crosses:
		r.repeatsLeft -= crossingCost
	default:
		r.repeatsLeft--
	}
}

// edges returns all the edges of the arrangement.
func (a *arrangement) edges() []int {
	edges := make([]int, 0, a.numEdges())
	for first, path := range a.shape.Paths() {
		for i := range len(path) - 1 {
			edges = append(edges, first+i)
		}
	}
	return edges
}

// makeHubs drops the splits that have been found. But each point that many of them share becomes a vertex of all
// the edges that pass exactly through it, which bends none.
func (c *Cutter) makeHubs() {
	a := &c.arrangement
	counts := map[geom.Point]int{}
	for _, s := range a.splits {
		counts[s.at]++
	}
	maps.DeleteFunc(counts, func(_ geom.Point, count int) bool { return count < minHubSplits })
	a.splits = a.splits[:0]
	if len(counts) == 0 {
		return
	}
	tree := slant.NewEdgeTree(a.shape.Vertices(), a.edges())
	for at := range counts {
		query := slant.Around([]geom.Point{at})
		tree.Search(&query, 0, func(i int) bool {
			if e := a.shape.Edge(i); at != e.A && at != e.B && e.Covers(at) {
				a.splits = append(a.splits, split{i, at})
			}
			return !c.cancelled()
		})
	}
	c.applySplits()
}

// along tests some rising edges against all those that they may meet, and reports whether it got to the end.
func (r *round) along(edges []int) bool {
	a := &r.arrangement
	least := r.testsLeft - maxBoxTests*int64(len(a.points)) - baseBudget
	if len(edges)*searchCost > a.numEdges() {
		allPairs := a.shape.OwnEdgePairs(func(i, j int) bool { return r.test(i, j) && r.testsLeft >= least })
		return allPairs && r.withNeighbours(edges) || !r.cancelled() && r.byContacts(edges)
	}
	for n, i := range edges {
		if r.testsLeft < least {
			return r.byContacts(edges[n:])
		}
		if !a.shape.EdgesAlong(a.shape.Edge(i), func(j int) bool { return i == j || r.test(i, j) }) {
			return false
		}
	}
	return true
}

// withNeighbours tests some edges against the one before and the one after them in their paths.
func (r *round) withNeighbours(edges []int) bool {
	ends := r.arrangement.ends
	first := 0 // of the path that ends at ends[0]
	for _, i := range edges {
		for ends[0] <= i {
			first, ends = ends[0], ends[1:]
		}
		if i > first && !r.test(i-1, i) || i+2 < ends[0] && !r.test(i, i+1) {
			return false
		}
	}
	return true
}

// byContacts is along for a crowded arrangement.
func (r *round) byContacts(edges []int) bool {
	a := &r.arrangement
	orient := func(p, q, s slant.Point) int { return int(geom.Orient(p, q, s)) }
	contacts := slant.NewContacts(a.shape.Vertices(), a.edges(), orient)
	return !slices.ContainsFunc(edges, func(i int) bool {
		e := a.shape.Edge(i)
		return !contacts.Along(e.A, e.B, func(j int) bool { return i == j || r.test(i, j) })
	})
}
