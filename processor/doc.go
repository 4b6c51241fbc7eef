// Package processor answers spatial queries, joins and map overlays over layers of geometries, exactly.
// It is for programs that work with row numbers and no attributes. Most need only the root package, polyq,
// which adds files, attributes and coordinate systems.
//
// Make a [Layer] of geometries with [New] or [NewPoints]. Query it with [Layer.Point], [Layer.Window], [Layer.Region] or
// [Layer.Nearest], merge its rows with [Dissolve], or combine two layers with [Join], [Overlay] or [Measure].
//
// Results stream, in the same order for any number of workers: by row, or by left row and then right
// row. Breaking out of a loop, or cancelling its context, stops the workers. An error ends a sequence,
// and comes with rows of [NoRow].
//
// # How a question is answered
//
// The box filter finds candidates in a spatial index of bounding boxes. The raster filter decides most of
// them from a grid of cells laid over the geometry. The exact test decides the rest from the edges. What
// these stages need is built once the work spent on a geometry would have paid for it, or at once with [Eager].
//
// # Engine parts
//
// [Shares], [OnGround] and [Layer.Checked] are exported for the root package. No user needs them.
package processor
