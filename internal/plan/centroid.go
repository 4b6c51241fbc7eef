package plan

import (
	"context"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

// Centroid is the verb that replaces each geometry by its centre of mass, or by a point that is sure to be on it.
type Centroid struct{ Inside bool }

// Bind opens the layer.
func (v Centroid) Bind(j *Job) (Input, error) {
	in, err := j.OpenSelected(Streamed)
	if err != nil {
		return nil, err
	}
	globe := j.globeOf(in.Describe().CRS)
	begin := func(context.Context, *column.Batch) Change {
		return func(_ int, given column.Flat, to *column.Flat) (bool, error) {
			centroid, exists := globe.Centroid(given)
			return false, addPoint(to, centroid, exists)
		}
	}
	if v.Inside {
		begin = beginInside
	}
	return j.Map(in, Mapping{Begin: begin}, geom.Points), nil
}

func beginInside(context.Context, *column.Batch) Change {
	var store geom.Store
	var shape geom.Shape
	return func(_ int, given column.Flat, to *column.Flat) (bool, error) {
		store.Reset()
		if err := store.Add(given.Orb()); err != nil {
			return false, err
		}
		inside, exists := store.View(0, &shape).PointOnSurface()
		return false, addPoint(to, inside, exists)
	}
}

func addPoint(to *column.Flat, p geom.Point, exists bool) error {
	switch {
	case !exists:
	case !p.Finite():
		return geom.ErrOverflow
	default:
		to.AddPath(column.Point, p.Orb())
	}
	return nil
}
