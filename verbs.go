package polyq

import (
	"math"

	"github.com/polyq/polyq/internal/buffer"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
)

// This file has the jobs on one layer, but for Dissolve and the queries.

// Filter returns the rows and fields of a layer that the options [Where] and [Select] name. Rows keep their
// numbers. The layer's index is shared, unless [CRS] or [Transform] moves the geometries. [Units], [Geodesic] and [Planar] say
// how a condition measures.
func Filter(layer *Layer, options ...Option) *Layer {
	return newStep(plan.Filter{}, configure("Filter", callFilter, options), layer)
}

// Validate returns a point for each feature that is not valid in the sense of OGC Simple Features. It lies at
// the fault, and has the fields "row_id" and "reason". The features are judged as they were given, whatever
// [Invalid] says.
//
// With [Coverage] it also finds overlaps, and then takes the options [Gaps], [Units], [Geodesic], [Planar] and [Workers].
func Validate(layer *Layer, options ...Option) *Layer {
	s := configure("Validate", callValidate, options)
	if s.gaps != nil && !s.coverage {
		s.refuse("the option Gaps needs Coverage")
	}
	return newJob(plan.Validate{Coverage: s.coverage, Gaps: s.gaps}, s, layer)
}

// SelfOverlay cuts the polygons of one layer by each other, to find and count overlaps. It returns a feature for each
// set of rows that alone cover some ground, ordered by that set. The field "ids" lists the rows, in JSON, and "count"
// is their number.
//
// It takes the options [Measure], [MinWidth], [Where], [CRS], [Units], [Geodesic], [Planar] and [Workers].
func SelfOverlay(layer *Layer, options ...Option) *Layer {
	s := configure("SelfOverlay", callSelfOverlay, options)
	return newJob(plan.SelfOverlay{Measure: s.measure}, s, layer)
}

// Buffer returns each feature of a layer with the area that lies within a distance of it. A negative distance
// shrinks polygons. A feature of which nothing is left keeps its row, with no geometry, and a warning counts those.
// To unite the buffers, give the result to [Dissolve].
//
// The distance is given as for [Distance], and measured as [Geodesic] and [Planar] say.
//
// Ends and corners are round, with 96 edges to a circle, unless [FlatEnds], [SquareEnds] or [MitredCorners] says
// otherwise. Buffer also takes the options [Where], [Select], [CRS] and [Workers].
func Buffer[N Number](layer *Layer, distance N, options ...Option) *Layer {
	s := configure("Buffer", callBuffer, options)
	s.Distance = distanceOf(distance)
	return newJob(plan.Buffer{Style: s.bufferStyle}, s, layer)
}

// BufferByField is [Buffer] with a distance for each feature: a field's number times a unit, such as [Metre], or 1 for
// that of the coordinates. A field of text may give its own units, as in "250 ft". A feature whose distance is null
// keeps its row, with no geometry, and a warning counts those.
func BufferByField[N Number](layer *Layer, field string, unit N, options ...Option) *Layer {
	s := configure("BufferByField", callBuffer, options)
	s.Distance = distanceOf(unit)
	selects, fields := s.Selects, s.Fields
	s.Selects, s.Fields = false, nil // they may leave the field out, so they are chosen afterwards
	buffered := newJob(plan.Buffer{Style: s.bufferStyle, ByField: true, Field: field}, s, layer)
	if selects {
		return Filter(buffered, Select(fields...))
	}
	return buffered
}

// FlatEnds makes [Buffer] stop at the ends of a line. A point then has no buffer.
func FlatEnds() Option {
	return option("FlatEnds", callBuffer, func(s *settings) { s.bufferStyle.Ends = buffer.Flat })
}

// SquareEnds makes [Buffer] square off the ends of a line, at the distance beyond them, and put a square around a point.
func SquareEnds() Option {
	return option("SquareEnds", callBuffer, func(s *settings) { s.bufferStyle.Ends = buffer.Square })
}

// MitredCorners makes [Buffer] keep corners pointed. A point that would lie more than limit times the distance
// from its vertex is cut off there. The limit must be at least 1; 5 is usual, and cuts corners sharper than 23°.
func MitredCorners(limit float64) Option {
	return Option{"MitredCorners", callBuffer, func(s *settings) error {
		if !(limit >= 1) || math.IsInf(limit, 1) {
			return misuse.Errorf("the mitre limit %v is not a finite number of 1 or more", limit)
		}
		s.bufferStyle.MitreLimit = limit
		return nil
	}}
}
