package shp

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A probe is a point to be located against a ring.
type probe struct {
	geom.Point
	id     int32 // for the caller
	onRing bool
	inside bool // means nothing if onRing is set
}

// contains reports whether a point is inside a closed ring and not on it.
func contains(ring orb.Ring, p orb.Point) bool {
	probes := []probe{{Point: geom.PointOf(p)}}
	budget := math.MaxInt
	return locateAll(ring, probes, &budget) && probes[0].inside && !probes[0].onRing
}

// locateAll sets onRing and inside, which start false, for each point against a closed ring. It sorts
// the points.
//
// It is the crossing-number test for all the points in one walk round the ring. With the points in
// order of Y, those whose rays an edge can cross are a contiguous range, which starts where the
// range of the edge before it ended.
//
// Each edge, and each pair of an edge and a point that is tested, takes one from the budget. If that
// runs out, locateAll gives up and returns false.
func locateAll(ring orb.Ring, points []probe, budget *int) bool {
	slices.SortFunc(points, func(p, q probe) int { return cmp.Compare(p.Y, q.Y) })
	*budget -= len(ring)
	below := 0 // the number of points lower than the start of the current edge
	for below < len(points) && points[below].Y < ring[0][1] {
		below++
	}
	for i := 1; i < len(ring) && *budget >= 0; i++ {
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
			*budget--
			if onVertex || onHorizontalEdge {
				points[k].onRing = true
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
			turn := geom.Orient(a, b, points[k].Point)
			*budget--
			if turn == geom.Straight {
				points[k].onRing = true
			}
			// A ray to the right crosses a rising edge from its left side, and a falling one from its right.
			rising := a.Y < b.Y
			if (turn == geom.Left) == rising {
				points[k].inside = !points[k].inside
			}
		}
	}
	return *budget >= 0
}
