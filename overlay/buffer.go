package overlay

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/buffer"
	"github.com/polyq/polyq/internal/geom"
)

// Buffer returns the area that lies within a distance of g, in the unit of its coordinates. A negative distance shrinks
// polygons, and the result is nil if nothing is left. Ends and corners are round, with 96 edges to a circle; polyq.Buffer
// has other styles, and geodesic.Buffer takes longitude and latitude. An invalid geometry gives a *geom.Flaw.
func Buffer(g orb.Geometry, distance float64) (orb.Geometry, error) {
	if err := geom.Validate(g); err != nil {
		return nil, err
	}
	return buffer.Of(g, distance, nil)
}
