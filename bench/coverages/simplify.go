package main

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/internal/geom"
)

// simplify times the simplification of a coverage, and has GEOS check that and its rounding. GEOS goes by the areas of
// corners, so polyq's tolerance is adjusted until about as many vertices are left.
func (l layer) simplify(coverage []orb.Geometry) {
	given := geos.NewCollection(coverage)
	defer given.Free()
	wanted := given.CoverageSimplify(l.tolerance)

	tolerance := l.tolerance
	var simplified []orb.Geometry
	ours := func() { simplified = geometriesOf(polyq.Simplify(polyq.FromGeometries(coverage), tolerance)) }
	left := 0
	for range 8 {
		ours()
		left = geom.CountVertices(orb.Collection(simplified))
		ratio := float64(left) / float64(wanted)
		if math.Abs(ratio-1) < 0.02 {
			break
		}
		tolerance *= ratio * math.Sqrt(ratio)
	}
	l.row(fmt.Sprintf("simplify, to %d vertices (GEOS %d)", left, wanted), func() { given.CoverageSimplify(l.tolerance) }, ours)
	l.mustBeCoverage("simplified", simplified)

	decimals := int(math.Ceil(-math.Log10(l.tolerance)))
	l.mustBeCoverage("rounded", geometriesOf(polyq.Round(polyq.FromGeometries(coverage), decimals)))
}
