package approx

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// frame is a rotated bounding rectangle of a hull, computed with no care for rounding. It also defines
// local coordinates, in which the rectangle is the square from −1 to 1.
//
// Ellipses and polygons are fitted in local coordinates, where a hull is never thin and so the arithmetic
// is well conditioned. Affine maps keep ratios of areas, so the least shape there is the least one in
// world coordinates too.
type frame struct {
	origin, axis geom.Point
	extent       geom.Box // along the axis and to its left, from the origin
}

// thinnest is the ratio of width to length below which a hull's shape is lost in rounding.
const thinnest = 0x1p-40

// leastFrame finds the rectangle of least area by rotating calipers. That rectangle has a side along an
// edge of the hull, and from one edge to the next, the vertices that touch the other sides only move on.
func leastFrame(hull []geom.Point) frame {
	var best frame
	least := math.Inf(1)
	n := len(hull)
	var front, top, back int // the vertices furthest along the edge, to its left, and against it
	for i, origin := range hull {
		axis := unit(edgeOf(hull, i))
		// climb moves on for as long as edges lead in the given direction.
		climb := func(j int, direction geom.Point) int {
			direction = rotate(axis, direction)
			for j < i+n && dot(direction, edgeOf(hull, j)) > 0 {
				j++
			}
			return j
		}
		front = climb(max(front, i), geom.Point{X: 1})
		top = climb(max(top, front), geom.Point{Y: 1})
		back = climb(max(back, top), geom.Point{X: -1})
		length := dot(axis, sub(hull[front%n], hull[back%n]))
		width := cross(axis, sub(hull[top%n], origin))
		if area := length * width; area < least {
			best = frame{origin: origin, axis: axis}
			least = area
		}
	}
	for _, p := range hull {
		best.extent = best.extent.Union(along(best.axis, sub(p, best.origin)).Box())
	}
	return best
}

// rectangle returns corners that certainly hold the hull: the frame's, or those of the axis-parallel
// bounding box if that is no larger.
func (f frame) rectangle(hull []geom.Point) []geom.Point {
	upright := cornersOf(geom.BoxAround(hull))
	return smaller(geom.ConvexHull(upright[:]), enclose(hull, func(margin float64) []geom.Point {
		corners := cornersOf(f.extent.Grow(margin))
		for i, p := range corners {
			corners[i] = add(f.origin, rotate(f.axis, p))
		}
		return corners[:]
	}))
}

// half returns half the length and half the width, each at least thinnest times the other.
func (f frame) half() geom.Point {
	x, y := (f.extent.MaxX-f.extent.MinX)/2, (f.extent.MaxY-f.extent.MinY)/2
	return geom.Point{X: max(x, thinnest*y), Y: max(y, thinnest*x)}
}

// local returns the hull in the frame's coordinates, or the whole square if it is too thin.
func (f frame) local(hull []geom.Point) []geom.Point {
	centre := f.extent.Centre()
	half := f.half()
	if min(half.X, half.Y) <= thinnest*max(half.X, half.Y) {
		square := cornersOf(geom.Box{MinX: -1, MinY: -1, MaxX: 1, MaxY: 1})
		return square[:]
	}
	points := make([]geom.Point, len(hull))
	for i, p := range hull {
		p = sub(along(f.axis, sub(p, f.origin)), centre)
		points[i] = geom.Point{X: p.X / half.X, Y: p.Y / half.Y}
	}
	return geom.ConvexHull(points) // rounding may have dented it
}

// world converts a point from the frame's coordinates.
func (f frame) world(p geom.Point) geom.Point {
	half := f.half()
	return add(f.origin, rotate(f.axis, add(f.extent.Centre(), geom.Point{X: p.X * half.X, Y: p.Y * half.Y})))
}
