package processor

import (
	"cmp"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/ground"
)

// OnGround makes the sizes of [Measure] and the width of [MinWidth] those on the ground, in metres. It is an
// engine part, for the root package: programs use polyq.Units.
func OnGround(surface ground.Surface) Option {
	return func(s settings) settings {
		s.surface = surface
		s.given |= optOnGround
		return s
	}
}

// measureOnGround returns the size of what the worker's objects share, which is inner if that is not nil.
func (w *worker) measureOnGround(inner *object) float64 {
	dimension := min(w.left.Dimension(), w.right.Dimension())
	if dimension <= geom.Points {
		return w.cutter.Measure(&w.left.Shape, &w.right.Shape)
	}
	var piece orb.Geometry
	if inner != nil {
		piece = w.cutter.Subtract(&inner.Shape, nil)
	} else {
		piece = w.cutter.Intersect(&w.left.Shape, &w.right.Shape)
	}
	measure := ground.Area
	if dimension == geom.Lines {
		measure = ground.Length
	}
	size, err := measure(w.cutter.Ground, piece)
	w.err = cmp.Or(w.err, err)
	return size
}
