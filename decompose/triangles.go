package decompose

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/trapezoid"
)

// The textbook triangulation first cuts a polygon into y-monotone polygons, and then triangulates each
// with a stack. Here both steps happen in one sweep. Each region keeps the stack, called a funnel, of the
// monotone polygon below it, and each new vertex cuts off the triangles that it can see.
//
// A split vertex gets a diagonal down to the highest vertex of its region. A merge vertex needs a diagonal
// up to the next one, so until that comes the region keeps both funnels.

// Triangle is three vertices of a shape, anticlockwise, as positions in geom.Shape.Vertices.
type Triangle [3]uint32

// Triangles cuts a polygon into triangles that have area and use only its vertices.
func Triangles(shape *geom.Shape) ([]Triangle, error) {
	triangles, _, err := triangulate(shape)
	return triangles, err
}

func triangulate(shape *geom.Shape) ([]Triangle, dual, error) {
	n := len(shape.Vertices())
	t := &triangulator{
		vertices:  shape.Vertices(),
		triangles: make([]Triangle, 0, n),
		dual:      make(dual, 0, n+n/2),
	}
	if err := sweepPolygon[funnels](shape, t); err != nil {
		return nil, nil, err
	}
	return t.triangles, t.dual, nil
}

// triangulator is the sweepHandler that makes triangles.
type triangulator struct {
	vertices  []geom.Point
	triangles []Triangle
	dual      dual
}

// funnel is what is not yet triangulated of a monotone polygon below the sweep line: the last vertex
// of one side, and then a chain of reflex vertices up the other.
type funnel struct {
	chain []corner
	side  geom.Turn // of the chain
}

// corner is a vertex of a funnel.
type corner struct {
	vertex uint32

	// neighbour is the node of the dual graph that lies across the edge from the previous corner, or none.
	neighbour int32
}

// funnels is the state of one region. right is nil except after a merge, until the region's next vertex.
type funnels struct{ left, right *funnel }

func (t *triangulator) open(v, _, _ uint32) funnels {
	return funnels{left: &funnel{[]corner{{v, none}}, geom.Left}}
}

// close needs no case of its own: the top of a monotone polygon sees all that is left of it.
func (t *triangulator) close(r funnels, v uint32) { t.passLeft(r, v, 0) }

func (t *triangulator) passLeft(r funnels, v, _ uint32) funnels {
	return t.pass(r.left, r.right, v, geom.Left)
}

func (t *triangulator) passRight(r funnels, v, _ uint32) funnels {
	if r.right == nil {
		return t.pass(r.left, nil, v, geom.Right)
	}
	return t.pass(r.right, r.left, v, geom.Right)
}

// pass adds a vertex on one side of a region. If the region has two funnels, the vertex completes the near
// one, on its own side, and the far one goes on.
func (t *triangulator) pass(near, far *funnel, v uint32, side geom.Turn) funnels {
	t.extend(near, v, side, none)
	if far == nil {
		return funnels{left: near}
	}
	diagonal := t.dual.add(none)
	t.dual.link(near.chain[len(near.chain)-1].neighbour, diagonal) // all that is left of the near funnel is this edge
	t.extend(far, v, side, diagonal)
	return funnels{left: far}
}

func (t *triangulator) split(r funnels, v, _, _ uint32) (left, right funnels) {
	if r.right == nil {
		// The diagonal goes to the highest vertex, and the funnel stays with the side that its chain is not on.
		top := r.left.chain[len(r.left.chain)-1].vertex
		r.right = t.open(top, 0, 0).left
		if r.left.side == geom.Left {
			r.left, r.right = r.right, r.left
		}
	}
	diagonal := t.dual.add(none)
	t.extend(r.left, v, geom.Right, diagonal)
	t.extend(r.right, v, geom.Left, diagonal)
	return funnels{left: r.left}, funnels{left: r.right}
}

func (t *triangulator) merge(l, r funnels, v uint32) funnels {
	return funnels{t.passRight(l, v, 0).left, t.passLeft(r, v, 0).left}
}

// extend adds the next vertex of one side, and cuts off the triangles that it sees. neighbour is the node
// of the dual graph across the edge that leads to v.
func (t *triangulator) extend(f *funnel, v uint32, side geom.Turn, neighbour int32) {
	chain := f.chain
	if side != f.side { // v lies opposite the chain, and sees all of it
		for i, c := range chain[1:] {
			neighbour = t.emit(chain[i].vertex, c.vertex, v, f.side, neighbour, c.neighbour)
		}
		chain = append(chain[:0], chain[len(chain)-1])
	}
	for n := len(chain); n > 1; n-- {
		a, b := chain[n-2], chain[n-1]
		if geom.Orient(t.vertices[a.vertex], t.vertices[b.vertex], t.vertices[v]) != -side {
			break // b is reflex or straight, and hides the rest of the chain
		}
		neighbour = t.emit(a.vertex, b.vertex, v, side, neighbour, b.neighbour)
		chain = chain[:n-1]
	}
	chain = append(chain, corner{v, neighbour})
	f.chain = chain
	f.side = side
}

// emit adds the triangle of v and an edge that rises from a to b on the given side. It returns the
// triangle's node in the dual graph, linked to its two neighbours so far.
func (t *triangulator) emit(a, b, v uint32, side geom.Turn, neighbour, edgeNeighbour int32) int32 {
	if side == geom.Left {
		a, b = b, a
	}
	t.triangles = append(t.triangles, Triangle{a, b, v})
	return t.dual.add(len(t.triangles)-1, neighbour, edgeNeighbour)
}

func (t Triangle) box(vertices []geom.Point) geom.Box {
	return vertices[t[0]].Box().Union(vertices[t[1]].Box()).Union(vertices[t[2]].Box())
}

// meets looks for a side that separates the triangle from the window, once their boxes are known to meet.
func (t Triangle) meets(vertices []geom.Point, window geom.Box) bool {
	if !t.box(vertices).Intersects(window) {
		return false
	}
	for i := range t {
		if trapezoid.RightOf(vertices[t[i]], vertices[t[(i+1)%3]], window) {
			return false
		}
	}
	return true
}
