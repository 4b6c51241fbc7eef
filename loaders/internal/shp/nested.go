package shp

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Some programs write a hole clockwise, like its shell. This file finds such rings.

// hasShellOnLand reports whether the first vertex of some clockwise ring is in more of the other clockwise rings than
// anticlockwise ones, or may be. It is the quick test that spares a sound record the nesting of all its rings.
func hasShellOnLand(rings []orb.Ring, winding []float64) bool {
	h := holePlacer{rings: rings, winding: winding}
	var starts []probe
	for i, ring := range rings {
		h.budget += stepsPerVertex * len(ring)
		if winding[i] < 0 {
			starts = append(starts, probe{Point: geom.PointOf(ring[0]), id: int32(i)})
		}
	}
	if len(starts) < 2 {
		return false
	}
	h.grid = newPointGrid(starts)
	depths := make([]int, len(rings))
	for i, ring := range rings {
		h.findRuns(ring)
		h.probes = h.probes[:0]
		for id, run := range h.runs {
			if len(run) > 1 || int(run[0].id) != i {
				h.probes = append(h.probes, probe{Point: run[0].Point, id: int32(id)})
			}
		}
		if h.budget < 0 || len(h.probes) > 0 && !locateAll(ring, h.probes, &h.budget) {
			return true
		}
		step := 1
		if winding[i] > 0 {
			step = -1
		}
		for _, p := range h.probes {
			if p.onRing {
				return true
			}
			if p.inside {
				for _, start := range h.runs[p.id] {
					depths[start.id] += step
				}
			}
		}
	}
	return slices.Max(depths) > 0
}

// withinParents reports, for each ring that turns as its parent does, whether it is smaller and has no vertex outside.
func withinParents(rings []orb.Ring, winding []float64, parents []int) []bool {
	within := make([]bool, len(rings))
	vertices := make([][]probe, len(rings)) // of the children of each ring
	budget := 1 << 26
	for i, parent := range parents {
		budget += stepsPerVertex * len(rings[i])
		within[i] = parent >= 0 && (winding[i] > 0) == (winding[parent] > 0) && math.Abs(winding[i]) < math.Abs(winding[parent])
		if !within[i] {
			continue
		}
		for _, p := range rings[i] {
			vertices[parent] = append(vertices[parent], probe{Point: geom.PointOf(p), id: int32(i)})
		}
	}
	for parent, probes := range vertices {
		if probes == nil || !locateAll(rings[parent], probes, &budget) { // if the work is too much, the nesting is trusted
			continue
		}
		for _, p := range probes {
			within[p.id] = within[p.id] && (p.inside || p.onRing)
		}
	}
	return within
}
