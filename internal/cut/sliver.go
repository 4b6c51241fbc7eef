package cut

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// DropSlivers returns g without its polygons that are narrower than width, and how many those were.
// The width of a polygon is that of the rectangle with its area and perimeter, so a strip has its own
// width however it bends. Lines and points stay.
func DropSlivers(g orb.Geometry, width float64) (orb.Geometry, int) {
	return new(Cutter).DropSlivers(g, width)
}

// DropSlivers is the function of that name, on the cutter's Ground if it has one.
func (c *Cutter) DropSlivers(g orb.Geometry, width float64) (orb.Geometry, int) {
	var p parts
	p.add(g)
	all := len(p.polygons)
	p.polygons = slices.DeleteFunc(p.polygons, func(polygon orb.Polygon) bool { return c.widthOf(polygon) < width })
	if len(p.polygons) == all {
		return g, 0
	}
	return p.geometry(), all - len(p.polygons)
}

func (c *Cutter) widthOf(polygon orb.Polygon) float64 { return Width(c.areaAndPerimeter(polygon)) }

// Width returns the shorter side of the rectangle that has the area and the perimeter of a polygon.
func Width(area, perimeter float64) float64 {
	half := perimeter / 2
	// The rectangle's sides are the roots of x² − half·x + area. This form of the lesser does not cancel.
	if discriminant := half*half - 4*area; discriminant > 0 {
		return 2 * area / (half + math.Sqrt(discriminant))
	}
	return math.Sqrt(area) // rounder than any rectangle
}

func (c *Cutter) areaAndPerimeter(polygon orb.Polygon) (area, perimeter float64) {
	if c.Ground == nil {
		shape := geom.ShapeOf(polygon)
		return shape.Area(), shape.Length()
	}
	area, areaErr := ground.Area(c.Ground, polygon)
	perimeter, perimeterErr := ground.Perimeter(c.Ground, polygon)
	if areaErr != nil || perimeterErr != nil {
		return math.Inf(1), 0 // what is not on the ground is not known to be a sliver
	}
	return area, perimeter
}

// fillSliverHoles fills the holes that are narrower than width, and returns how many those were. The
// islands in a hole count as its rim, so a narrow moat is filled, and its islands become mainland.
func (c *Cutter) fillSliverHoles(polygons orb.MultiPolygon, width float64) (kept orb.MultiPolygon, filled int) {
	var rings []orb.Ring
	var firstRing []int // of each polygon
	for _, polygon := range polygons {
		firstRing = append(firstRing, len(rings))
		rings = append(rings, polygon...)
	}
	if len(rings) == len(polygons) {
		return polygons, 0
	}
	islands := make([][]int, len(rings)) // the polygons that lie directly in each ring
	var pending []int                    // the polygons that are known to stay
	parents := geom.Nest(rings)
	for i, shell := range firstRing {
		if hole := parents[shell]; hole >= 0 {
			islands[hole] = append(islands[hole], i)
		} else {
			pending = append(pending, i)
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		polygon := orb.Polygon{polygons[pending[0]][0]}
		for merged := []int{pending[0]}; len(merged) > 0 && !c.cancelled(); merged = merged[1:] {
			for i, hole := range polygons[merged[0]][1:] {
				inside := islands[firstRing[merged[0]]+1+i]
				gap := orb.Polygon{hole}
				for _, island := range inside {
					gap = append(gap, polygons[island][0])
				}
				if c.widthOf(gap) < width {
					filled++
					merged = append(merged, inside...)
				} else {
					polygon = append(polygon, hole)
					pending = append(pending, inside...)
				}
			}
		}
		kept = append(kept, polygon)
	}
	return kept, filled
}
