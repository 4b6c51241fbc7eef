package plan

// Whether a job measures areas, lengths or points goes by the highest dimension of its layers, and names a field. So it
// must be known before the first batch. A first pass finds it, and ends at the first geometry that nothing can exceed:
// as a rule, the first row.

import (
	"context"
	"errors"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/units"
)

// A dimensionFunc returns the highest dimension of a node's rows that meet some conditions, after their repair. It may
// stop looking once it has found one as high as enough.
type dimensionFunc func(conditions []*expr.Condition, enough geom.Dimension) (geom.Dimension, error)

// orOfAll makes the function answer for all rows where those that meet the conditions have no geometry, so that a
// condition which no row meets changes no field.
func (f dimensionFunc) orOfAll() dimensionFunc {
	return func(conditions []*expr.Condition, enough geom.Dimension) (geom.Dimension, error) {
		highest, err := f(conditions, enough)
		if err != nil || highest != geom.Nothing || len(conditions) == 0 {
			return highest, err
		}
		return f(nil, enough)
	}
}

// MeasuredDimension returns the dimension in which a layer is measured, given its highest. Without a geometry, its rows
// count as polygons.
func MeasuredDimension(highest geom.Dimension) geom.Dimension {
	if highest == geom.Nothing {
		return geom.Areas
	}
	return highest
}

// measuredDimension returns the dimension in which the node is measured. Enough is as for a dimensionFunc.
func (s *Schema) measuredDimension(enough geom.Dimension) (geom.Dimension, error) {
	highest, err := s.dimension(nil, enough)
	return MeasuredDimension(highest), err
}

// sharedDimension returns the lower of two layers' dimensions.
func sharedDimension(a, b *Schema) (geom.Dimension, error) {
	if a.rows > b.rows { // the pass over the larger layer can then end sooner
		a, b = b, a
	}
	first, err := a.measuredDimension(geom.Areas)
	if err != nil {
		return 0, err
	}
	second, err := b.measuredDimension(first)
	return min(first, second), err
}

// scanForDimension returns the function that reads a node to find its dimension, which is known to be at most limit.
func (j *Job) scanForDimension(n Node, limit geom.Dimension) dimensionFunc {
	return func(conditions []*expr.Condition, enough geom.Dimension) (geom.Dimension, error) {
		schema := n.Describe()
		highest := geom.Nothing
		need := Need{Parts: column.Parts{Geometry: true}, Conditions: conditions}
		err := each(n.Batches(need), func(b *column.Batch) error {
			for row := range b.Len {
				if given := b.Geometry.At(row); given.Dimension() > highest {
					highest = max(highest, checkedDimension(j.ctx, schema, given))
				}
				if highest >= min(enough, limit) {
					return errEnough
				}
			}
			return nil
		})
		if errors.Is(err, errEnough) {
			err = nil
		}
		return highest, err
	}
}

// scanForDimensionWithin is scanForDimension for a node whose geometries are some of an input's.
func (j *Job) scanForDimensionWithin(n Node, in Input) dimensionFunc {
	return func(conditions []*expr.Condition, enough geom.Dimension) (geom.Dimension, error) {
		limit, err := in.Describe().dimension(nil, enough)
		if err != nil {
			return 0, err
		}
		return j.scanForDimension(n, limit)(conditions, enough)
	}
}

// checkedDimension returns that of a geometry after its layer's policy. If that is an error, the job will report it.
func checkedDimension(ctx context.Context, s *Schema, given column.Flat) geom.Dimension {
	replacement, flaw, _ := newChecker(ctx, s.policy).check(given)
	if flaw == nil {
		return given.Dimension()
	}
	return dimensionOf(replacement)
}

// sizeField returns the field for the size of geometries of a dimension, in the unit that the options name, if any.
func sizeField(dimension geom.Dimension, unit string) column.Field {
	length, area := units.Symbols(unit)
	switch dimension {
	case geom.Points:
		return column.Field{Name: "points", Type: column.Float}
	case geom.Lines:
		return column.Field{Name: "length", Type: column.Float, Unit: length}
	}
	return column.Field{Name: "area", Type: column.Float, Unit: area}
}
