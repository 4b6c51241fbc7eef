package geom

import (
	"slices"

	"github.com/paulmach/orb"
)

// ConvexHull returns the exact hull of finite points: anticlockwise from the least by Point.Compare, with no repeats and
// no three in line. The method is Andrew's monotone chain.
func ConvexHull(points []Point) []Point {
	sorted := outerPoints(points)
	slices.SortFunc(sorted, Point.Compare)
	sorted = slices.Compact(sorted)
	if len(sorted) < 3 {
		return sorted
	}
	// A point can only be on the side of the hull where it lies of the line from the lowest to the highest.
	lowest, highest := sorted[0], sorted[len(sorted)-1]
	hull := make([]Point, 0, min(len(sorted)+1, 64))
	for _, otherSide := range []Turn{Left, Right} { // up the right side, then down the left
		base := len(hull)
		for _, p := range sorted {
			if Orient(lowest, highest, p) == otherSide {
				continue
			}
			for n := len(hull); n-base >= 2 && Orient(hull[n-2], hull[n-1], p) != Left; n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, p)
		}
		hull = hull[:len(hull)-1]
		slices.Reverse(sorted)
	}
	return hull
}

// outerPoints returns a copy of the points, less those strictly between the four that lie furthest along the
// diagonals. That spares most of the sorting.
func outerPoints(points []Point) []Point {
	if len(points) == 0 {
		return nil
	}
	sw, se, ne, nw := points[0], points[0], points[0], points[0]
	for _, p := range points {
		if p.X+p.Y < sw.X+sw.Y {
			sw = p
		}
		if p.X-p.Y > se.X-se.Y {
			se = p
		}
		if p.X+p.Y > ne.X+ne.Y {
			ne = p
		}
		if p.X-p.Y < nw.X-nw.Y {
			nw = p
		}
	}
	core := Box{max(sw.X, nw.X), max(sw.Y, se.Y), min(se.X, ne.X), min(nw.Y, ne.Y)} // one of the four lies beyond each corner
	outer := make([]Point, 0, min(len(points), 64))
	for _, p := range points {
		if core.MinX < p.X && p.X < core.MaxX && core.MinY < p.Y && p.Y < core.MaxY {
			continue
		}
		between := Orient(sw, se, p) == Left && Orient(se, ne, p) == Left && Orient(ne, nw, p) == Left && Orient(nw, sw, p) == Left
		if !between {
			outer = append(outer, p)
		}
	}
	return outer
}

// HullGeometry returns the convex hull of finite points as a polygon, or as a line or a point if it has no area, or nil.
func HullGeometry(points []Point) orb.Geometry {
	switch corners := AsOrbPoints(ConvexHull(points)); len(corners) {
	case 0:
		return nil
	case 1:
		return corners[0]
	case 2:
		return orb.LineString(corners)
	default:
		return orb.Polygon{append(corners, corners[0])}
	}
}
