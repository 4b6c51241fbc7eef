package polyq

import (
	"math"

	"github.com/polyq/polyq/internal/generalize"
	"github.com/polyq/polyq/internal/plan"
)

// Simplify drops vertices of a layer's lines and polygons, and moves none, so those that stay keep their heights and
// measures. No path strays further than the tolerance. Shared borders stay shared, nothing comes to cross or to change
// sides, and no ring vanishes. Rows keep their numbers and their fields. The layer is held in memory.
//
// The tolerance is given as for [Distance], and measured as [Geodesic] and [Planar] say. Simplify also takes the options
// [Where], [Select], [CRS] and [Workers]. [Layer.Stats] tells how many vertices were dropped, and how much area has changed hands.
func Simplify[N Number](layer *Layer, tolerance N, options ...Option) *Layer {
	s := configure("Simplify", callSimplify, options)
	s.Distance = distanceOf(tolerance)
	if tolerance < 0 || math.IsNaN(float64(tolerance)) {
		s.refuse("the tolerance %v is not a number of 0 or more", tolerance)
	}
	return newJob(plan.Simplify{}, s, layer)
}

// Round rounds a layer's coordinates, heights and measures to a number of decimals, from 0 to 15. What was valid stays
// valid, and neighbours still meet: an edge gains a vertex where it would else pass another on the wrong side, or part from it.
//
// A part with no area or length left is dropped. A feature of which nothing is left keeps its row, with no geometry, and a
// warning counts those. A layer is held in memory unless it has only points. [Layer.Stats] tells how much has moved.
func Round(layer *Layer, decimals int) *Layer {
	s := configure("Round", 0, nil)
	if decimals < 0 || decimals > generalize.MaxDecimals {
		s.refuse("a precision of %d decimals is not from 0 to %d", decimals, generalize.MaxDecimals)
	}
	return newStep(plan.Round{Decimals: decimals}, s, layer)
}
