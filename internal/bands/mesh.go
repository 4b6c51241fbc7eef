package bands

import (
	"math"
	"math/bits"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// A mesh is a constrained Delaunay triangulation inside a large triangle, the frame. Each edge is two half-edges, e and
// e^1, which keep their numbers when the edge is flipped. A half-edge has its triangle on its left. What lies outside the
// frame counts as one more triangle, so every half-edge has one.
//
// That triangles do not overlap rests on geom.Orient alone, and so is exact. The circle test only shapes them: it is in
// floating point, and an edge is flipped only where the test is sure.
type mesh struct {
	points  []geom.Point
	leaving []half // for each vertex, a half-edge that starts there
	links   []link // for each half-edge
	tags    []tag  // for each edge; one with a tag is never flipped
	suspect []half // edges that may fail the circle test
	random  uint32 // the state of locate
}

type (
	vertex int32
	half   int32
	tag    int32
)

type link struct {
	from vertex
	next half // anticlockwise around the triangle
}

const (
	untagged tag = iota
	frameTag

	frameVertices      = 3
	noHalf        half = -1
)

func (m *mesh) from(e half) vertex      { return m.links[e].from }
func (m *mesh) to(e half) vertex        { return m.links[e^1].from }
func (m *mesh) next(e half) half        { return m.links[e].next }
func (m *mesh) apex(e half) vertex      { return m.to(m.next(e)) }
func (m *mesh) tag(e half) tag          { return m.tags[e>>1] }
func (m *mesh) start(e half) geom.Point { return m.points[m.from(e)] }

func (m *mesh) segment(e half) geom.Segment { return geom.Segment{A: m.start(e), B: m.start(e ^ 1)} }

// sidesOf returns the half-edges of the triangle of e.
func (m *mesh) sidesOf(e half) [3]half {
	next := m.next(e)
	return [3]half{e, next, m.next(next)}
}

// clockwise returns the next half-edge that starts where e does.
func (m *mesh) clockwise(e half) half { return m.next(e ^ 1) }

// around returns an iterator over the half-edges that start at v.
func (m *mesh) around(v vertex) func(yield func(half) bool) {
	return func(yield func(half) bool) {
		first := m.leaving[v]
		for e := first; yield(e); {
			if e = m.clockwise(e); e == first {
				return
			}
		}
	}
}

// between returns the half-edge from a to b, or noHalf.
func (m *mesh) between(a, b vertex) half {
	for e := range m.around(a) {
		if m.to(e) == b {
			return e
		}
	}
	return noHalf
}

func (m *mesh) turn(a, b, c vertex) geom.Turn {
	return geom.Orient(m.points[a], m.points[b], m.points[c])
}

// newMesh returns a frame well clear of the box, with room for n vertices.
func newMesh(box geom.Box, n int) *mesh {
	c := box.Centre()
	size := 8 * max(box.MaxX-box.MinX, box.MaxY-box.MinY)
	n += frameVertices
	m := &mesh{
		points:  make([]geom.Point, 0, n),
		leaving: make([]half, 0, n),
		links:   make([]link, 0, 6*n),
		tags:    make([]tag, 0, 3*n),
	}
	m.reserve(geom.Point{X: c.X - size, Y: c.Y - size}, geom.Point{X: c.X + size, Y: c.Y - size}, geom.Point{X: c.X, Y: c.Y + size})
	copy(m.leaving, []half{0, 2, 4})
	copy(m.links, []link{{0, 2}, {1, 5}, {1, 4}, {2, 1}, {2, 0}, {0, 3}})
	copy(m.tags, []tag{frameTag, frameTag, frameTag})
	return m
}

// reserve numbers points as vertices, and returns the first. They are in no triangle yet. Vertex v owns the three edges
// from 3v on, which it brings when it is inserted. So what lies together along a line lies together in memory.
func (m *mesh) reserve(points ...geom.Point) vertex {
	first, n := len(m.points), len(m.points)+len(points)
	m.points = append(m.points, points...)
	m.leaving = slices.Grow(m.leaving, len(points))[:n]
	m.links = slices.Grow(m.links, 6*len(points))[:6*n]
	m.tags = slices.Grow(m.tags, 3*len(points))[:3*n]
	return vertex(first)
}

// insertAll adds points that follow each other along paths, and returns the vertex of each. Equal points get one vertex.
//
// It adds them in rounds, from every 2ᵏth point down to all. A point then falls beside one of an earlier round, so it is
// found in a step or two, and causes as few flips as if the order were random.
func (m *mesh) insertAll(points []geom.Point, cancelled func() bool) []vertex {
	vertices := make([]vertex, len(points))
	first := m.reserve(points...)
	vertices[0] = m.insert(first, 0)
	for step := 1 << bits.Len(uint(len(points))); step > 0; step /= 2 {
		for i := step; i < len(points); i += 2 * step {
			if i/step%pollEvery == 1 && cancelled() {
				return nil
			}
			vertices[i] = m.insert(first+vertex(i), m.leaving[vertices[i-step]])
		}
	}
	return vertices
}

// pollEvery is how many small steps may pass between two checks for cancellation.
const pollEvery = 1024

// insert adds a reserved vertex and returns it, or returns the one that is in its place already. The search for the place
// starts at a half-edge.
func (m *mesh) insert(v vertex, near half) vertex {
	p := m.points[v]
	e, onEdge := m.locate(p, near)
	switch {
	case !onEdge:
		m.splitTriangle(e, v)
	case p == m.start(e):
		return m.from(e)
	case p == m.start(e^1):
		return m.to(e)
	default:
		m.splitEdge(e, v)
	}
	for spoke := range m.around(v) {
		m.suspect = append(m.suspect, m.next(spoke))
	}
	m.settle(false)
	return v
}

// locate walks to a triangle that covers p, and returns one of its half-edges: one that p lies on, if there is any. It
// tries the ways on in a random order, since a fixed one can lead in circles.
func (m *mesh) locate(p geom.Point, e half) (_ half, onEdge bool) {
	side := func(e half) geom.Turn { return geom.Orient(m.start(e), m.start(e^1), p) }
	entered := side(e)
	if entered == geom.Right {
		e, entered = e^1, geom.Left
	}
	for {
		f := m.next(e)
		g := m.next(f)
		m.random = m.random*1664525 + 1013904223
		if m.random>>31 == 0 {
			f, g = g, f
		}
		first := side(f)
		if first == geom.Right {
			e, entered = f^1, geom.Left
			continue
		}
		second := side(g)
		switch {
		case second == geom.Right:
			e, entered = g^1, geom.Left
		case first == geom.Straight:
			return f, true
		case second == geom.Straight:
			return g, true
		default:
			return e, entered == geom.Straight
		}
	}
}

// splitTriangle joins a reserved vertex to the corners of the triangle of e.
func (m *mesh) splitTriangle(e half, v vertex) {
	f := m.next(e)
	g := m.next(f)
	toE := half(6 * v) // from v to the start of e
	toF, toG := toE+2, toE+4
	*(*[6]link)(m.links[toE:]) = [6]link{{v, e}, {m.from(e), toG}, {v, f}, {m.from(f), toE}, {v, g}, {m.from(g), toF}}
	m.links[e].next = toF ^ 1
	m.links[f].next = toG ^ 1
	m.links[g].next = toE ^ 1
	m.leaving[v] = toE
}

// splitEdge leads an edge through a reserved vertex, which canSplit must allow, and returns that. Both parts keep its tag.
func (m *mesh) splitEdge(e half, v vertex) vertex {
	m.splitTriangle(e, v)
	for _, part := range m.sidesOf(e) {
		m.tags[part>>1] = m.tag(e)
	}
	m.tags[e>>1] = untagged
	m.flip(e)
	return v
}

// canSplit reports whether p is so near to e that it sees all four sides of the edge's two triangles.
func (m *mesh) canSplit(e half, p geom.Point) bool {
	for _, side := range m.quadAround(e) {
		if geom.Orient(m.start(side), m.start(side^1), p) != geom.Left {
			return false
		}
	}
	return true
}

func (m *mesh) quadAround(e half) [4]half {
	left, right := m.next(e), m.next(e^1)
	return [4]half{left, m.next(left), right, m.next(right)}
}

// flip turns e anticlockwise, into the other diagonal of its two triangles.
func (m *mesh) flip(e half) {
	links := m.links
	bc, ad := links[e].next, links[e^1].next // e runs from a to b, with c on its left and d on its right
	ca, db := links[bc].next, links[ad].next
	m.leaving[links[e].from] = ad
	m.leaving[links[e^1].from] = bc
	links[e] = link{links[db].from, ca}
	links[e^1] = link{links[ca].from, db}
	links[ca].next = ad
	links[ad].next = e
	links[db].next = bc
	links[bc].next = e ^ 1
}

// settle flips the suspect edges that fail the circle test, and then those that this puts in doubt. Where all suspects have
// one new vertex on their left, the edges to it are sound, and bothSides may be false.
func (m *mesh) settle(bothSides bool) {
	suspect := m.suspect
	for len(suspect) > 0 {
		e := suspect[len(suspect)-1]
		suspect = suspect[:len(suspect)-1]
		left, right := m.next(e), m.next(e^1)
		if !surelyInCircle(m.start(e), m.start(e^1), m.start(left^1), m.start(right^1)) || m.tag(e) != untagged {
			continue
		}
		suspect = append(suspect, right, m.next(right))
		if bothSides {
			suspect = append(suspect, left, m.next(left))
		}
		m.flip(e)
	}
	m.suspect = suspect
}

// surelyInCircle reports whether d lies inside the circle through a, b and c, which run anticlockwise. It says no where
// rounding leaves a doubt. The conversions keep products from being fused, so every machine makes the same mesh.
func surelyInCircle(a, b, c, d geom.Point) bool {
	a, b, c = minus(a, d), minus(b, d), minus(c, d)
	aa, bb, cc := geom.Dot(a, a), geom.Dot(b, b), geom.Dot(c, c)
	det := float64(aa*geom.Cross(b, c)) + float64(bb*geom.Cross(c, a)) + float64(cc*geom.Cross(a, b))
	if det <= 0 {
		return false
	}
	size := func(p, q geom.Point) float64 { return math.Abs(p.X*q.Y) + math.Abs(p.Y*q.X) }
	// Shewchuk's bound is a little over ten roundings of this sum. The last term covers underflow.
	sum := float64(aa*size(b, c)) + float64(bb*size(c, a)) + float64(cc*size(a, b))
	return det > float64(0x1p-49*sum)+0x1p-700
}

func minus(p, q geom.Point) geom.Point { return geom.Point{X: p.X - q.X, Y: p.Y - q.Y} }
