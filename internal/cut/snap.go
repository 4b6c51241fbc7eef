package cut

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/cancellable"
	"github.com/polyq/polyq/internal/geom"
)

// snapToGrid is snap rounding. A pixel is hot if it holds a vertex or a crossing, and each edge is sent
// through the centres of the hot pixels that it meets. The edges that result provably do not cross
// (Hobby; Guibas and Marimont). Pixels are four ulps of the greatest coordinate wide, so that their
// corners are doubles, and hold their lower and left sides.
func (c *Cutter) snapToGrid() {
	a := &c.arrangement
	half := 2 * ulp(a.shape.Box())
	centre := func(v float64) float64 { // of the pixel that holds v, kept finite
		return max(min(math.Round(v/(2*half))*(2*half), math.MaxFloat64), -math.MaxFloat64)
	}
	for i, p := range a.points {
		a.points[i][0], a.points[i][1] = centre(p[0]), centre(p[1])
	}
	a.index()

	hot := slices.Clone(a.shape.Vertices())
	var contact geom.Contact
	a.shape.OwnEdgePairs(func(i, j int) bool {
		e, f := a.shape.Edge(i), a.shape.Edge(j)
		if e.Meet(f, &contact) && contact.Crosses {
			// Rounding may have taken the crossing to another pixel. More hot pixels do no harm.
			near := e.Crossing(f).Box().Grow(0)
			for _, x := range []float64{near.MinX, near.MaxX} {
				for _, y := range []float64{near.MinY, near.MaxY} {
					hot = append(hot, geom.Point{X: centre(x), Y: centre(y)})
				}
			}
		}
		return !c.cancelled()
	})
	cancellable.Sort(c.Cancelled, hot, geom.Point.Compare)

	a.splits = a.splits[:0]
	for _, p := range slices.Compact(hot) {
		if c.cancelled() {
			return
		}
		pixel := squareAround(p, half).Intersection(a.shape.Box().Grow(half))
		rising := geom.Segment{A: geom.Point{X: pixel.MinX, Y: pixel.MinY}, B: geom.Point{X: pixel.MaxX, Y: pixel.MaxY}}
		falling := geom.Segment{A: geom.Point{X: pixel.MinX, Y: pixel.MaxY}, B: geom.Point{X: pixel.MaxX, Y: pixel.MinY}}
		// An edge between centres meets the pixel just if it crosses a diagonal or meets the lower left corner.
		for _, diagonal := range []geom.Segment{rising, falling} {
			a.shape.EdgesAlong(diagonal, func(i int) bool {
				e := a.shape.Edge(i)
				if p == e.A || p == e.B {
					return true
				}
				if e.Meet(diagonal, &contact) && (contact.Crosses || e.Covers(rising.A)) {
					a.splits = append(a.splits, split{i, p})
				}
				return true
			})
		}
	}
	c.applySplits()
}
