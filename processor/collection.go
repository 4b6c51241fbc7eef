package processor

import (
	"cmp"

	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/geom"
)

// A row that is a geometry collection is a shape like any other to the box filter, the exact test and the overlay.
// It gets no raster and no decomposition, and the point directory lists it only by its box.
//
// What is left for this file is sizes. A size has the dimension that the two rows have in common at their highest,
// so that an area is never a length or a count. A pair that shares only lower members, like two lines that only cross, has the size 0.

func isCollection(s *geom.Shape) bool { return s.Members() != nil }

// sharesLowerMembers reports whether w.left and w.right, whose overlap has no size, have an intersection all the same.
func (w *worker) sharesLowerMembers() bool {
	a, b := &w.left.Shape, &w.right.Shape
	bothLines := a.Dimension() == geom.Lines && b.Dimension() == geom.Lines
	return (bothLines || isCollection(a) || isCollection(b)) && w.cutter.Intersect(a, b) != nil
}

// largestOfLower returns, of overlaps of w.left that all have no size, the first with the longest lines or, if none
// has lines, the most points.
func (w *worker) largestOfLower(right *Layer, overlaps []Overlap) Overlap {
	largest := overlaps[0]
	longest, most := 0.0, 0
	for _, overlap := range overlaps {
		if err := w.right.load(right, overlap.Right, w.stop); err != nil {
			w.err = cmp.Or(w.err, err)
			break
		}
		shared := w.cutter.Intersect(&w.left.Shape, &w.right.Shape)
		length, points := planar.Length(shared), geom.CountVertices(shared)
		if length > longest || longest == 0 && points > most {
			largest = overlap
			longest, most = length, points
		}
	}
	return largest
}
