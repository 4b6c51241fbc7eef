// Package raster is an engine part: no user needs it, and it is public only because its API was promised.
// Programs want the root package, polyq, or else processor, which builds and uses rasters by itself.
//
// It is the raster filter, between the box filter and the exact test. A [Raster] approximates a shape by the
// cells of a grid, and often proves a yes or a no without a look at the edges.
//
// Cell sizes are powers of two on one grid that is fixed at the origin, so scaling is exact and the
// cells of any two shapes nest. A cell holds its lower and left sides. It is a border cell if and only if a
// path of the shape passes through it; any other cell lies wholly inside or wholly outside.
//
// Cells are kept in a trie of their z-values (Morton codes), six bits to a level: a quadtree with 64
// children to a node in place of 4. A node is a block of 8 by 8 cells with one bit for each in two masks,
// and only border cells are divided further. So memory follows the boundary, and 64 cells of two shapes
// are compared in one instruction.
package raster
