// Package zorder divides the plane into ranges of z-values that share a sample evenly.
package zorder

import (
	"slices"
	"sort"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/raster"
)

// side is the number of columns, and of rows.
const side = 1 << 12

// Ranges are partitions of the whole plane, numbered from 0. The zero value is one partition.
//
// The lines of the grid are quantiles of the sample. So cells are small where the data is dense, an
// outlier costs no resolution, and a cell is found by comparisons alone: every machine agrees on it.
type Ranges struct {
	Columns, Rows []float64 // where each but the first begins
	Starts        []int64   // the first z-value of each partition but the first
}

// New returns at most n ranges, fewer if the sample has too few distinct points.
func New(sample []geom.Point, n int) Ranges {
	xs, ys := make([]float64, len(sample)), make([]float64, len(sample))
	for i, p := range sample {
		xs[i], ys[i] = p.X, p.Y
	}
	r := Ranges{Columns: quantiles(xs, side), Rows: quantiles(ys, side)}
	zs := make([]int64, len(sample))
	for i, p := range sample {
		zs[i] = r.cell(p.X, p.Y).z()
	}
	r.Starts = slices.Compact(quantiles(zs, n))
	return r
}

// quantiles sorts the values, and returns the n-1 that divide them evenly.
func quantiles[T int64 | float64](values []T, n int) (cuts []T) {
	slices.Sort(values)
	for i := 1; i < n && len(values) > 0; i++ {
		cuts = append(cuts, values[i*len(values)/n])
	}
	return cuts
}

// Of returns the partition that holds a point.
func (r Ranges) Of(p geom.Point) int { return rank(r.Starts, r.cell(p.X, p.Y).z()) }

// Touched returns, in order, the partitions that a box touches. For every p in the box, Of(p) is among them.
func (r Ranges) Touched(b geom.Box) []int {
	low, high := r.cell(b.MinX, b.MinY), r.cell(b.MaxX, b.MaxY)
	return r.descend(nil, low, high, cell{}, side)
}

// descend appends the partitions of the cells from low to high that lie in an aligned square.
func (r Ranges) descend(found []int, low, high, corner cell, size uint32) []int {
	low = cell{max(low.column, corner.column), max(low.row, corner.row)}
	high = cell{min(high.column, corner.column+size-1), min(high.row, corner.row+size-1)}
	if low.column > high.column || low.row > high.row {
		return found
	}
	// Z-values grow with the column and with the row, so two corners bound those of a rectangle.
	if first := rank(r.Starts, low.z()); first == rank(r.Starts, high.z()) {
		if len(found) > 0 && found[len(found)-1] == first {
			return found
		}
		return append(found, first)
	}
	half := size / 2
	for quadrant := range uint32(4) {
		found = r.descend(found, low, high, cell{corner.column + quadrant%2*half, corner.row + quadrant/2*half}, half)
	}
	return found
}

type cell struct{ column, row uint32 }

func (r Ranges) cell(x, y float64) cell {
	return cell{uint32(rank(r.Columns, x)), uint32(rank(r.Rows, y))}
}

func (c cell) z() int64 { return int64(raster.ZValue(c.column, c.row)) }

// rank counts the cuts that are not above v.
func rank[T int64 | float64](cuts []T, v T) int {
	return sort.Search(len(cuts), func(i int) bool { return cuts[i] > v })
}
