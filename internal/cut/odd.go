package cut

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// OddArea returns the valid area that the closed, finite rings of some polygons wind around an odd number of times. Edges
// that run along each other cancel in pairs. Unless edges cross, it has no vertex that the rings lack.
func (c *Cutter) OddArea(polygons orb.Geometry) orb.Geometry {
	c.arrangement.reset()
	geom.EachPolygon(polygons, func(rings orb.Polygon) {
		for _, ring := range rings {
			c.arrangement.addLine(geom.AsPoints(ring), 0)
		}
	})
	if !c.node(noLimit) {
		return nil
	}
	return c.fill(func(w winding) bool { return w[0]%2 != 0 })
}
