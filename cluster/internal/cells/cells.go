// Package cells divides the plane into rectangles that share a sample evenly, as a k-d tree does.
//
// A cell holds its lower and left sides, but not the others, so every point lies in exactly one. Cells are found by
// comparisons alone, and every machine agrees on them.
package cells

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/polyq/polyq/internal/geom"
)

// Tree is the cells, numbered from 0.
type Tree struct {
	Boxes []geom.Box // of each cell; the outer ones reach to infinity
	Cuts  []Cut      // the first is the root
}

// Cut divides a rectangle in two.
type Cut struct {
	Axis int // 0 for x, 1 for y
	At   float64
	// Sides is what lies below At, and what does not: the index of a cut, or the complement (^) of that of a cell.
	Sides [2]int
}

// New returns at most n cells, fewer if the sample has too few distinct points. It reorders the sample.
func New(sample []geom.Point, n int) *Tree {
	t := new(Tree)
	t.divide(geom.WholePlane(), sample, n)
	return t
}

// divide adds up to n cells that fill a box, and returns what Cut.Sides calls them.
func (t *Tree) divide(box geom.Box, sample []geom.Point, n int) int {
	cut, below := chooseCut(sample, n)
	if below == 0 {
		t.Boxes = append(t.Boxes, box)
		return ^(len(t.Boxes) - 1)
	}
	index := len(t.Cuts)
	t.Cuts = append(t.Cuts, cut)
	lowCells := int(math.Round(float64(n) * float64(below) / float64(len(sample))))
	lowCells = min(max(lowCells, 1), n-1)
	halves := cut.halves(box)
	cut.Sides[0] = t.divide(halves[0], sample[:below], lowCells)
	cut.Sides[1] = t.divide(halves[1], sample[below:], n-lowCells)
	t.Cuts[index] = cut
	return index
}

// chooseCut returns a cut with about half of n cells' points below it, and how many those are, which is 0 if there
// is to be no cut. It puts those points first. It cuts across the longer axis, to keep borders short.
func chooseCut(sample []geom.Point, n int) (cut Cut, below int) {
	if n < 2 || len(sample) < 2 {
		return cut, 0
	}
	axes := []int{0, 1}
	if spread(sample, 0) < spread(sample, 1) {
		axes = []int{1, 0}
	}
	for _, axis := range axes {
		sortBy(sample, axis)
		wanted := int(int64(len(sample)) * int64(n/2) / int64(n))
		at := coordinate(sample[wanted], axis)
		below = sort.Search(len(sample), func(i int) bool { return coordinate(sample[i], axis) >= at })
		if below == 0 {
			below = sort.Search(len(sample), func(i int) bool { return coordinate(sample[i], axis) > at })
		}
		if below < len(sample) {
			return Cut{Axis: axis, At: coordinate(sample[below], axis)}, below
		}
	}
	return cut, 0
}

// spread returns how far the points reach along an axis, less an eighth at each end, which may be outliers.
func spread(sample []geom.Point, axis int) float64 {
	sortBy(sample, axis)
	outliers := len(sample) / 8
	return coordinate(sample[len(sample)-1-outliers], axis) - coordinate(sample[outliers], axis)
}

func sortBy(sample []geom.Point, axis int) {
	slices.SortFunc(sample, func(p, q geom.Point) int { return cmp.Compare(coordinate(p, axis), coordinate(q, axis)) })
}

func coordinate(p geom.Point, axis int) float64 {
	if axis == 0 {
		return p.X
	}
	return p.Y
}

func (c *Cut) halves(box geom.Box) [2]geom.Box {
	low, high := box, box
	if c.Axis == 0 {
		low.MaxX, high.MinX = c.At, c.At
	} else {
		low.MaxY, high.MinY = c.At, c.At
	}
	return [2]geom.Box{low, high}
}

// Holds reports whether a point lies in the cell that has this box.
func Holds(cell geom.Box, p geom.Point) bool {
	return cell.MinX <= p.X && p.X < cell.MaxX && cell.MinY <= p.Y && p.Y < cell.MaxY
}

// HoldsAll reports whether all of a box lies in the cell.
func HoldsAll(cell, box geom.Box) bool {
	return Holds(cell, geom.Point{X: box.MinX, Y: box.MinY}) && Holds(cell, geom.Point{X: box.MaxX, Y: box.MaxY})
}

// Touched returns, in order, the cells that have a point of a window.
func (t *Tree) Touched(window geom.Box) (found []int) {
	same := func(struct{}, geom.Box) (struct{}, bool) { return struct{}{}, true }
	Spread(t, window, struct{}{}, same, func(cell int, _ struct{}) { found = append(found, cell) })
	return found
}

// Spread takes something that lies in a window down the tree, and calls visit with what reaches each cell, in their
// order. Wherever a cut parts the window, narrow returns what of it belongs in each half, or false for nothing.
// So each level of the tree sees the thing about once, however many cells it reaches.
func Spread[T any](t *Tree, window geom.Box, whole T, narrow func(T, geom.Box) (T, bool), visit func(cell int, share T)) {
	lowest := geom.Point{X: window.MinX, Y: window.MinY}
	highest := geom.Point{X: window.MaxX, Y: window.MaxY}
	var descend func(node int, box geom.Box, share T)
	descend = func(node int, box geom.Box, share T) {
		if node < 0 {
			visit(^node, share)
			return
		}
		cut := &t.Cuts[node]
		halves := cut.halves(box)
		switch {
		case coordinate(highest, cut.Axis) < cut.At:
			descend(cut.Sides[0], halves[0], share)
		case coordinate(lowest, cut.Axis) >= cut.At:
			descend(cut.Sides[1], halves[1], share)
		default:
			for side, half := range halves {
				if less, some := narrow(share, half); some {
					descend(cut.Sides[side], half, less)
				}
			}
		}
	}
	if len(t.Cuts) == 0 {
		visit(0, whole)
		return
	}
	descend(0, geom.WholePlane(), whole)
}
