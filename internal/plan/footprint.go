package plan

// Whether a job may measure on the map depends on where its rows lie (package units). A footprint answers that with as
// little reading as may be. It goes by all rows of each source, whatever the conditions.

import (
	"context"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/units"
)

// A footprint reports whether a test holds wherever a node's rows may lie, once some functions have moved them.
type footprint func(ctx context.Context, test units.ScaleTest, moves ...crs.Func) (bool, error)

// footprintOf returns that of a box.
func footprintOf(box geom.Box) footprint {
	return func(_ context.Context, test units.ScaleTest, moves ...crs.Func) (bool, error) {
		return test(box, moves...), nil
	}
}

// scannedFootprint returns that of a source. Its file may declare a box, which may be too large, or else is empty. If
// that does not settle the question, a first pass finds the extent, and the layer remembers it.
func (l *Layer) scannedFootprint(declared geom.Box, scan func(context.Context) Stream) footprint {
	return func(ctx context.Context, test units.ScaleTest, moves ...crs.Func) (bool, error) {
		if !declared.Empty() && test(declared, moves...) {
			return true, nil
		}
		if l.extent.Load() == nil {
			extent := geom.EmptyBox()
			for b, err := range scan(ctx) {
				if err != nil {
					return false, err
				}
				extent = extent.Union(boxOfBatch(b))
			}
			l.extent.Store(&extent)
		}
		return test(*l.extent.Load(), moves...), nil
	}
}

// moved returns the footprint after a transformation.
func (f footprint) moved(point crs.Func) footprint {
	return func(ctx context.Context, test units.ScaleTest, moves ...crs.Func) (bool, error) {
		return f(ctx, test, append([]crs.Func{point}, moves...)...)
	}
}

// union returns the footprint of what lies in either of two.
func (f footprint) union(other footprint) footprint {
	return func(ctx context.Context, test units.ScaleTest, moves ...crs.Func) (bool, error) {
		if holds, err := f(ctx, test, moves...); !holds {
			return false, err
		}
		return other(ctx, test, moves...)
	}
}

// intersection returns the footprint of what lies in both of two. It asks f first.
func (f footprint) intersection(other footprint) footprint {
	return func(ctx context.Context, test units.ScaleTest, moves ...crs.Func) (bool, error) {
		if holds, err := f(ctx, test, moves...); holds || err != nil {
			return holds, err
		}
		return other(ctx, test, moves...)
	}
}

// widened returns the footprint of what lies within a reach of f, in the units of its coordinates.
func (f footprint) widened(reach float64) footprint {
	wide := footprintOf(geom.EmptyBox())
	for _, step := range units.Steps(reach) {
		wide = wide.union(f.moved(step))
	}
	return wide
}
