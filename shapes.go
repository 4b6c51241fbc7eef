package polyq

import "github.com/polyq/polyq/internal/plan"

// Centroid returns each feature of a layer with its centre of mass, which may lie outside it unless [Inside] is given.
// Only a geometry's highest dimension counts, and a feature without geometry stays so.
//
// The centre is that of the coordinates, in longitude and latitude too. There, the parts of a feature that lies across
// the 180th meridian are first put side by side, unless [Planar] is given.
//
// Centroid also takes the options [Where], [Select], [CRS] and [Workers].
func Centroid(layer *Layer, options ...Option) *Layer {
	s := configure("Centroid", callCentroid, options)
	return newJob(plan.Centroid{Inside: s.inside}, s, layer)
}

// Inside makes [Centroid] give a point that lies [Within] its feature, as geom.PointOnSurface does.
func Inside() Option { return option("Inside", callCentroid, func(s *settings) { s.inside = true }) }

// Hull returns each feature of a layer with its convex hull: a polygon, or a line or a point if that has no area. For one
// hull of many features, give it the result of [Dissolve]. The hull of a feature that lies across the 180th meridian goes
// the short way, and is cut there.
//
// It takes the options [Where], [Select], [CRS], [Planar] and [Workers].
func Hull(layer *Layer, options ...Option) *Layer {
	return newJob(plan.Hull{}, configure("Hull", callHull, options), layer)
}

// Grid returns squares, or [Hexagons], that cover the extent of a layer, in rows from south to north. Cells lie on
// multiples of the size from the origin, which the fields "grid_col" and "grid_row" count, and share their vertices
// exactly. More than 100 million cells are an error.
//
// The size is the distance between the centres of neighbours, and is given as for [Distance]. Where it is measured on the
// ellipsoid, as in longitude and latitude, it holds in the middle of the extent, and it is an error if cells elsewhere
// would be over 2% off.
//
// Grid also takes the options [Where], [CRS], [Geodesic] and [Planar].
func Grid[N Number](layer *Layer, size N, options ...Option) *Layer {
	s := configure("Grid", callGrid, options)
	s.Distance = distanceOf(size)
	return newJob(plan.Grid{Hexagons: s.hexagons}, s, layer)
}

// Hexagons makes [Grid] give regular hexagons, with a corner to the north. Odd rows lie half a cell to the east.
func Hexagons() Option { return option("Hexagons", callGrid, func(s *settings) { s.hexagons = true }) }
