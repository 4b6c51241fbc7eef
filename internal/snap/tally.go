package snap

import (
	"maps"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// A Tally adds up what snapping has moved. An overlay moves a vertex for each left row near it, and two neighbours both
// move their border, so vertices and edges are noted by a hash, and each counts once.
type Tally struct {
	mu     sync.Mutex
	shards [256]Moves // by hash, so that the table for one stays in the cache
}

// Moves are what one goroutine has to add to a tally.
type Moves struct {
	vertices []uint64
	edges    []sweep
}

// A sweep is the area that an edge has passed over.
type sweep struct {
	edge uint64
	area float64
}

// note notes that an edge of a row has become a path.
func (m *Moves) note(metrics *ground.Metrics, row int, dimension geom.Dimension, e geom.Segment, path []geom.Point) {
	if path[0] != e.A {
		m.vertices = append(m.vertices, mix(uint64(row), e.A))
	}
	if dimension != geom.Areas {
		if path[len(path)-1] != e.B { // it may start no edge
			m.vertices = append(m.vertices, mix(uint64(row), e.B))
		}
		return
	}
	up := upward(e)
	if area := areaBetween(metrics.At(up.A), e, path); area > 0 {
		m.edges = append(m.edges, sweep{mix(mix(0, up.A), up.B), area})
	}
}

// Add adds some moves. It is safe for concurrent use.
func (t *Tally) Add(m *Moves) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, vertex := range m.vertices {
		shard := &t.shards[uint8(vertex)]
		shard.vertices = append(shard.vertices, vertex)
	}
	for _, s := range m.edges {
		shard := &t.shards[uint8(s.edge)]
		shard.edges = append(shard.edges, s)
	}
}

// Totals returns how many vertices of rows have moved, and the area that edges of polygons have passed over: for each, the most.
func (t *Tally) Totals() (vertices int, area float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	most := map[uint64]float64{}
	for _, shard := range &t.shards {
		clear(most)
		for _, vertex := range shard.vertices {
			most[vertex] = 0
		}
		vertices += len(most)
		clear(most)
		for _, s := range shard.edges {
			most[s.edge] = max(most[s.edge], s.area)
		}
		for _, swept := range slices.Sorted(maps.Values(most)) { // so that the sum is always rounded alike
			area += swept
		}
	}
	return vertices, area
}

// mix adds a point to a hash. All its 64 bits are good, unlike those of geom.Point.Hash.
func mix(hash uint64, p geom.Point) uint64 {
	const golden = 0x9e3779b97f4a7c15
	for _, word := range [...]uint64{0, math.Float64bits(p.X + 0), math.Float64bits(p.Y + 0)} {
		high, low := bits.Mul64(hash^word+1, golden)
		hash = high ^ low
	}
	return hash
}

// areaBetween returns the area between an edge and a path, on either side.
func areaBetween(metric ground.Metric, e geom.Segment, path []geom.Point) float64 {
	edge := metric.Step(e.A, e.B)
	var left, right float64 // twice the area on each side, times the square of the edge's length
	add := func(width, heights float64) {
		if heights > 0 {
			left += float64(width * heights)
		} else {
			right += float64(width * heights)
		}
	}
	var x0, y0 float64
	reach := func(p geom.Point) {
		step := metric.Step(e.A, p)
		x, y := geom.Dot(edge, step), geom.Cross(edge, step)
		if y0*y < 0 {
			share := y0 / (y0 - y) // of the way, to where it crosses the edge
			add((x-x0)*share, y0)
			add((x-x0)*(1-share), y)
		} else {
			add(x-x0, y0+y)
		}
		x0, y0 = x, y
	}
	for _, p := range path {
		reach(p)
	}
	reach(e.B)
	return (math.Abs(left) + math.Abs(right)) / (2 * geom.Dot(edge, edge))
}
