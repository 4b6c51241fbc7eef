package cut

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Polygonize returns the faces that some finite lines enclose. The lines may cross, overlap and end anywhere, and the rings
// of polygons count as lines. Faces are ordered by their lowest vertex, and those of one vertex from right to left.
func (c *Cutter) Polygonize(geometries []orb.Geometry) []orb.Polygon {
	a := &c.arrangement
	a.reset()
	a.points = slices.Grow(a.points, geom.CountVertices(orb.Collection(geometries)))
	walker := geom.Walker{
		Line: func(line orb.LineString) { a.addLine(geom.AsPoints(line), 1) },
		Polygon: func(polygon orb.Polygon) {
			for _, ring := range polygon {
				a.addLine(geom.AsPoints(ring), 1)
			}
		},
	}
	for _, g := range geometries {
		walker.Walk(g)
	}
	faces := c.faces()
	polygons := make([]orb.Polygon, len(faces))
	for i, f := range faces {
		polygons[i] = f.polygon
	}
	return polygons
}
