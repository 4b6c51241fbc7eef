package shp

// As its coordinates stand, a ring across the 180th meridian holds the rest of the world, and none of its own holes. So in
// a record with such a ring, the way that each ring turns is believed, whatever it seems to lie in.

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/loaders/internal/record"
)

// mayCrossMeridian reports whether a ring would, or might, if it is in degrees.
func mayCrossMeridian(ring orb.Ring) bool {
	rule := meridian.Rule{HalfTurn: 180}
	if !rule.Concerns(column.Flat{XY: ring}) {
		return false
	}
	return rule.Bends(column.Flat{Parts: []column.Part{{Form: column.Ring, Count: uint32(len(ring))}}, XY: ring})
}

// shellsAcrossMeridian is findShells for such a record. It returns nil if some hole is in no shell, either as the
// coordinates stand or on a map with the meridian in its middle.
func shellsAcrossMeridian(rings []orb.Ring, winding []float64) []int {
	if shells := shellsByWinding(rings, winding); shells != nil {
		return shells
	}
	turned := make([]orb.Ring, len(rings))
	turnedWinding := make([]float64, len(rings))
	var box orb.Bound
	for _, ring := range rings {
		box = box.Union(ring.Bound())
	}
	for i, ring := range rings {
		turned[i] = slices.Clone(ring)
		for k, p := range ring {
			if p[0] < box.Center()[0] {
				turned[i][k][0] += 360
			}
		}
		turnedWinding[i] = math.Copysign(record.TwiceSignedArea(turned[i]), winding[i])
	}
	return shellsByWinding(turned, turnedWinding)
}

// shellsByWinding gives each anticlockwise ring to a clockwise one, or returns nil.
func shellsByWinding(rings []orb.Ring, winding []float64) []int {
	shells := column.UpTo(len(rings))
	if slices.Max(winding) > 0 && !placeHoles(rings, winding, shells) {
		return nil
	}
	return shells
}
