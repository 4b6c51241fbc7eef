package shp

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// encloses reports whether all the probes are inside a closed ring and none is on it, in one walk
// round the ring. It sorts the probes. It gives up, and says no, rather than test more pairs of an
// edge and a probe than a few times the input's size.
func encloses(ring orb.Ring, probes []geom.Point) bool {
	slices.SortFunc(probes, func(p, q geom.Point) int { return cmp.Compare(p.Y, q.Y) })
	inside := make([]bool, len(probes))
	budget := 16 * (len(ring) + len(probes))
	below := 0 // the number of probes lower than the vertex a
	for below < len(probes) && probes[below].Y < ring[0][1] {
		below++
	}
	for i := 1; i < len(ring); i++ {
		// Most edges stay between the heights of the same two probes.
		low, high := math.Inf(-1), math.Inf(1)
		if below > 0 {
			low = probes[below-1].Y
		}
		if below < len(probes) {
			high = probes[below].Y
		}
		if ring[i-1][1] < high {
			for i < len(ring)-1 && low < ring[i][1] && ring[i][1] < high {
				i++
			}
		}
		a, b := geom.PointOf(ring[i-1]), geom.PointOf(ring[i])
		for k := below; k < len(probes) && probes[k].Y == a.Y; k++ {
			// The crossings below miss a probe on a level edge or on a peak.
			x := probes[k].X
			if budget--; budget < 0 || x == a.X || a.Y == b.Y && min(a.X, b.X) <= x && x <= max(a.X, b.X) {
				return false
			}
		}
		from := below
		for below < len(probes) && probes[below].Y < b.Y {
			below++
		}
		for below > 0 && probes[below-1].Y >= b.Y {
			below--
		}
		for k := min(from, below); k < max(from, below); k++ {
			turn := geom.Orient(a, b, probes[k])
			if budget--; budget < 0 || turn == geom.Straight {
				return false
			}
			if (turn == geom.Left) == (a.Y < b.Y) {
				inside[k] = !inside[k]
			}
		}
	}
	return !slices.Contains(inside, false)
}
