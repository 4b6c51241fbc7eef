// Package approx encloses a set of points in a simple convex shape, which can then stand in for a
// complex object as a filter: whatever misses the shape misses the object. The literature calls such a
// shape a conservative approximation.
//
// It is an engine part: most programs need only package polyq. [Kind] chooses the shape for
// processor.Convex, and the rest is for those who want the shapes themselves.
//
// Every shape holds every one of its points in exact arithmetic. Rounding can only make a shape a
// little larger than the least one, or make a test answer false where true was right.
package approx

import (
	"math"
	"strconv"

	"github.com/polyq/polyq/internal/geom"
)

// Kind is a family of shapes.
type Kind uint8

const (
	// Hull is the convex hull: the tightest kind, and the only one whose size has no bound.
	Hull Kind = iota
	// RotatedBox is the rectangle of least area, at any angle.
	RotatedBox
	// Circle is the least circle.
	Circle
	// Ellipse is the ellipse of least area, found by iteration.
	Ellipse
	// FourCorner is a convex polygon of at most four corners: the least one if the hull has up to 48
	// vertices, and otherwise one close to it.
	FourCorner
	// FiveCorner is like FourCorner, with at most five corners.
	FiveCorner
)

var kindNames = [...]string{"hull", "rotated box", "circle", "ellipse", "4-corner", "5-corner"}

// String returns the name of k, such as "rotated box".
func (k Kind) String() string {
	if int(k) < len(kindNames) {
		return kindNames[k]
	}
	return "Kind(" + strconv.Itoa(int(k)) + ")"
}

// Approximation is a closed convex shape. It never changes, so it is safe for concurrent use. The
// zero value is empty.
type Approximation struct {
	form    form
	box     geom.Box // covers the shape
	area    float64
	polygon polygon
	ellipse ellipse
}

// form says how an Approximation is stored. Disjoint relies on the order of the values.
type form uint8

const (
	empty form = iota
	polygonal
	elliptical
	unbounded
)

// Shapes are fitted only to extents in this range, whose squares neither overflow nor underflow.
const leastExtent, greatestExtent = 1e-100, 1e100

// New returns a shape of the given kind that holds all the points, in O(n log n) time. It neither
// changes nor keeps the slice. For a polygon, the vertices of the shell are enough.
//
// No points give the empty shape, and a NaN or an infinity gives the whole plane. An unknown kind
// gives the hull, as do points that span less than 1e-100 or more than 1e100.
func New(kind Kind, points []geom.Point) *Approximation {
	if len(points) == 0 {
		return &Approximation{}
	}
	for _, p := range points {
		if !p.Finite() {
			return &Approximation{form: unbounded, area: math.Inf(1)}
		}
	}
	hull := geom.ConvexHull(points)
	box := geom.BoxAround(hull)
	extent := max(box.MaxX-box.MinX, box.MaxY-box.MinY)
	switch {
	case extent < leastExtent || extent > greatestExtent: // only the hull is safe
	case kind == Circle:
		return ofEllipse(leastCircle(hull))
	case len(hull) == 2: // for a segment, the least shape of every other kind is the segment itself
	case kind == Ellipse:
		return ofEllipse(leastEllipse(hull))
	case kind == RotatedBox:
		return ofPolygon(leastFrame(hull).rectangle(hull))
	case kind == FourCorner:
		return ofPolygon(leastPolygon(hull, 4))
	case kind == FiveCorner:
		return ofPolygon(leastPolygon(hull, 5))
	}
	return ofPolygon(hull)
}

func ofPolygon(corners []geom.Point) *Approximation {
	return &Approximation{
		form:    polygonal,
		box:     geom.BoxAround(corners),
		area:    areaOf(corners),
		polygon: newPolygon(corners),
	}
}

func ofEllipse(e ellipse) *Approximation {
	return &Approximation{form: elliptical, box: e.box(), area: e.area(), ellipse: e}
}

// Quality returns the area of the shape divided by that of the object that it stands for: 1 is a
// perfect fit, and more is worse. If the object has no area, it is +Inf, or 1 if the shape has none
// either.
func (a *Approximation) Quality(objectArea float64) float64 {
	if a.area == objectArea {
		return 1
	}
	return a.area / objectArea
}

// Misses reports whether it is certain that the shape and the box share no point. For kinds with
// corners the answer is exact. It takes O(log n) time for a hull, and allocates nothing.
func (a *Approximation) Misses(box geom.Box) bool {
	if a.form == empty || box.MinX > box.MaxX || box.MinY > box.MaxY {
		return true
	}
	if a.form == unbounded || box.Empty() { // a side is NaN, so nothing is certain
		return false
	}
	// Clipping loses no shared point, and makes an infinite box finite.
	box = box.Intersection(a.box)
	if box.Empty() {
		return true
	}
	corners := cornersOf(box)
	if a.form == elliptical {
		return a.ellipse.missesPolygon(corners[:])
	}
	return a.polygon.missesBox(box)
}

// Disjoint reports whether it is certain that two shapes, of any kinds, share no point. If both have
// corners the answer is exact. It takes at most linear time, and allocates nothing.
func (a *Approximation) Disjoint(other *Approximation) bool {
	if a.form > other.form {
		a, other = other, a
	}
	switch {
	case a.form == empty:
		return true
	case other.form == unbounded:
		return false
	case !a.box.Intersects(other.box):
		return true
	case other.form == polygonal:
		return a.polygon.missesPolygon(&other.polygon)
	case a.form == polygonal:
		return other.ellipse.missesPolygon(a.polygon.ring)
	}
	return a.ellipse.missesEllipse(&other.ellipse)
}
