package polyq

import (
	"cmp"
	"slices"

	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// This file has the options that several calls take. The others stand beside their job.

// Where keeps the rows that meet a condition in the manner of SQL, such as
//
//	ELEV_MIN >= 500 AND (NAME LIKE 'Mill%' OR "land use" IN ('farm', 'forest'))
//
// It may measure the geometry, as in AREA() > 5, by the options [Units], [Geodesic] and [Planar] of the same call. The manual's
// page on expressions has the whole language, and [WhereArgs] takes values that come from elsewhere.
//
// Rows keep their numbers. Give it where a layer is opened or made, or to [Filter]. [Draw], the queries and every job but
// [Validate] take it too, and apply it to the input that has its fields. Several conditions must all hold, and an empty one
// changes nothing.
//
// In a join, a summary or an intersection a condition may name fields of both layers, as in "kind_left <> kind_right", and
// the rows as "left_id" and "right_id". Only the pairs that meet it are partners, before the nearest or the largest is chosen.
func Where(condition string) Option {
	return option("Where", anySource|callFilter|callSide|anyJob|callDraw, func(s *settings) {
		if condition != "" {
			s.Conditions = append(s.Conditions, condition)
		}
	})
}

// Select keeps only the named fields, in that order. Give it where a layer is opened or made, to [Filter], to a
// query, or to a job that passes fields on: a join, [Overlay], [Split], [Summarize], [Append], [Buffer], [Centroid], [Hull],
// [Simplify] or [Clean]. A job takes each field from the inputs that have it.
func Select(fields ...string) Option {
	return option("Select", anySource|callClean|callAppend|anyReshaping|callFilter|callSide|anyQuery|anyPairing, func(s *settings) {
		s.Selects = true
		s.Fields = append(s.Fields, fields...)
	})
}

// Invalid says, where a layer is opened or made or in [NewSet], what to do with invalid geometries: [Repair], which is
// the default, [Skip], [Error] or [Trust].
func Invalid(policy processor.Policy) Option {
	return Option{"Invalid", anySource | callSet, func(s *settings) error {
		if policy != "" && !slices.Contains(processor.Policies(), policy) {
			return misuse.Unknown("policy", policy, processor.Policies())
		}
		s.Policy = policy
		return nil
	}}
}

// A Way says which way round the earth an edge of over 180° of longitude goes.
type Way = meridian.Way

// The ways.
const (
	Cross    = meridian.Cross    // the short way, across the 180th meridian
	Straight = meridian.Straight // the long way, as its coordinates stand
)

// Antimeridian says, where a layer is opened or made or in [NewSet], which way edges of over 180° of longitude go. Without
// it, such an edge crosses the 180th meridian if that way is under 10°, and is straight if that way is over 90°. One between
// these is an error in a job that tests or measures it. Edges along a pole, and the sides of a map of the world, are always straight.
func Antimeridian(way Way) Option {
	return Option{"Antimeridian", anySource | callSet, func(s *settings) error {
		if way != "" && !slices.Contains(meridian.Ways(), way) {
			return misuse.Unknown("way", way, meridian.Ways())
		}
		s.Antimeridian = way
		return nil
	}}
}

// Name says what errors, warnings and maps call a layer. Give it where the layer is opened or made, to [NewSet] or [Filter],
// or to the query or the job that gives the layer, other than [Validate].
func Name(name string) Option {
	return option("Name", anySource|callSet|callFilter|anyJob|callAttach, func(s *settings) { s.Name = name })
}

// Encoding tells [Open], [OpenFS] or [FromReader] the encoding of the text, such as "windows-1251", where the file does
// not say, or says wrong.
func Encoding(name string) Option { return readingOption("Encoding", loaders.Encoding(name)) }

// GeometryColumns tells [Open], [OpenFS] or [FromReader] the geometry column of a table, such as CSV, or its x and y columns.
// One name also chooses among the several geometry columns of a Parquet file.
func GeometryColumns(names ...string) Option {
	return readingOption("GeometryColumns", loaders.GeometryColumns(names...))
}

// SkipAttributes makes [Open], [OpenFS] or [FromReader] decode only the geometry, which is faster.
func SkipAttributes() Option { return readingOption("SkipAttributes", loaders.SkipAttributes()) }

func readingOption(name string, o loaders.Option) Option {
	return option(name, callOpen, func(s *settings) { s.reading = append(s.reading, o) })
}

// Indexing passes options such as processor.Eager, processor.Index and processor.Convex to the index of a
// layer, where that is opened or made, or in [NewSet]. They change the speed, and never an exact answer.
func Indexing(options ...processor.Option) Option {
	return option("Indexing", anySource|callSet, func(s *settings) { s.Indexing = append(s.Indexing, options...) })
}

// Workers sets how many cores read a layer, where that is opened or made, or how many do a job. The queries, [Bands],
// [Polygonize] and [Grid] do not take it. By default a layer is read by every core, and a job has as many as its first input.
func Workers(n int) Option {
	return Option{"Workers", anySource | callClean | callValidate | callAppend | anyReshaping | anyPairing | callDissolve | callSelfOverlay, func(s *settings) error {
		if n < 0 {
			return misuse.Errorf("there cannot be %d workers", n)
		}
		s.Workers = n
		return nil
	}}
}

// IgnoreCRS lets a call on several layers go on although their coordinate systems differ: a join, [Overlay], [Split],
// [Summarize], [Append], [Bands] with an [Extent], [Attach], [Draw], or a query other than [Layer.Nearest].
func IgnoreCRS() Option {
	return option("IgnoreCRS", callAppend|callBands|callQuery|anyPairing|callAttach|callDraw, func(s *settings) { s.IgnoreCRS = true })
}

// Distance is how far [DWithin] reaches in [Join] or [Summarize], and the limit of [Layer.Nearest], [Set.Nearest] and
// [JoinNearest]. It includes d itself.
//
// A bare number is in the unit of a projected system. Longitude and latitude need a [Length], such as 100*Metre, or [Planar].
func Distance[N Number](d N) Option {
	return option("Distance", callJoin|callJoinNearest|callSummarize|callNearest|callSetNearest, func(s *settings) { s.Distance = distanceOf(d) })
}

// MinWidth makes [Overlay], [SelfOverlay] or [Dissolve] drop slivers: polygons that are narrower than w, which is given as
// for [Distance]. Dissolve also fills holes that are as narrow. [Stats] counts them.
func MinWidth[N Number](w N) Option {
	return option("MinWidth", callOverlay|callSelfOverlay|callDissolve, func(s *settings) { s.MinWidth = distanceOf(w) })
}

// Approximate makes a [Join], or a query other than [Layer.Nearest], stop before the exact test. The result
// has every feature of the exact one and some more, and a field "sure" that is true of those that are proved.
func Approximate() Option {
	return option("Approximate", callJoin|callQuery, func(s *settings) { s.approximate = true })
}

// Progress makes [Layer.Write], [Layer.Encode], [Layer.Features], [Layer.Count] or [Layer.Info] report how
// many rows of the input are done, from the caller's goroutine. While the input is itself the result of a
// job, the total grows.
func Progress(report func(done, total int)) Option {
	return option("Progress", callWrite|callRun|callInfo, func(s *settings) { s.progress = report })
}

// LayerName tells [Open], [OpenFS] or [FromReader] which layer to read from a GeoPackage or a zip archive that has several.
// It tells [Layer.Write] or [Layer.Encode] the name of the layer in a GeoPackage, which is otherwise that of the
// file. The empty name changes nothing.
func LayerName(name string) Option {
	return option("LayerName", callOpen|callWrite, func(s *settings) { s.layerName = cmp.Or(name, s.layerName) })
}

// OnLeft gives the options [Where] and [Select] to the left layer alone, in [Join], [JoinNearest], [JoinOn], [Overlay],
// [Split] or [Summarize].
func OnLeft(options ...Option) Option {
	return sideOption("OnLeft", options, func(s *settings) *plan.Selection { return &s.Left })
}

// OnRight is [OnLeft] for the right layer.
func OnRight(options ...Option) Option {
	return sideOption("OnRight", options, func(s *settings) *plan.Selection { return &s.Right })
}

func sideOption(name string, options []Option, sideOf func(*settings) *plan.Selection) Option {
	return Option{name, anyPairing, func(s *settings) error {
		given := configure(name, callSide, options)
		side := sideOf(s)
		side.Conditions = append(side.Conditions, given.Conditions...)
		side.Fields = append(side.Fields, given.Fields...)
		side.Selects = side.Selects || given.Selects
		return given.err
	}}
}
