// Package geom is exact planar geometry: orientation and segment tests, point location, the DE-9IM,
// distance and validity.
//
// Geometries arrive as orb types and are kept in a flat form, a [Shape], many to a [Store]. Every
// predicate is exact for the given doubles: there is no epsilon. Shapes are closed, so a boundary
// belongs to its polygon. Answers about invalid shapes are unspecified, but never a panic.
//
// Most programs need only the processor package, which is built on this one.
package geom
