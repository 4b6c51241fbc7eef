package part

import (
	"slices"
	"sort"

	"github.com/polyq/polyq/internal/geom"
)

// Index is a part that is ready to be searched. It serves one goroutine at a time. Its vertices and edges are
// numbered from 0, chain after chain.
type Index struct {
	*Part

	lines     *geom.Shape  // the chains
	runs      []run        // the leaves of tree
	tree      geom.BoxTree // finds vertices by a window, which a shape cannot
	rightEnds []float64    // sorted

	// The edges that meet the other part, during a comparison.
	touching []int
	touches  []bool
}

// run is some consecutive vertices of a chain. Each vertex is in one run, whose box also covers the edge from it.
type run struct{ chain, first, end int }

const runLength = 16

// NewIndex returns the index of a part.
func NewIndex(p *Part) *Index {
	x := &Index{Part: p, rightEnds: p.rightEnds()}
	slices.Sort(x.rightEnds)
	x.lines = geom.NewFragment(min(p.Dimension, geom.Lines), pointsOf(p.Chains), geom.EmptyBox(), nil)
	x.touches = make([]bool, len(x.lines.Vertices()))

	var runs []run
	var boxes []geom.Box
	for chain := range p.Chains {
		first, end := x.lines.Path(chain)
		for ; first < end; first += runLength {
			runs = append(runs, run{chain, first, min(first+runLength, end)})
			boxes = append(boxes, geom.BoxAround(x.lines.Vertices()[first:min(first+runLength+1, end)]))
		}
	}
	order := geom.SpatialOrder(boxes)
	for _, i := range order {
		x.runs = append(x.runs, runs[i])
	}
	x.tree = geom.NewBoxTree(len(order), func(i int) geom.Box { return boxes[order[i]] })
	return x
}

func pointsOf(chains []Chain) [][]geom.Point {
	points := make([][]geom.Point, len(chains))
	for i, chain := range chains {
		points[i] = chain.Points
	}
	return points
}

// runsIn returns, in order, the runs whose boxes meet a window.
func (x *Index) runsIn(window geom.Box) (runs []run) {
	x.tree.Search(window, func(leaf int) bool {
		runs = append(runs, x.runs[leaf])
		return true
	})
	slices.SortFunc(runs, func(a, b run) int { return a.first - b.first })
	return runs
}

// covers reports whether a point of the region lies in the whole shape or on its boundary.
func (x *Index) covers(p geom.Point) bool {
	if !x.Box.Covers(p.Box()) {
		return false
	}
	ray := geom.Segment{A: p, B: p}
	if x.Dimension == geom.Areas {
		ray.B.X = x.Box.MaxX
	}
	odd := x.Odd
	offEdges := x.lines.EdgesAlong(ray, func(i int) bool {
		edge := x.lines.Edge(i)
		odd = odd != crosses(edge, p)
		return !edge.Covers(p)
	})
	if !offEdges || x.Dimension != geom.Areas {
		return !offEdges
	}
	endsAbove := len(x.rightEnds) - sort.Search(len(x.rightEnds), func(i int) bool { return x.rightEnds[i] > p.Y })
	return odd != (endsAbove%2 == 1)
}

// Near reports whether an edge of a lies no further than d from one of b.
func Near(a, b *Index, d float64) bool {
	return len(a.Chains) > 0 && len(b.Chains) > 0 && geom.WithinDistance(a.lines, b.lines, d)
}

func (x *Index) touch(edge int) {
	if !x.touches[edge] {
		x.touches[edge] = true
		x.touching = append(x.touching, edge)
	}
}

func (x *Index) forgetTouches() {
	for _, edge := range x.touching {
		x.touches[edge] = false
	}
	x.touching = x.touching[:0]
}

// chainsOf returns some edges, which it sorts, as chains.
func (x *Index) chainsOf(edges []int) (chains []Chain) {
	slices.Sort(edges)
	for edges = slices.Compact(edges); len(edges) > 0; {
		n := 1
		for n < len(edges) && edges[n] == edges[0]+n {
			n++
		}
		chain := sort.Search(len(x.Chains), func(i int) bool {
			_, end := x.lines.Path(i)
			return end > edges[0]
		})
		first, _ := x.lines.Path(chain)
		chains = append(chains, x.Chains[chain].between(edges[0]-first, edges[0]-first+n))
		edges = edges[n:]
	}
	return chains
}
