package polyq

import "github.com/polyq/polyq/internal/plan"

// Polygonize returns a polygon for each face that the lines of a layer enclose, with no fields, ordered by its lowest vertex.
// The lines may cross and overlap, and the rings of polygons count as lines. What bounds no face is dropped, and gaps are
// not closed.
//
// It takes the options [Where], [CRS] and [Planar].
func Polygonize(lines *Layer, options ...Option) *Layer {
	return newJob(plan.Polygonize{}, configure("Polygonize", callPolygonize, options), lines)
}

// Split returns a feature for each part that lines divide a feature of a layer into, with the row of that feature in "left_id",
// and its fields. A feature that nothing divides passes whole. The rings of polygons count as lines, and
// points divide the lines that they lie on.
//
// It takes the options [Where], [Select], [OnLeft], [OnRight], [CRS], [IgnoreCRS] and [Workers].
func Split(layer, lines *Layer, options ...Option) *Layer {
	return newJob(plan.Split{}, configure("Split", callSplit, options), layer, lines)
}
