// Package raster is layer 2: approximations of shapes by the cells of a grid, which give sure yeses
// and sure noes without a look at the edges.
//
// Cell sizes are powers of two on one grid that is fixed at the origin, so scaling is exact and the
// cells of any two shapes nest. A cell holds its lower and left sides. It is a border cell just if a
// path of the shape passes through it; any other cell lies wholly inside or wholly outside.
//
// Cells are kept in a trie of their z-values, six bits to a level. A node is a block of 8 by 8 cells
// with one bit for each in two masks, and only border cells are divided further. So memory follows the
// boundary, and 64 cells of two shapes are compared in one instruction.
package raster
