package decompose

import "github.com/polyq/polyq/internal/geom"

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
	t := &triangulator{vertices: shape.Vertices(), triangles: make([]Triangle, 0, len(shape.Vertices()))}
	if err := sweepPolygon[funnels](shape, t); err != nil {
		return nil, err
	}
	return t.triangles, nil
}

// triangulator is the sweepHandler that makes triangles.
type triangulator struct {
	vertices  []geom.Point
	triangles []Triangle
}

// funnel is what is not yet triangulated of a monotone polygon below the sweep line: the last vertex
// of one side, and then a chain of reflex vertices up the other.
type funnel struct {
	chain []uint32
	side  geom.Turn // of the chain
}

// funnels is the state of one region. right is nil except after a merge, until the region's next vertex.
type funnels struct{ left, right *funnel }

func (t *triangulator) open(v, _, _ uint32) funnels {
	return funnels{left: &funnel{[]uint32{v}, geom.Left}}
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
	t.extend(near, v, side)
	if far == nil {
		return funnels{left: near}
	}
	t.extend(far, v, side)
	return funnels{left: far}
}

func (t *triangulator) split(r funnels, v, _, _ uint32) (left, right funnels) {
	if r.right == nil {
		// The diagonal goes to the highest vertex, and the funnel stays with the side that its chain is not on.
		top := r.left.chain[len(r.left.chain)-1]
		r.right = t.open(top, 0, 0).left
		if r.left.side == geom.Left {
			r.left, r.right = r.right, r.left
		}
	}
	t.extend(r.left, v, geom.Right)
	t.extend(r.right, v, geom.Left)
	return funnels{left: r.left}, funnels{left: r.right}
}

func (t *triangulator) merge(l, r funnels, v uint32) funnels {
	return funnels{t.passRight(l, v, 0).left, t.passLeft(r, v, 0).left}
}

// extend adds the next vertex of one side, and cuts off the triangles that it sees.
func (t *triangulator) extend(f *funnel, v uint32, side geom.Turn) {
	chain := f.chain
	if side != f.side { // v lies opposite the chain, and sees all of it
		for i, next := range chain[1:] {
			t.emit(chain[i], next, v, f.side)
		}
		chain = append(chain[:0], chain[len(chain)-1])
	}
	for n := len(chain); n > 1; n-- {
		a, b := chain[n-2], chain[n-1]
		if geom.Orient(t.vertices[a], t.vertices[b], t.vertices[v]) != -side {
			break // b is reflex or straight, and hides the rest of the chain
		}
		t.emit(a, b, v, side)
		chain = chain[:n-1]
	}
	chain = append(chain, v)
	f.chain = chain
	f.side = side
}

// emit adds the triangle of v and an edge that rises from a to b on the given side.
func (t *triangulator) emit(a, b, v uint32, side geom.Turn) {
	if side == geom.Left {
		a, b = b, a
	}
	t.triangles = append(t.triangles, Triangle{a, b, v})
}

// Hull returns the corners, with the last one twice.
func (t Triangle) Hull(vertices []geom.Point) [4]geom.Point {
	return [4]geom.Point{vertices[t[0]], vertices[t[1]], vertices[t[2]], vertices[t[2]]}
}

func (t Triangle) corners(vertices []geom.Point) [4]geom.Point { return t.Hull(vertices) }

func (t Triangle) box(vertices []geom.Point) geom.Box {
	return vertices[t[0]].Box().Union(vertices[t[1]].Box()).Union(vertices[t[2]].Box())
}

func (t Triangle) side() (from, to uint32) { return t[1], t[2] }

// reaches reports whether the segment meets t.
func (t Triangle) reaches(vertices []geom.Point, s geom.Segment) bool {
	var contact geom.Contact
	for i := range t {
		if s.Meet(geom.Segment{A: vertices[t[i]], B: vertices[t[(i+1)%3]]}, &contact) {
			return true
		}
	}
	return t.meets(vertices, s.A.Box())
}

// meets looks for a side that separates the triangle from the window, once their boxes are known to meet.
func (t Triangle) meets(vertices []geom.Point, window geom.Box) bool {
	if !t.box(vertices).Intersects(window) {
		return false
	}
	for i := range t {
		if rightOf(vertices[t[i]], vertices[t[(i+1)%3]], window) {
			return false
		}
	}
	return true
}
