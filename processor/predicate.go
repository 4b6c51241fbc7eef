package processor

import (
	"cmp"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/raster"
	"github.com/polyq/polyq/spatialindex"
)

// Predicate is a relation of OGC Simple Features. It reads "left PREDICATE right", and never holds for
// an empty geometry.
type Predicate string

// The predicates.
const (
	Intersects Predicate = "intersects"
	Within     Predicate = "within"
	Contains   Predicate = "contains"
	Covers     Predicate = "covers"
	CoveredBy  Predicate = "covered_by"
	Touches    Predicate = "touches"
	Overlaps   Predicate = "overlaps"
	Crosses    Predicate = "crosses"
	Equals     Predicate = "equals"
	DWithin    Predicate = "dwithin" // no further apart than the option Distance says
)

// Predicates returns every predicate that [Join] takes.
func Predicates() []Predicate {
	return []Predicate{Intersects, Within, Contains, Covers, CoveredBy, Touches, Overlaps, Crosses, Equals, DWithin}
}

// rule is what each filter knows of a predicate.
type rule struct {
	// boxes is how the right box must lie to the left one.
	boxes spatialindex.Relation
	// possible, if set, says for which dimensions the predicate can hold.
	possible func(left, right geom.Dimension) bool
	// Any one of the facts against refutes the predicate. All of the facts of the proof prove it.
	// One without a proof holds if complete facts show an overlap and nothing against.
	against, proof raster.Facts
	// exact is nil for the predicates that need no matrix.
	exact func(geom.Matrix) bool

	near  bool // the predicate is DWithin
	reach float64
	globe *ground.Ellipsoid // if set, the reach is in metres on it, and the coordinates are degrees

	// boxesOnly is set for approximate answers, which must not depend on whether a slantedIndex has been built.
	boxesOnly bool
	// wholeRight is set for a job that looks at a right row beyond the left one's window, so that no excerpt will do.
	wholeRight bool
}

const bothOut = raster.FirstOut | raster.SecondOut

func notAbove(left, right geom.Dimension) bool { return left <= right }
func notBelow(left, right geom.Dimension) bool { return left >= right }
func same(left, right geom.Dimension) bool     { return left == right }

var rules = map[Predicate]rule{
	Intersects: {proof: raster.Overlap},
	DWithin:    {proof: raster.Overlap, near: true},
	Within:     {boxes: spatialindex.Covers, possible: notAbove, against: raster.FirstOut, exact: geom.Matrix.Within},
	CoveredBy:  {boxes: spatialindex.Covers, possible: notAbove, against: raster.FirstOut, exact: geom.Matrix.CoveredBy},
	Contains:   {boxes: spatialindex.CoveredBy, possible: notBelow, against: raster.SecondOut, exact: geom.Matrix.Contains},
	Covers:     {boxes: spatialindex.CoveredBy, possible: notBelow, against: raster.SecondOut, exact: geom.Matrix.Covers},
	Equals:     {boxes: spatialindex.Equals, possible: same, against: bothOut, exact: geom.Matrix.Equals},
	Touches:    {against: raster.Overlap, exact: geom.Matrix.Touches},
	Overlaps:   {possible: same, proof: raster.Overlap | bothOut, exact: geom.Matrix.Overlaps},
	Crosses: {
		possible: func(left, right geom.Dimension) bool { return left != right || left == geom.Lines },
		proof:    raster.Overlap | bothOut, exact: geom.Matrix.Crosses,
	},
}

// rule returns the rule of a predicate, and checks the options: those allowed, and the predicate's own.
func (s *settings) rule(p Predicate, allowed optionSet) (rule, error) {
	r, ok := rules[p]
	switch {
	case !ok:
		return r, misuse.Unknown("predicate", p, Predicates())
	case r.near && !s.has(optDistance):
		return r, misuse.Errorf("%s needs the option Distance", p)
	case r.near:
		var err error
		r.reach = s.distance
		r.globe, err = s.globe()
		return r, cmp.Or(s.check(allowed|optDistance|optOnGround), err)
	}
	return r, s.check(allowed)
}

// converse returns the predicate with its sides swapped.
func (p Predicate) converse() Predicate {
	switch p {
	case Within:
		return Contains
	case Contains:
		return Within
	case Covers:
		return CoveredBy
	case CoveredBy:
		return Covers
	}
	return p
}

// verdict is a filter's answer to whether a predicate holds.
type verdict uint8

const (
	no verdict = iota
	yes
	maybe
)

func sure(holds bool) verdict {
	if holds {
		return yes
	}
	return no
}

// judge returns the verdict that the raster filter's facts allow.
func (r *rule) judge(facts raster.Facts) verdict {
	switch {
	case facts&r.against != 0:
		return no
	case r.proof != 0 && facts.Has(r.proof):
		return yes
	case facts.Has(raster.Unsure) || r.near:
		return maybe
	}
	// The paths do not meet, so the shapes meet only if their interiors do.
	return sure(r.proof == 0 && facts.Has(raster.Overlap))
}

// window returns the box that the right side is searched with.
func (r *rule) window(left geom.Box) geom.Box {
	switch {
	case !r.near || left.Empty():
		return left
	case r.globe != nil:
		return r.globe.Grow(left, r.reach)
	}
	return left.Grow(r.reach)
}
