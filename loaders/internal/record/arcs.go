package record

// A circular string is an odd number of points. Each three, from an even place on, are the start of an arc, a point on
// it, and its end. They are read as straight edges between vertices on the arcs, among which are all the given points.
//
// No centre is computed, since that of a nearly straight arc is far away and poorly known. The bend from one given point to
// the next is fixed by its chord and by half of the angle through which it turns. By the inscribed angle theorem, that half
// is the angle at which the arc's third point sees the chord.
//
// Neighbours run along a shared arc in opposite directions, and must get the very same vertices. So the angles are
// computed in a way that only changes their sign when the arc is reversed, and a bend is always divided from its lesser end.

import (
	"math"

	"github.com/paulmach/orb"
)

// arcTolerance is how far an edge may stray from its arc, as a share of the arc's length: 1 mm in 100 m. A share needs no
// unit. It gives a whole circle 282 edges, and no arc more.
const arcTolerance = 1e-5

// ArcGrowth is how many times over a source should count the bytes of a curve towards the size of a batch. It is about what a
// parcel with arcs grows by. One of nothing but circles grows by 141.
const ArcGrowth = 16

// FollowArcs replaces the vertices of a path, which are those of a circular string, by those of edges along its arcs.
func (b *Builder) FollowArcs(path Mark) error {
	first, end := path.Vertex, len(b.XY)
	if first == end || b.Missing {
		return nil
	}
	if count := end - first; count < 3 || count%2 == 0 {
		return Corrupt("a circular string has %d points, and needs an odd number of 3 or more", count)
	}
	b.RepeatVertex(first)
	for start := first; start+2 < end; start += 2 {
		before := len(b.XY)
		b.addArc(start, start+1, start+2)
		if b.arcVertices += len(b.XY) - before; b.arcVertices > MaxArcVertices {
			return Limit("to follow the geometry's circular arcs takes more than %d vertices", MaxArcVertices)
		}
	}
	b.deleteVertices(first, end)
	for _, p := range b.XY[first:] {
		if !Finite(p) {
			return ErrNotFinite
		}
	}
	b.Note(FollowedArcs)
	return nil
}

// addArc appends the vertices of an arc, all but its start. The arguments are the places of its three points.
func (b *Builder) addArc(start, middle, end int) {
	first, second := halfTurns(b.XY[start], b.XY[middle], b.XY[end])
	// An edge that turns through 2h on a radius r strays by at most r·h²/2, and the arc is 2·r·whole long.
	whole := math.Abs(first) + math.Abs(second)
	step := math.Sqrt(4 * arcTolerance * whole)
	b.addBend(start, middle, first, step)
	b.addBend(middle, end, second, step)
}

// halfTurns returns half of the angle through which an arc turns from p to q, and from q to r. Anticlockwise is positive.
// Both are 0 if the points are on one line, as they are if one repeats the one before it.
func halfTurns(p, q, r orb.Point) (first, second float64) {
	if p == q || q == r {
		return 0, 0
	}
	if p == r { // a whole circle, with q opposite
		return math.Pi / 2, math.Pi / 2
	}
	first, second = angleAt(r, p, q), angleAt(p, q, r)
	// Points that double back along a line, but for rounding, do not mean a circle of 100 million times their distance.
	const doublesBack = math.Pi - 1e-8
	if math.Abs(first) < doublesBack && math.Abs(second) < doublesBack {
		return first, second
	}
	return 0, 0
}

// angleAt returns the angle from one point to another, as seen from a third. To swap the two changes only its sign, which
// a fused multiply-add would spoil: hence the conversions.
func angleAt(apex, from, to orb.Point) float64 {
	ux, uy := direction(apex, from)
	vx, vy := direction(apex, to)
	return math.Atan2(float64(ux*vy)-float64(uy*vx), float64(ux*vx)+float64(uy*vy))
}

func direction(from, to orb.Point) (x, y float64) {
	x, y = to[0]-from[0], to[1]-from[1]
	length := math.Hypot(x, y)
	return x / length, y / length
}

// addBend appends the vertices after one given point, up to and with the next. Half is half of the angle through which
// the bend turns, and step the most that this may be for one edge. Heights and measures change evenly along the bend.
func (b *Builder) addBend(from, to int, half, step float64) {
	defer b.RepeatVertex(to)
	if math.Abs(half) <= step {
		return
	}
	edges := int(math.Ceil(math.Abs(half) / step))
	p, q := b.XY[from], b.XY[to]
	backwards := q[0] < p[0] || q[0] == p[0] && q[1] < p[1]
	if backwards {
		from, to, p, q, half = to, from, q, p, -half
	}
	fromZ, fromM := b.ZM(from)
	toZ, toM := b.ZM(to)
	dx, dy := q[0]-p[0], q[1]-p[1]
	sinHalf := math.Sin(half)
	for i := 1; i < edges; i++ {
		share := float64(i) / float64(edges)
		if backwards {
			share = float64(edges-i) / float64(edges)
		}
		// The chord from p to the vertex is the bend's own chord, turned and scaled.
		scale := math.Sin(share*half) / sinHalf
		sin, cos := math.Sincos((share - 1) * half)
		vertex := orb.Point{p[0] + scale*(dx*cos-dy*sin), p[1] + scale*(dx*sin+dy*cos)}
		b.AddVertex(vertex, fromZ+share*(toZ-fromZ), fromM+share*(toM-fromM))
	}
}
