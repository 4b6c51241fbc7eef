package approx

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// Every list of corners in this package has the form that geom.ConvexHull gives.

// edgeOf returns the vector from corner i to the next. Positions wrap around.
func edgeOf(corners []geom.Point, i int) geom.Point {
	return sub(corners[(i+1)%len(corners)], corners[i%len(corners)])
}

func areaOf(corners []geom.Point) float64 {
	twice := 0.0
	for i := 1; i < len(corners)-1; i++ {
		twice += max(0, cross(sub(corners[i], corners[0]), edgeOf(corners, i)))
	}
	if math.IsNaN(twice) { // the products overflowed
		return math.Inf(1)
	}
	return twice / 2
}

// enclose turns an estimate into a polygon that is proved, by exact tests, to hold the hull. It asks
// for corners with no margin first, then with ever more, and returns nil if none will do.
func enclose(hull []geom.Point, estimate func(margin float64) []geom.Point) []geom.Point {
	margin := 0.0
	ulp := spacing(hull)
	for range 12 {
		corners := estimate(margin)
		if slices.ContainsFunc(corners, func(p geom.Point) bool { return !p.Finite() }) {
			break
		}
		corners = geom.ConvexHull(corners)
		if holdsAll(corners, hull) {
			return corners
		}
		margin = max(ulp, 4*margin)
	}
	return nil
}

// spacing returns about the widest gap between neighbouring doubles at the given points.
func spacing(points []geom.Point) float64 {
	return 0x1p-52 * geom.Magnitude(geom.BoxAround(points))
}

// holdsAll reports exactly whether corners make a convex polygon that covers all the points.
func holdsAll(corners, points []geom.Point) bool {
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		if slices.ContainsFunc(points, func(p geom.Point) bool { return geom.Orient(a, b, p) == geom.Right }) {
			return false
		}
	}
	return len(corners) >= 3
}

// smaller returns the candidate if there is one and it has less area than the best so far.
func smaller(best, candidate []geom.Point) []geom.Point {
	if candidate != nil && areaOf(candidate) < areaOf(best) {
		return candidate
	}
	return best
}
