// Package processor answers spatial queries, joins and map overlays over layers of geometries, exactly.
//
// A [Layer] holds geometries under their row numbers, and knows nothing of attributes. Each question
// passes three filters: candidates come from the boxes, a raster gives its verdict on most of them, and
// an exact test decides the rest. What the filters need is built once the work spent on a geometry would
// have paid for it, or at once with [Eager].
//
// Results stream, in the same order for any number of workers: by row, or by left row and then right
// row. Breaking out of a loop, or cancelling its context, stops the workers. An error ends a sequence,
// and comes with rows of [NoRow].
package processor
