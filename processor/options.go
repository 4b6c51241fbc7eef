package processor

import (
	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// Option changes how a layer is built or a question is answered. A call that cannot honour an
// option that selects or shapes results fails with [ErrArgument]. Any other that does not apply is ignored,
// and so is nil.
type Option func(settings) settings

// Workers sets how many goroutines build a layer or run a join. The default, and 0, is one for every core.
// No more than a few for each core are used.
func Workers(n int) Option {
	return func(s settings) settings {
		s.workers = n
		return s
	}
}

// Record adds the counts and times of a call to stats. Calls that run at once need one each.
func Record(stats *Stats) Option {
	return func(s settings) settings {
		s.stats = stats
		return s
	}
}

// Invalid tells [New] what to do with invalid geometries. The default is [Repair].
func Invalid(p Policy) Option {
	return func(s settings) settings {
		s.policy = p
		return s
	}
}

// Borrow lets [New] keep the caller's geometries, and copy each only when a query first needs that. A new layer
// then costs one pass over the coordinates. The caller promises to change neither the geometries nor the
// slice of them while the layer is in use. Very many small geometries are copied at once all the same.
func Borrow() Option {
	return func(s settings) settings {
		s.borrow = true
		return s
	}
}

// Eager makes [New] check every geometry and build every index, raster and decomposition at once, so that no query
// waits for one.
func Eager() Option {
	return func(s settings) settings {
		s.eager = true
		return s
	}
}

// Index makes [New] keep the boxes in another spatial index than the packed R-tree, such as rstar.New.
func Index(method func() spatialindex.Dynamic) Option {
	return func(s settings) settings {
		s.newIndex = method
		return s
	}
}

// Decomposition tells [New] what to cut complex polygons into. The default is trapezoids, for the few polygons that
// gain by them. Triangles are for any polygon that is tested often. An index file holds trapezoids.
func Decomposition(kind decompose.Kind) Option {
	return func(s settings) settings {
		s.decomposition = kind
		return s
	}
}

// Convex makes [New] give each geometry a convex approximation, which is tried between the box filter and
// the raster filter.
func Convex(kind approx.Kind) Option {
	return func(s settings) settings {
		s.convex = kind
		s.useConvex = true
		return s
	}
}

// NoRaster makes [New] do without the raster filter, and save its memory. Approximate answers then go by boxes alone.
func NoRaster() Option {
	return func(s settings) settings {
		s.noRaster = true
		return s
	}
}

// NoDecomposition makes [New] leave polygons whole, and locate points with their edge index alone. The rows of an index
// file are then read whole.
func NoDecomposition() Option {
	return func(s settings) settings {
		s.noDecomposition = true
		return s
	}
}

// Filter limits a query or [Dissolve] to the rows that keep accepts; nil accepts all. Keep may be called
// from several goroutines at once. If it panics, so does the loop over the results.
func Filter(keep func(row int) bool) Option {
	return func(s settings) settings {
		s.filter = keep
		s.given |= optFilter
		return s
	}
}

// FilterLeft is [Filter] for the left side of a join or overlay.
func FilterLeft(keep func(row int) bool) Option {
	return func(s settings) settings {
		s.filterLeft = keep
		s.given |= optFilterLeft
		return s
	}
}

// FilterRight is [Filter] for the right side.
func FilterRight(keep func(row int) bool) Option {
	return func(s settings) settings {
		s.filter = keep
		s.given |= optFilterRight
		return s
	}
}

// FilterPairs limits [Measure], [Overlay] by intersection, or [ApproximateJoin] to some pairs. Keep is given a left row and its
// candidates, which it must not change, and returns those that may go with it. It is an engine part, for the root package.
func FilterPairs(keep func(left int, rights []int) []int) Option {
	return func(s settings) settings {
		s.filterPairs = keep
		return s
	}
}

// Distance is the reach of [DWithin], which needs it, and the limit of [Layer.Nearest] and [JoinNearest].
// It includes d itself.
func Distance(d float64) Option {
	return func(s settings) settings {
		s.distance = d
		s.given |= optDistance
		return s
	}
}

// KeepUnmatched turns [Join], [JoinNearest], [Measure] or [Layer.Points] into a left outer join: a left row without a
// partner comes once, with [NoRow] on the right.
func KeepUnmatched() Option {
	return func(s settings) settings {
		s.given |= optUnmatched
		return s
	}
}

// Largest makes [Measure] keep each left row's largest overlap. Any area is larger than any length, and any length than
// any number of points. Of equal ones it keeps the first.
func Largest() Option {
	return func(s settings) settings {
		s.given |= optLargest
		return s
	}
}

// MinWidth makes [Overlay] and [Dissolve] drop polygons that are narrower than w, as overlay.DropSlivers
// has it, and count them in [Stats]. Dissolve first fills the holes that are as narrow, and counts those too.
func MinWidth(w float64) Option {
	return func(s settings) settings {
		s.minWidth = w
		s.given |= optMinWidth
		return s
	}
}

// Dimension makes [Overlay] and [Measure] keep one dimension of all that each pair has in common: its areas, its lines that lie
// in or around none of those, or its points that lie in neither. The rests of rows stay as they are.
func Dimension(d geom.Dimension) Option {
	return func(s settings) settings {
		s.dimension = d
		s.given |= optDimension
		return s
	}
}

// Progress makes a join, overlay or dissolve report how many rows or groups are done. It is called from
// the goroutine that ranges over the results.
func Progress(report func(done, total int)) Option {
	return func(s settings) settings {
		s.progress = report
		return s
	}
}
