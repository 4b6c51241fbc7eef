package shp

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// containsAll reports whether all the points are inside a closed ring and none is on it. It sorts
// the points.
//
// It is the crossing-number test for all the points in one walk round the ring. With the points in
// order of Y, those whose rays an edge can cross are a contiguous range, which starts where the
// range of the edge before it ended.
//
// To keep the time linear, it gives up and returns false once it has tested more pairs of an edge
// and a point than a few times the input's size. So only true is a certain answer.
func containsAll(ring orb.Ring, points []geom.Point) bool {
	slices.SortFunc(points, func(p, q geom.Point) int { return cmp.Compare(p.Y, q.Y) })
	inside := make([]bool, len(points))
	budget := 16 * (len(ring) + len(points))
	below := 0 // the number of points lower than the start of the current edge
	for below < len(points) && points[below].Y < ring[0][1] {
		below++
	}
	for i := 1; i < len(ring); i++ {
		// Most edges stay between the heights of the same two points, cross no ray, and are skipped.
		low, high := math.Inf(-1), math.Inf(1)
		if below > 0 {
			low = points[below-1].Y
		}
		if below < len(points) {
			high = points[below].Y
		}
		if ring[i-1][1] < high {
			for i < len(ring)-1 && low < ring[i][1] && ring[i][1] < high {
				i++
			}
		}
		a, b := geom.PointOf(ring[i-1]), geom.PointOf(ring[i])

		// Counting crossings would miss a point that is on a horizontal edge or on a peak.
		for k := below; k < len(points) && points[k].Y == a.Y; k++ {
			x := points[k].X
			onVertex := x == a.X
			onHorizontalEdge := a.Y == b.Y && min(a.X, b.X) <= x && x <= max(a.X, b.X)
			budget--
			if budget < 0 || onVertex || onHorizontalEdge {
				return false
			}
		}

		belowStart := below
		for below < len(points) && points[below].Y < b.Y {
			below++
		}
		for below > 0 && points[below-1].Y >= b.Y {
			below--
		}
		for k := min(belowStart, below); k < max(belowStart, below); k++ {
			turn := geom.Orient(a, b, points[k])
			budget--
			if budget < 0 || turn == geom.Straight {
				return false
			}
			// A ray to the right crosses a rising edge from its left side, and a falling one from its right.
			rising := a.Y < b.Y
			if (turn == geom.Left) == rising {
				inside[k] = !inside[k]
			}
		}
	}
	return !slices.Contains(inside, false)
}
