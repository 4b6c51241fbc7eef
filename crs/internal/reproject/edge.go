package reproject

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/seam"
)

const (
	// An edge that is shorter than this in both systems bends by a few millimetres at most, and is not looked at.
	shortEdge = 250 // metres
	// A longer edge than this may bend in an S, and be off though its middle is not.
	longEdge = 10_000 // metres
	// relativeTolerance, of an edge's length, stands in for the tolerance where the unit is not known.
	relativeTolerance = 1e-6
	// A leap of more tolerances than this is a break in the map. A smaller one, as between two grids of a datum shift,
	// is drawn as an edge.
	breakSize = 1e5
	// maxPoints on one edge is far more than any smooth function needs.
	maxPoints = 1 << 20
)

// A vertex is a point with its image.
type vertex struct{ source, image orb.Point }

func (r *Reprojector) vertex(p orb.Point) vertex { return vertex{p, r.image(p)} }

func (r *Reprojector) middle(a, b vertex) vertex { return r.vertex(midpoint(a.source, b.source)) }

func midpoint(a, b orb.Point) orb.Point { return orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2} }

// indivisible reports whether no float64 point is left between two.
func indivisible(a, b vertex) bool {
	m := midpoint(a.source, b.source)
	return m == a.source || m == b.source
}

// within reports whether an edge is known to be shorter than some metres in both systems.
func (r *Reprojector) within(a, b vertex, metres float64) bool {
	fits := func(p, q orb.Point, s Space) bool {
		return s.Metres != 0 && planar.DistanceSquared(p, q)*s.Metres*s.Metres <= metres*metres
	}
	return fits(a.source, b.source, r.From) && fits(a.image, b.image, r.To)
}

// path returns the image of a line.
func (r *Reprojector) path(line []orb.Point) []orb.Point {
	path := make([]orb.Point, 0, len(line))
	var previous vertex
	for i, p := range line {
		next := r.vertex(p)
		if i > 0 && !r.within(previous, next, shortEdge) {
			path = r.appendBetween(path, previous, next)
		}
		path = append(path, next.image)
		previous = next
	}
	return path
}

// appendBetween appends the points between the images of an edge's ends. It always works from the lesser end, so that
// not even rounding depends on the edge's direction.
func (r *Reprojector) appendBetween(path []orb.Point, a, b vertex) []orb.Point {
	backwards := slices.Compare(a.source[:], b.source[:]) > 0
	if backwards {
		a, b = b, a
	}
	d := divider{Reprojector: r, path: path, limit: len(path) + maxPoints}
	if r.To.Metres != 0 {
		d.tolerance = tolerance / r.To.Metres
	} else {
		m := r.middle(a, b)
		length := planar.Distance(a.image, m.image) + planar.Distance(m.image, b.image)
		rounding := 1e-12 * math.Hypot(m.image[0], m.image[1])
		d.tolerance = max(relativeTolerance*length, rounding)
	}
	d.stray = d.tolerance
	if r.Slack > 0 {
		m := r.middle(a, b)
		half := min(planar.Distance(a.image, m.image), planar.Distance(m.image, b.image)) // the longer may have a leap in it
		d.stray = max(d.tolerance, r.Slack*2*half)
	}
	d.divide(a, b)
	if backwards {
		slices.Reverse(d.path[len(path):])
	}
	return d.path
}

// A divider halves one edge until its pieces are straight enough.
type divider struct {
	*Reprojector
	tolerance float64 // in the target's units
	stray     float64 // how far a piece may be from its image: the tolerance, or more if there is slack
	path      []orb.Point
	limit     int // of the path's length
}

func (d *divider) divide(a, b vertex) {
	if len(d.path) > d.limit {
		d.fail(fmt.Errorf("the transformation is too irregular to follow near (%.12g, %.12g)", a.source[0], a.source[1]))
	}
	if d.err != nil || indivisible(a, b) {
		return
	}
	m := d.middle(a, b)
	off, lopsided := d.measure(a, m, b)
	if lopsided {
		if before, after, found := d.findLeap(a, b); found {
			d.leap(a, before, after, b)
			return
		}
	} else if off <= d.stray && (d.within(a, b, longEdge) || d.quartersFit(a, m, b)) {
		return
	}
	d.divide(a, m)
	d.path = append(d.path, m.image)
	d.divide(m, b)
}

// measure returns how far the image of m is from the chord between those of a and b, and whether it is much nearer to
// one end, as it is if there is a leap on the way to the other.
func (d *divider) measure(a, m, b vertex) (off float64, lopsided bool) {
	p, q, s := a.image, m.image, b.image
	if d.To.geographic() {
		// The longitude of a pole means nothing, and other longitudes less as they near one.
		if d.To.atPole(p) && !d.From.geographic() {
			p[0] = s[0]
		}
		if d.To.atPole(s) && !d.From.geographic() {
			s[0] = p[0]
		}
		lowest := min(math.Abs(p[1]), math.Abs(q[1]), math.Abs(s[1]))
		if p[1]*s[1] > 0 {
			width := math.Cos(lowest / d.To.HalfTurn * math.Pi)
			p[0], q[0], s[0] = p[0]*width, q[0]*width, s[0]*width
		}
	}
	first, second := planar.Distance(p, q), planar.Distance(q, s)
	return planar.DistanceFromSegment(p, s, q), max(first, second) > max(8*min(first, second), d.tolerance)
}

func (d *divider) quartersFit(a, m, b vertex) bool {
	first, _ := d.measure(a, d.middle(a, m), b)
	third, _ := d.measure(a, d.middle(m, b), b)
	return max(first, third) <= d.stray
}

// findLeap narrows an edge down to the half with the longer image, again and again. It reports whether the ends come
// together while their images stay apart.
func (d *divider) findLeap(a, b vertex) (before, after vertex, found bool) {
	const halvings = 60 // more than a float64 has bits, except near 0
	for range halvings {
		if planar.Distance(a.image, b.image) <= d.tolerance {
			return a, b, false
		}
		if indivisible(a, b) {
			break
		}
		if m := d.middle(a, b); planar.Distance(a.image, m.image) > planar.Distance(m.image, b.image) {
			b = m
		} else {
			a = m
		}
	}
	return a, b, true
}

// leap divides an edge whose image leaps between two points on it.
func (d *divider) leap(a, before, after, b vertex) {
	p, q := before.image, after.image
	isBreak := planar.Distance(p, q) > breakSize*d.tolerance && (!d.To.atPole(p) || d.From.geographic())
	if isBreak && math.Abs(p[1]-q[1]) > d.tolerance {
		d.fail(fmt.Errorf("an edge crosses a break in the map at (%.12g, %.12g)", before.source[0], before.source[1]))
	}
	if isBreak {
		p, q = d.ontoSeam(p), d.ontoSeam(q)
	}
	d.divide(a, before)
	if p != a.image {
		d.path = append(d.path, p)
	}
	if isBreak {
		d.path = append(d.path, seam.Gap)
	}
	if q != b.image {
		d.path = append(d.path, q)
	}
	d.divide(after, b)
}

// ontoSeam moves a point that is all but on the 180th meridian exactly there.
func (d *divider) ontoSeam(p orb.Point) orb.Point {
	if d.To.geographic() && math.Abs(math.Abs(p.Lon())-d.To.HalfTurn) <= d.tolerance {
		p[0] = math.Copysign(d.To.HalfTurn, p.Lon())
	}
	return p
}
