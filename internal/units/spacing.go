package units

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/wording"
)

// Spacing returns the steps along x and along y that are each a distance long in the middle of a box. The distance is in
// the processor's units. It fails unless a grid of such steps is true to scale all over the box.
func (g *Gauge) Spacing(distance float64, box geom.Box) (geom.Point, error) {
	if g.Surface == nil {
		return geom.Point{X: distance, Y: distance}, nil
	}
	// metresAlong returns the length of a step at the scale that holds at a point, or NaN off the map.
	short := 10 / MetresIn(g.CRS)
	metresAlong := func(at geom.Point, x, y float64) float64 {
		share := short / math.Hypot(x, y)
		metres, err := g.Surface.PathLength([]orb.Point{at.Orb(), {at.X + share*x, at.Y + share*y}})
		if err != nil {
			return math.NaN()
		}
		return metres / share
	}
	step := geom.Point{X: distance / metresAlong(box.Centre(), 1, 0), Y: distance / metresAlong(box.Centre(), 0, 1)}

	reached := geom.Box{MinX: box.MinX - step.X/2, MinY: box.MinY - step.Y/2, MaxX: box.MaxX + step.X/2, MaxY: box.MaxY + step.Y/2}
	isTrue := reached.Finite() && allOver(reached, func(at orb.Point) bool {
		across := metresAlong(geom.PointOf(at), step.X, 0) / distance
		up := metresAlong(geom.PointOf(at), 0, step.Y) / distance
		diagonal := metresAlong(geom.PointOf(at), step.X, step.Y) / (math.Sqrt2 * distance)
		return max(math.Abs(across-1), math.Abs(up-1), math.Abs(diagonal-1), math.Abs(across*up-1)) <= maxDistortion
	})
	if !isTrue {
		return step, fmt.Errorf("over this extent, cells of one size on the map would be more than 2%% off on the ground; "+
			"name a system that suits the region with %s, or add %s for a size in the unit of the coordinates",
			wording.Option("polyq.CRS", "--crs"), planar())
	}
	return step, nil
}

// allOver reports whether a test holds on a grid of points over a box.
func allOver(box geom.Box, passes func(orb.Point) bool) bool {
	const steps = 4
	if corners := box.Orb(); corners.Min == corners.Max {
		return passes(corners.Min)
	}
	for i := 0; i < (steps+1)*(steps+1) && !box.Empty(); i++ {
		across, up := float64(i%(steps+1))/steps, float64(i/(steps+1))/steps
		if !passes(orb.Point{box.MinX + across*(box.MaxX-box.MinX), box.MinY + up*(box.MaxY-box.MinY)}) {
			return false
		}
	}
	return true
}
