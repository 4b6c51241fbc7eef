package overlay

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// DropSlivers returns g without its polygons that are narrower than width, and how many those were.
// The width of a polygon is that of the rectangle with its area and perimeter, so a strip has its own
// width however it bends. Lines and points stay.
func DropSlivers(g orb.Geometry, width float64) (orb.Geometry, int) {
	var p parts
	p.add(g)
	all := len(p.polygons)
	p.polygons = slices.DeleteFunc(p.polygons, func(polygon orb.Polygon) bool {
		shape := shapeOf(polygon)
		area := shape.Area()
		half := shape.Length() / 2
		// The rectangle's sides are the roots of x² − half·x + area. This form of the lesser does not cancel.
		if discriminant := half*half - 4*area; discriminant > 0 {
			return 2*area/(half+math.Sqrt(discriminant)) < width
		}
		return math.Sqrt(area) < width // rounder than any rectangle
	})
	if len(p.polygons) == all {
		return g, 0
	}
	return p.geometry(), all - len(p.polygons)
}
