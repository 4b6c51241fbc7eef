package polyq

import (
	"math"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/units"
)

// Clean makes a coverage of a layer's polygons: none overlap, and neighbours have the same vertices along their border.
// Each overlap goes to that one of its rows which has the longest border with it, and ties go to the first. So does each gap
// that [Gaps] names, among the rows around it. With [Snap], borders that are near each other are first moved together.
//
// Rows keep their order and their fields, and those far from any fault keep every bit. A row that is left with no area, such
// as the second of two duplicates, stays without a polygon, and a warning counts those. Lines and points are passed on.
// [Stats] has how much was changed.
//
// It also takes the options [Where], [Select], [CRS], [Geodesic], [Planar] and [Workers].
func Clean(layer *Layer, options ...Option) *Layer {
	s := configure("Clean", callClean, options)
	return newJob(plan.Clean{Gaps: s.gaps}, s, layer)
}

// Snap makes [Overlay] first move the right layer onto the left one wherever they are within d: to a vertex if one is so
// near, and else to an edge. A border that was surveyed twice then gives no slivers. The left layer never moves, so its
// pieces add up to it.
//
// It makes [Clean] first move together the borders of two rows that are within d, and not shared yet. The distance is given as for
// [Distance]. [Stats] has how much was moved.
func Snap[N Number](d N) Option {
	return toleranceOption("Snap", callOverlay|callClean, d, func(s *settings, d *units.Distance) { s.Distance = d })
}

// Gaps makes [Clean] fill the gaps that polygons enclose and that are narrower than w, and [Validate] list them. A gap is
// narrower if no circle of that diameter fits in it. The width is given as for [Distance].
func Gaps[N Number](w N) Option {
	return toleranceOption("Gaps", callClean|callValidate, w, func(s *settings, w *units.Distance) { s.gaps = w })
}

func toleranceOption[N Number](name string, calls call, n N, set func(*settings, *units.Distance)) Option {
	return Option{name, calls, func(s *settings) error {
		if n < 0 || math.IsNaN(float64(n)) || math.IsInf(float64(n), 1) {
			return misuse.Errorf("the option %s needs a finite distance of 0 or more, not %v", name, n)
		}
		set(s, distanceOf(n))
		return nil
	}}
}

// Coverage makes [Validate] also give a point for each overlap of polygons, and for each gap that [Gaps] names. Its "reason"
// is "overlap" or "gap". The field "ids" lists in JSON the rows that cover it or lie around it, "row_id" is the first of those,
// and "area" is its size. Invalid features take part as [Invalid] says.
func Coverage() Option {
	return option("Coverage", callValidate, func(s *settings) { s.coverage = true })
}
