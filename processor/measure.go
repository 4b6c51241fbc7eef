package processor

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// Overlap is how much two rows share.
type Overlap struct {
	_ struct{} // so that fields can be added

	Pair
	// Size is an area if both are polygons, otherwise a length, or a number of points if one is points.
	// A collection counts by its highest dimension, so Size is 0 where only its lower members are shared, or lines only cross.
	Size float64
	// Dimension is that of Size: the lower of the two rows' dimensions, or that of the option [Dimension].
	// It is Nothing where there is no right row.
	Dimension geom.Dimension
}

// compare orders overlaps by dimension and then by size. Those that have no size come first.
func (a Overlap) compare(b Overlap) int {
	if a.Size > 0 && b.Size > 0 && a.Dimension != b.Dimension {
		return cmp.Compare(a.Dimension, b.Dimension)
	}
	return cmp.Compare(a.Size, b.Size)
}

// Measure yields the size of each intersection that has one, without making its geometry. With
// [Largest] it gives each left row its best partner, and with [KeepUnmatched] too, exactly one result.
func Measure(ctx context.Context, left, right *Layer, options ...Option) iter.Seq2[Overlap, error] {
	return func(yield func(Overlap, error) bool) {
		j, err := newJob[Overlap](left, right, Intersects, options, optUnmatched|optLargest|optOnGround|optDimension)
		if err != nil {
			yield(Overlap{Pair: noPair}, err)
			return
		}
		j.onPair = func(w *worker, pair Pair, overlaps []Overlap) []Overlap {
			var size float64
			how, inner := w.relate()
			switch {
			case how != disjoint && j.surface != nil:
				size = w.measureOnGround(inner)
			case how == nested && inner.Dimension() == geom.Areas:
				size = inner.Area()
			case how != disjoint:
				size = w.cutter.Measure(&w.left.Shape, &w.right.Shape)
			}
			if size > 0 || how != disjoint && w.sharesLowerMembers() {
				dimension := min(w.left.Dimension(), w.right.Dimension())
				overlaps = append(overlaps, Overlap{Pair: pair, Size: size, Dimension: dimension})
			}
			return overlaps
		}
		if j.has(optDimension) {
			j.onPair = j.measureDimension
		}
		j.keepUnmatched(func(pair Pair) Overlap { return Overlap{Pair: pair, Dimension: geom.Nothing} })
		if j.has(optLargest) {
			keepLargest(j)
		}
		j.run(ctx, Overlap{Pair: noPair}, yield)
	}
}

// measureDimension appends the size of what the worker's objects share in the dimension that was asked for, if anything.
func (s *settings) measureDimension(w *worker, pair Pair, overlaps []Overlap) []Overlap {
	if how, _ := w.relate(); how == disjoint {
		return overlaps
	}
	piece := w.cutter.Shared(&w.left.Shape, &w.right.Shape, s.dimension)
	if piece == nil {
		return overlaps
	}
	size, err := (&ShareQuery{Surface: s.surface}).SizeOf(&w.cutter, geom.ShapeOf(piece))
	w.err = cmp.Or(w.err, err)
	return append(overlaps, Overlap{Pair: pair, Size: size, Dimension: s.dimension})
}

// keepLargest makes a job keep only the largest overlap of each left row. A row that has none goes to the
// afterRow that the job had before.
func keepLargest(j *job[Overlap]) {
	unmatched := j.afterRow
	j.afterRow = func(w *worker, row int, overlaps []Overlap, start int) []Overlap {
		if len(overlaps) > start {
			largest := slices.MaxFunc(overlaps[start:], Overlap.compare)
			if largest.Size == 0 {
				largest = w.largestOfLower(j.right, overlaps[start:])
			}
			return append(overlaps[:start], largest)
		}
		if unmatched != nil {
			return unmatched(w, row, overlaps, start)
		}
		return overlaps
	}
}
