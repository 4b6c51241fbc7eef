package plan

import (
	"context"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

// Hull is the verb that replaces each geometry by its convex hull.
type Hull struct{}

// Bind opens the layer.
func (Hull) Bind(j *Job) (Input, error) {
	in, err := j.OpenSelected(Streamed)
	if err != nil {
		return nil, err
	}
	globe := j.globeOf(in.Describe().CRS)
	hull := func(_ int, given column.Flat, to *column.Flat) (bool, error) {
		return false, to.AddOrb(globe.Hull(given))
	}
	return j.Map(in, Mapping{Begin: func(context.Context, *column.Batch) Change { return hull }, MayFlatten: true}, geom.Areas), nil
}
