package geom

import "slices"

// ConvexHull returns the exact hull of finite points: anticlockwise from the least by Point.Compare, with no repeats and
// no three in line. The method is Andrew's monotone chain.
func ConvexHull(points []Point) []Point {
	sorted := slices.Clone(points)
	slices.SortFunc(sorted, Point.Compare)
	sorted = slices.Compact(sorted)
	if len(sorted) < 3 {
		return sorted
	}
	var hull []Point
	for range 2 { // up the right side, then down the left
		base := len(hull)
		for _, p := range sorted {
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
