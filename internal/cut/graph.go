package cut

// The graph of a noded arrangement has a node wherever paths end or meet, and a link for each run of edges from one node to
// the next. A link is two halves, one each way, and each half knows the next around the face on its left.
//
// Paths meet just where a vertex is repeated. A small table of bits finds every such vertex, and a few others. Those do no
// harm as nodes, and the many vertices that are surely alone then cost no more than a copy.

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// graph is the nodes and links of an arrangement. The other half of h is h^1, and the even one runs the way of its path.
type graph struct {
	vertices []geom.Point // of the paths
	nodes    []int32      // the last half that leaves each; see half.next
	halves   []half
	scratch  []geom.Point
}

type half struct {
	node, vertex int32 // at which it starts
	next         int32 // in its cycle; until the graph is connected, the half before it that leaves its node, or noHalf
	cycle        int32 // from 1; 0 until it is walked, and repeated if another half stands for it
	winds        int32 // the winding number on its left, less that on its right
}

const (
	noHalf   = -1
	repeated = -1
)

// findRepeats returns a function that is true of every point that occurs twice, and of few others.
func findRepeats(points []geom.Point) func(geom.Point) bool {
	wordBits := bits.Len(uint(len(points) / 4))
	words := make([]struct{ once, twice uint64 }, 1<<wordBits)
	locate := func(p geom.Point) (word, mask uint64) {
		hash := p.Hash()
		return hash >> (64 - wordBits), 1<<(hash>>20&63) | 1<<(hash>>26&63)
	}
	for _, p := range points {
		word, mask := locate(p)
		words[word].twice |= words[word].once & mask
		words[word].once |= mask
	}
	return func(p geom.Point) bool {
		word, mask := locate(p)
		return words[word].twice&mask == mask
	}
}

// newGraph returns the links of some paths. They wind only if they belong to the first operand.
func newGraph(paths *geom.Shape, operands []uint8) *graph {
	vertices := paths.Vertices()
	mayRepeat := findRepeats(vertices)
	var stops []int32 // the vertices that are nodes
	for first, path := range paths.Paths() {
		for i, p := range path {
			// Where a path goes back the way that it came, two links coincide.
			if i == 0 || i == len(path)-1 || mayRepeat(p) || path[i-1] == path[i+1] {
				stops = append(stops, int32(first+i))
			}
		}
	}
	g := &graph{vertices: vertices, halves: make([]half, 0, 2*len(stops))}
	nodes := g.numberNodes(stops)
	add := func(stop int, winds int32) {
		last := &g.nodes[nodes[stop]]
		g.halves = append(g.halves, half{node: nodes[stop], vertex: stops[stop], next: *last, winds: winds})
		*last = int32(len(g.halves) - 1)
	}
	stop := 0
	for path, operand := range operands {
		first, end := paths.Path(path)
		for stop++; stop < len(stops) && int(stops[stop]) < end; stop++ {
			if vertices[first] != vertices[first+1] { // or else the path has shrunk to a point
				add(stop-1, 1-int32(operand))
				add(stop, int32(operand)-1)
			}
		}
	}
	return g
}

// numberNodes makes a node of each distinct point among some vertices, and returns the node of each vertex.
func (g *graph) numberNodes(stops []int32) (nodes []int32) {
	distinct := geom.NewPointSet(len(stops))
	nodes = make([]int32, len(stops))
	for i, vertex := range stops {
		nodes[i] = distinct.Add(g.vertices[vertex])
	}
	g.nodes = slices.Repeat([]int32{noHalf}, len(distinct.Points))
	return nodes
}

// step returns how the vertices of a half follow each other: 1 or -1.
func (*graph) step(h int32) int32 { return 1 - 2*(h&1) }

// toward returns the second vertex of a half.
func (g *graph) toward(h int32) geom.Point { return g.vertices[g.halves[h].vertex+g.step(h)] }

// connect gives each half its next: the one that leaves its end, first clockwise from the way back.
func (g *graph) connect() {
	var leaving []int32
	for _, last := range g.nodes {
		leaving = leaving[:0]
		for h := last; h != noHalf; h = g.halves[h].next {
			leaving = append(leaving, h)
		}
		leaving = g.clockwise(leaving)
		for i, h := range leaving {
			g.halves[h].next = leaving[(i+1)%len(leaving)] // which belongs to its other half
		}
	}
	for h := 0; h < len(g.halves); h += 2 {
		g.halves[h].next, g.halves[h+1].next = g.halves[h+1].next, g.halves[h].next
	}
}

// clockwise sorts the halves that leave a node, in place. Of those that coincide it keeps the last, which then stands for
// all, at either end.
func (g *graph) clockwise(leaving []int32) []int32 {
	if len(leaving) > 2 {
		centre := g.vertices[g.halves[leaving[0]].vertex]
		slices.SortFunc(leaving, func(h, k int32) int {
			if p, q := g.toward(h), g.toward(k); p != q {
				return compareClockwise(centre, p, q)
			}
			return cmp.Compare(k, h)
		})
	}
	kept := leaving[:0]
	for _, h := range leaving {
		if last := len(kept) - 1; last >= 0 && g.toward(kept[last]) == g.toward(h) {
			g.halves[kept[last]].winds += g.halves[h].winds
			g.halves[h].cycle = repeated
		} else {
			kept = append(kept, h)
		}
	}
	return kept
}
