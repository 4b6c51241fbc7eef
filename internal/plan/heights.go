package plan

// The index and the processor know only x and y. Lines and points that they make get heights and measures here, from
// the rows that they were made of.

import (
	"math"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
)

// flat returns the repaired geometry of a row, with its heights and measures.
func (r *indexedRows) flat(row int) (column.Flat, error) {
	b, err := r.take([]int{row}, column.Parts{Geometry: true}, false)
	if err != nil {
		return column.Flat{}, err
	}
	return b.Geometry.At(0), nil
}

// sourceOf returns the source for the union of some rows, which may be nil.
func (t *Table) sourceOf(rows []int) (*drape.Source, error) {
	if !t.hasZM {
		return nil, nil
	}
	b, err := t.rowStore.take(rows, column.Parts{Geometry: true}, false)
	if err != nil {
		return nil, err
	}
	originals := make([]column.Flat, b.Len)
	for i := range originals {
		originals[i] = b.Geometry.At(i)
	}
	return drape.OverLines(originals...), nil
}

// hasUprightEdge reports whether a geometry has an edge that goes straight up or down, as a borehole or a wall does. Seen
// from above it may then be invalid, though nothing is wrong with it.
func hasUprightEdge(f column.Flat) bool {
	for len(f.Z) > 0 && len(f.Parts) > 0 {
		_, path := f.NextPath()
		for i := 1; i < len(path.Z); i++ {
			if path.XY[i] == path.XY[i-1] && math.Abs(path.Z[i]-path.Z[i-1]) > 0 { // which is not so of NaN
				return true
			}
		}
	}
	return false
}
