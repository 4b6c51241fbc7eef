package buffer

// The buffer of a path is the union of a rectangle beside each edge, a wedge outside each corner, and a cap at each
// end. The boundaries of these pieces add up to the raw offset curve, which so winds around a point once for each
// piece that holds it. On the inside of a corner, that curve runs back to the vertex and out again. Such spokes are
// long, and cross much else, so they are cut short where that provably uncovers nothing.
//
// Seen from a point, the distance along the path has minima and maxima by turns. Each piece that holds the point is
// a minimum, and the point lies between the spokes of a corner only if that corner is a maximum. A short cut
// between the spokes takes 1 from the winding number. If the minima on both sides of the maximum are sure to be
// counted, more minima are counted than maxima, and the number stays positive. That is so
//
//   - for the kite between the spokes and the crossing of the offset edges, if both rectangles hold it;
//   - for a triangle well within the distance of the vertex, unless a minimum may be a flat end, which has no cap.
//
// A closed path has as many maxima as minima, and so must keep one. It does if it is too large to lie within the
// short cuts' reach of any point. A ring that grows does too, since its farthest corner is seen from inside.

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

const (
	arcStep = math.Pi / 2 / QuarterSegments

	// A corner that turns by less than this, in radians, has one point outside it, which is off by 1e-7 of the distance.
	slightTurn = 1e-3
	// One that turns by less than this is straight but for rounding, and its spokes would only leave a crack.
	straightTurn = 1e-7
	// shortCut is the share of the distance at which spokes are joined. Arcs lie wholly beyond it.
	shortCut = 0.99
	// A kite is cut off only if the cosine of the turn is above kiteCosine. It then reaches under kiteReach distances.
	kiteCosine = -0.1
	kiteReach  = 1.5
)

// vector is a direction, mostly of length 1.
type vector struct{ x, y float64 }

func (u vector) right() vector          { return vector{u.y, -u.x} }
func (u vector) opposite() vector       { return vector{-u.x, -u.y} }
func (u vector) plus(v vector) vector   { return vector{u.x + v.x, u.y + v.y} }
func (u vector) times(s float64) vector { return vector{u.x * s, u.y * s} }
func (u vector) dot(v vector) float64   { return u.x*v.x + u.y*v.y }
func (u vector) cross(v vector) float64 { return u.x*v.y - u.y*v.x }

// edge is an edge of a path, with its direction and length.
type edge struct {
	geom.Segment
	along  vector
	length float64
}

func edgeOf(a, b geom.Point) edge {
	length := math.Hypot(b.X-a.X, b.Y-a.Y)
	return edge{geom.Segment{A: a, B: b}, vector{(b.X - a.X) / length, (b.Y - a.Y) / length}, length}
}

// curve is a raw offset curve that is being drawn.
type curve struct {
	points     []geom.Point
	radius     float64
	mitreLimit float64
	allSpokes  bool // no short cut is safe
}

// newCurve returns the maker's first or second curve, emptied.
func (m *Maker) newCurve(i int, allSpokes bool) *curve {
	m.curves[i] = curve{m.curves[i].points[:0], m.radius(), m.MitreLimit, allSpokes}
	return &m.curves[i]
}

// ringCurves returns the curve that winds around the inside of a ring, grown or shrunk. The next call reuses it.
func (m *Maker) ringCurves(p path, grow bool) [][]geom.Point {
	c := m.newCurve(0, !grow && m.small(p))
	c.addRightSide(p)
	if !grow {
		slices.Reverse(c.points)
	}
	return [][]geom.Point{c.closed()}
}

// pathCurves returns the curves that wind around the buffer on both sides of a path. The next call reuses them.
func (m *Maker) pathCurves(p path) [][]geom.Point {
	right := m.newCurve(0, p.closed && m.small(p))
	if len(p.points) == 1 {
		right.addCap(p.points[0], vector{0, 1}, p.end)
		right.addCap(p.points[0], vector{0, -1}, p.end)
		return [][]geom.Point{right.closed()}
	}
	right.addRightSide(p)
	left := right
	if p.closed {
		left = m.newCurve(1, right.allSpokes)
	}
	if p.boundary {
		left.mitreLimit = 0
	}
	back := path{points: slices.Clone(p.points), start: p.end, end: p.start, closed: p.closed}
	slices.Reverse(back.points)
	left.addRightSide(back)
	if p.closed {
		return [][]geom.Point{right.closed(), left.closed()}
	}
	return [][]geom.Point{right.closed()}
}

// small reports whether all of a path may lie within the short cuts' reach of one point.
func (m *Maker) small(p path) bool {
	box := geom.BoxAround(p.points)
	return max(box.MaxX-box.MinX, box.MaxY-box.MinY) <= 2*kiteReach*m.radius()
}

// nearFlatEnd reports whether a disc around a point may meet the cap that a flat end of the path lacks.
func (p *path) nearFlatEnd(at geom.Point, radius float64, distance func(a, b geom.Point) float64) bool {
	return p.start == Flat && distance(at, p.points[0]) <= 2*radius ||
		p.end == Flat && distance(at, p.points[len(p.points)-1]) <= 2*radius
}

// add adds the point that is offset from a vertex by a vector, in radii.
func (c *curve) add(vertex geom.Point, offset vector) {
	c.points = append(c.points, geom.Point{X: vertex.X + offset.x*c.radius, Y: vertex.Y + offset.y*c.radius})
}

func (c *curve) closed() []geom.Point {
	c.points = append(c.points, c.points[0])
	return c.points
}

// addRightSide adds the corners on the right of a path, and the cap at its end if it has one.
func (c *curve) addRightSide(p path) {
	c.points = slices.Grow(c.points, 4*len(p.points)) // about what a corner of a real line takes
	in := edgeOf(p.points[0], p.points[1])
	first := in
	for _, next := range p.points[2:] {
		out := edgeOf(in.B, next)
		c.addCorner(&p, &in, &out)
		in = out
	}
	if p.closed {
		c.addCorner(&p, &in, &first)
	} else {
		c.addCap(in.B, in.along, p.end)
	}
}

func (c *curve) addCap(vertex geom.Point, along vector, end End) {
	right := along.right()
	left := right.opposite()
	switch end {
	case Round:
		c.addArc(vertex, right, left, math.Pi)
	case Flat:
		c.add(vertex, right)
		c.add(vertex, left)
	case Square:
		c.add(vertex, right.plus(along))
		c.add(vertex, left.plus(along))
	}
}

// addArc adds an arc that turns anticlockwise through an angle, in equal steps.
func (c *curve) addArc(vertex geom.Point, from, to vector, angle float64) {
	c.add(vertex, from)
	if steps := math.Ceil(angle/arcStep - 1e-9); steps > 1 {
		sin, cos := math.Sincos(angle / steps)
		for range int(steps) - 1 {
			from = vector{from.x*cos - from.y*sin, from.x*sin + from.y*cos}
			c.add(vertex, from)
		}
	}
	c.add(vertex, to)
}

func (c *curve) addCorner(p *path, in, out *edge) {
	vertex := in.B
	from, to := in.along.right(), out.along.right()
	sin, cos := math.Abs(from.cross(to)), from.dot(to)
	tip := from.plus(to).times(1 / (1 + cos)) // where the offset edges, or their lines, cross

	if geom.Orient(in.A, vertex, out.B) == geom.Right {
		switch {
		case c.cutsKite(sin, cos, min(in.length, out.length)):
			c.add(vertex, tip)
		case c.allSpokes || p.nearFlatEnd(vertex, c.radius, geom.Point.Distance):
			c.add(vertex, from)
			c.points = append(c.points, vertex)
			c.add(vertex, to)
		default:
			c.add(vertex, from)
			c.add(vertex, from.times(shortCut))
			c.add(vertex, to.times(shortCut))
			c.add(vertex, to)
		}
		return
	}

	halfCos := math.Sqrt(max(1+cos, 0) / 2)
	slight := cos > 0 && sin < slightTurn
	switch {
	case c.mitreLimit == 0 && slight:
		c.add(vertex, tip.times(halfCos))
	case c.mitreLimit == 0:
		c.addArc(vertex, from, to, math.Atan2(sin, cos))
	case slight || c.mitreLimit*halfCos >= 1:
		c.add(vertex, tip)
	default:
		beyond := (c.mitreLimit - halfCos) / math.Sqrt((1-cos)/2)
		c.add(vertex, from.plus(in.along.times(beyond)))
		c.add(vertex, to.plus(out.along.times(-beyond)))
	}
}

// cutsKite reports whether the curve may take the crossing of the offset edges, inside a corner whose turn has a
// sine and a cosine, and whose edges have at least some length.
func (c *curve) cutsKite(sin, cos, length float64) bool {
	if cos > 0 && sin < straightTurn {
		return true
	}
	return !c.allSpokes && cos > kiteCosine && c.radius*max(sin, sin/(1+cos)) <= length
}
