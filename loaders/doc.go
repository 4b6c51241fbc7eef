// Package loaders reads and writes layers: shapefiles, GeoJSON, GeoJSON sequences and CSV. A program that
// imports the package geopackage, flatgeobuf or geoparquet under this one has that format too.
//
// Most programs need only the root package, polyq, which opens these files and queries, joins and
// overlays them. This package is for those that want the tables themselves: geometries and rows of
// attribute values.
//
// [Read] and [Decode] load a whole [Table]; [Open] and [NewReader] give it in batches. [Write] saves a
// table, and [Create] and [NewWriter] take features one by one. A file appears whole or not at all.
// Decoding and encoding use every core, and keep the order of the rows.
//
// Coordinates pass through exactly. Geometry is neither validated nor repaired, beyond closing rings
// and dropping those that are empty. What had to be mended or guessed comes back as a [Warning]: the
// package prints nothing.
//
// Rows are numbered from 0. docs/formats.md is the reference for each format.
package loaders
