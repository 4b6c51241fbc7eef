// Package meridian redraws geometry in longitude and latitude so that its edges are straight in its coordinates, as the
// rest of the engine takes them to be.
//
// Two kinds of edge are not so as they are given. One that spans over 180° of longitude may be meant to go the other
// way, across the 180th meridian: way.go tells, and cut.go cuts the geometry there. A spherical edge runs along a great
// circle, which sphere.go divides into short straight edges.
package meridian

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

// A Way is that which an edge of over 180° of longitude goes. If it is empty, the edge's length decides.
type Way string

// The ways.
const (
	Cross    Way = "cross"    // the short way, across the meridian
	Straight Way = "straight" // the long way, as its coordinates stand
)

// Ways returns both.
func Ways() []Way { return []Way{Cross, Straight} }

// A Rule says how the edges of a layer run. Under the zero value all are straight.
type Rule struct {
	HalfTurn  float64 // 180° in the unit of the coordinates, or 0 if they are not angles
	Way       Way
	Spherical bool

	inCrossingShell bool // the paths are the holes of a ring that crosses the meridian
}

// RuleFor returns the rule for a layer in a system. Spherical edges show that an unknown one is in degrees.
func RuleFor(system crs.System, way Way, spherical bool) Rule {
	switch unit := system.Unit(); {
	case system.Geographic() && unit != 0:
		return Rule{HalfTurn: math.Round(math.Pi/unit*1e12) / 1e12, Way: way, Spherical: spherical}
	case system.Geographic(), spherical && unit == 0:
		return Rule{HalfTurn: 180, Way: way, Spherical: spherical}
	}
	return Rule{}
}

// degrees returns an angle in the unit of the coordinates.
func (r Rule) degrees(angle float64) float64 { return angle * r.HalfTurn / 180 }

// overshoot is how far, in degrees, maps of the world are found to reach beyond its edges.
const overshoot = 1e-3

// Concerns reports whether a geometry may have an edge that is not straight. It is quick, and allocates nothing.
func (r Rule) Concerns(f column.Flat) bool {
	if r.HalfTurn == 0 || len(f.XY) < 2 || f.Form() == column.MultiPoint {
		return false
	}
	box := f.Box()
	reach := r.degrees(overshoot)
	onEarth := max(-box.MinX, box.MaxX) <= 2*r.HalfTurn+reach && max(-box.MinY, box.MaxY) <= r.HalfTurn/2+reach
	notFinite := func(p orb.Point) bool { return !geom.PointOf(p).Finite() }
	return onEarth && (r.Spherical || box.MaxX-box.MinX > r.HalfTurn) && !slices.ContainsFunc(f.XY, notFinite)
}

// Box returns the box around a geometry, whose edges may reach beyond its vertices.
func (r Rule) Box(f column.Flat) geom.Box {
	if !r.Concerns(f) {
		return f.Box()
	}
	var followed column.Flat
	_ = r.Follow(f, &followed) // an edge that could go any way adds nothing
	return f.Box().Union(followed.Box())
}

// A Redraw appends another form of a geometry to a flat one. It appends nothing if the geometry can stay as it is.
type Redraw func(given column.Flat, to *column.Flat) error

// Rows returns a batch whose geometries have been redrawn where the rule concerns them, which is b itself if none has
// changed. With an error it returns the number of the row at fault.
func (r Rule) Rows(b *column.Batch, redraw Redraw) (_ *column.Batch, number int, _ error) {
	var rows []int
	var redrawn column.Geometries
	var scratch column.Flat
	for row := range b.Geometry.Len() {
		if b.Geometry.Vertices(row) < 2 || !r.Concerns(b.Geometry.At(row)) {
			continue
		}
		scratch.Reset()
		if err := redraw(b.Geometry.At(row), &scratch); err != nil {
			return nil, b.Number(row), err
		}
		if len(scratch.Parts) > 0 {
			scratch.Pad()
			redrawn.Append(scratch)
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return b, 0, nil
	}
	changed := *b
	changed.Geometry = b.Geometry.Replace(rows, &redrawn)
	return &changed, 0, nil
}

// A vertex is a point with its height and its measure, which may be NaN.
type vertex struct {
	orb.Point
	z, m float64
}

// between returns a vertex at a point, with the height and the measure that are a share of the way from a to b.
func between(a, b vertex, share float64, p orb.Point) vertex {
	return vertex{p, a.z + share*(b.z-a.z), a.m + share*(b.m-a.m)}
}

// nextPath removes the first part of a geometry, and returns it with its vertices.
func nextPath(f *column.Flat) (column.Part, []vertex) {
	whole := *f
	part, points := f.Next()
	path := make([]vertex, len(points))
	for i, p := range points {
		path[i].Point = p
		path[i].z, path[i].m = whole.ZM(i)
	}
	return part, path
}

func addPath(to *column.Flat, form column.Form, path []vertex) {
	to.Parts = append(to.Parts, column.Part{Form: form, Count: uint32(len(path))})
	for _, v := range path {
		to.XY = append(to.XY, v.Point)
		to.SetZM(len(to.XY)-1, v.z, v.m)
	}
}

func pointsOf(path []vertex) []orb.Point {
	points := make([]orb.Point, len(path))
	for i, v := range path {
		points[i] = v.Point
	}
	return points
}

func hasEdges(form column.Form) bool { return form == column.LineString || form == column.Ring }
