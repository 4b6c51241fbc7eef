package polyq

import "github.com/polyq/polyq/internal/plan"

// Bands returns the polygons between contour lines, from the lowest to the highest. They are valid, tile the convex
// hull of the lines or the [Extent], and share their borders exactly. Each is one connected piece.
//
// A line's height is the field that [HeightField] names, or else its Z. A band has the heights that it lies between, in
// the fields F_min and F_max for a field F, or z_min and z_max. Beyond the lowest and the highest level, the open end is null.
//
// Lines may run in any direction, come in pieces, have gaps, and stop short of the edge. Where they leave ground
// undecided, or contradict each other, both fields are null, and a warning gives its area and a place.
//
// Bands also takes the options [Where], which chooses among the lines, [CRS], [IgnoreCRS] and [Planar].
func Bands(contours *Layer, options ...Option) *Layer {
	s := configure("Bands", callBands, options)
	verb := plan.Bands{Field: s.heightField, HasExtent: s.extent != nil}
	if !verb.HasExtent {
		return newJob(verb, s, contours)
	}
	s.Left, s.Selection = s.Selection, plan.Selection{}
	return newJob(verb, s, contours, s.extent)
}

// HeightField names the field from which [Bands] takes the height of each line.
func HeightField(name string) Option {
	return option("HeightField", callBands, func(s *settings) { s.heightField = name })
}

// Extent makes [Bands] tile the polygons of a layer, such as the outline of a map sheet. Lines may reach beyond them.
func Extent(polygons *Layer) Option {
	return Option{"Extent", callBands, func(s *settings) error {
		s.extent = polygons
		return polygons.check()
	}}
}
