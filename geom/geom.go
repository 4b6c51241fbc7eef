// Package geom is exact planar geometry on single geometries. To query, join or overlay whole layers, use the root
// package polyq, which is all that most programs need.
//
// Its functions take orb geometries: the predicates from [Intersects] to [Relate], the measures [Area], [Length] and
// [Distance], and [Centroid], [PointOnSurface] and [ConvexHull]. They take coordinates as they stand; package geodesic
// measures longitude and latitude in metres. All are safe for concurrent use, and neither change nor keep their arguments.
//
// Each first checks its arguments as [Validate] does, and for an invalid one returns an error that wraps a [*Flaw], which
// says why and where. overlay.Repair makes any geometry valid. To check and index a geometry once, and then test it often,
// use [Prepare]. Nil counts as an empty geometry.
//
// Every predicate is exact for the given doubles: there is no epsilon. Shapes are closed, so a boundary
// belongs to its polygon. A geometry collection stands for the union of its members, which may overlap and
// differ in dimension.
//
// A [Shape] is the engine's own form of a geometry, which packages raster, decompose and approx take. It is not
// checked: answers about an invalid one are unspecified, but never a panic.
package geom

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

type (
	// A Point has the fields X and Y.
	Point = geom.Point
	// A Box is a closed rectangle, with the fields MinX, MinY, MaxX and MaxY.
	Box = geom.Box
	// A Shape is a geometry in flat arrays, with an index of its edges.
	Shape = geom.Shape
	// A Splitter finds how two shapes meet. Its method Relate gives their [Matrix]. The zero value is ready for use.
	Splitter = geom.Splitter
	// A Matrix is the DE-9IM of two shapes. It prints as nine characters, and has a method for each predicate.
	Matrix = geom.Matrix
	// A Flaw is the error for an invalid geometry, with its Reason and the point At which it lies.
	Flaw = geom.Flaw
	// A Reason is a way of being invalid.
	Reason = geom.Reason
	// A Dimension is that of a set of points, as of a layer's highest geometry or of a cell of a [Matrix].
	Dimension = geom.Dimension
	// A Location is where a point lies with respect to a shape. It is also a row or a column of a [Matrix].
	Location = geom.Location
	// A Turn is the way that a path bends.
	Turn = geom.Turn
)

// The reasons of a [Flaw].
const (
	NotFinite            = geom.NotFinite
	TooFewPoints         = geom.TooFewPoints
	RingNotClosed        = geom.RingNotClosed
	SelfIntersection     = geom.SelfIntersection
	RingTouchesItself    = geom.RingTouchesItself
	HoleOutsideShell     = geom.HoleOutsideShell
	NestedHoles          = geom.NestedHoles
	NestedShells         = geom.NestedShells
	DisconnectedInterior = geom.DisconnectedInterior
)

// The dimensions.
const (
	Nothing = geom.Nothing
	Points  = geom.Points
	Lines   = geom.Lines
	Areas   = geom.Areas
)

// The locations.
const (
	Interior = geom.Interior
	Boundary = geom.Boundary
	Exterior = geom.Exterior
)

// The turns.
const (
	Right    = geom.Right
	Straight = geom.Straight
	Left     = geom.Left
)

// Orient returns the way that the path from a through b to c turns.
func Orient(a, b, c Point) Turn { return geom.Orient(a, b, c) }

// NewShape returns the flat form of a geometry. It fails if a coordinate is not finite.
func NewShape(g orb.Geometry) (*Shape, error) { return geom.NewShape(g) }

// Validate returns nil if g is valid in the sense of OGC Simple Features, and otherwise a [*Flaw].
func Validate(g orb.Geometry) error { return geom.Validate(g) }
