// Package geom is the exact planar geometry that the engine is built from. The public package of the same name shows
// the part of it that users need.
//
// A [Store] holds geometries in flat arrays, and a [Shape] is a view of one, with an index of its edges. On shapes
// there are validity, point location, distance, and the [Splitter], on which the DE-9IM and the overlay rest.
//
// Every predicate is exact for the given doubles: there is no epsilon. Shapes are closed, so a boundary
// belongs to its polygon. A geometry collection stands for the union of its members, which may overlap and
// differ in dimension. Answers about invalid shapes are unspecified, but never a panic.
package geom
