package source

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/plan"
)

// An Extent is the box and the highest dimension of some geometries. The zero value is of none.
type Extent struct {
	Some      bool
	Box       geom.Box
	Dimension geom.Dimension
}

func extentOf(g column.Flat) Extent {
	if len(g.XY) == 0 {
		return Extent{}
	}
	return Extent{Some: true, Box: g.Box(), Dimension: g.Dimension()}
}

func (e *Extent) add(more Extent) {
	switch {
	case !e.Some:
		*e = more
	case more.Some:
		e.Box = e.Box.Union(more.Box)
		e.Dimension = max(e.Dimension, more.Dimension)
	}
}

// Measured returns the dimension in which the geometries are measured.
func (e Extent) Measured() geom.Dimension {
	if !e.Some {
		e.Dimension = geom.Nothing
	}
	return plan.MeasuredDimension(e.Dimension)
}

// Geometry returns a small geometry that has the extent, or nil for none.
func (e Extent) Geometry() orb.Geometry {
	bound := e.Box.Orb()
	switch {
	case !e.Some:
		return nil
	case e.Dimension == geom.Points:
		return orb.MultiPoint{bound.Min, bound.Max}
	case e.Dimension == geom.Lines:
		return orb.LineString{bound.Min, bound.Max}
	}
	return bound.ToPolygon()
}
