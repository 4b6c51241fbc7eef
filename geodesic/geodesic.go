// Package geodesic measures and buffers single geometries on the ellipsoid of WGS 84. Coordinates are degrees, with the
// longitude first, and sizes are in metres. For whole layers, other ellipsoids and projected systems, use the root
// package polyq, which gives the same answers.
//
// An edge is straight in its coordinates, as in GeoJSON, so the pieces of an overlay add up to their whole. One that
// spans over 180° of longitude crosses the 180th meridian if that way is under 10°, and is straight if that way is over
// 90°. Between these it is an error: add a vertex to say which way it goes.
//
// An invalid geometry gives an error that wraps a *geom.Flaw, and a latitude beyond a pole is an error too. Nil counts
// as an empty geometry. The functions are safe for concurrent use, and neither change nor keep their arguments.
package geodesic

import (
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/buffer"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/meridian"
)

// Area returns the square metres of the polygons in g. Where those of a collection overlap, they count once.
func Area(g orb.Geometry) (float64, error) {
	w := geom.BorrowWorkspace()
	defer w.Release()
	g, shape, err := onMap(w, g)
	if err != nil {
		return 0, err
	}
	if shape.Members() != nil {
		g = new(cut.Cutter).Unite([]*geom.Shape{shape})
	}
	return ground.Area(ground.WGS84, g)
}

// Length returns the metres along the lines in g, and along the rings of its polygons. Where a polygon is cut at the
// 180th meridian, the cut does not count.
func Length(g orb.Geometry) (float64, error) {
	w := geom.BorrowWorkspace()
	defer w.Release()
	g, shape, err := onMap(w, g)
	if err != nil {
		return 0, err
	}
	var paths orb.MultiLineString
	for _, path := range shape.Paths() {
		paths = append(paths, geom.AsOrbPoints(path))
	}
	length, err := ground.Length(ground.WGS84, paths)
	if err != nil {
		return 0, err
	}
	var flat column.Flat
	_ = flat.AddOrb(g) // onMap has made one of it already
	seam, err := meridian.SeamLength(ground.WGS84, flat)
	return length - 2*seam, err
}

// Distance returns the metres of the shortest path over the ellipsoid from a to b. It is 0 if they intersect, and +Inf
// if one is empty.
func Distance(a, b orb.Geometry) (float64, error) {
	w := geom.BorrowWorkspace()
	defer w.Release()
	_, first, err := onMap(w, a)
	if err != nil {
		return 0, fmt.Errorf("the first geometry: %w", err)
	}
	_, second, err := onMap(w, b)
	if err != nil {
		return 0, fmt.Errorf("the second geometry: %w", err)
	}
	if first.Dimension() == geom.Nothing || second.Dimension() == geom.Nothing {
		return math.Inf(1), nil
	}
	return ground.WGS84.Distance(first, second, math.Inf(1)), nil
}

// Buffer returns the area that lies within so many metres of g. A negative distance shrinks polygons, and the result is
// nil if nothing is left. Ends and corners are round. A result that crosses the 180th meridian is cut there.
func Buffer(g orb.Geometry, metres float64) (orb.Geometry, error) {
	w := geom.BorrowWorkspace()
	defer w.Release()
	g, _, err := onMap(w, g)
	if err != nil {
		return nil, err
	}
	if g, err = buffer.Of(g, metres, &ground.WGS84); err != nil {
		return nil, err
	}
	return redrawn(g, rule.Divide) // so that no long edge of it is taken to cross the meridian
}

var rule = meridian.Rule{HalfTurn: 180}

// onMap returns a geometry with straight edges only, and its shape, if it is valid and on the globe.
func onMap(w *geom.Workspace, g orb.Geometry) (orb.Geometry, *geom.Shape, error) {
	g, err := followed(g)
	if err != nil {
		return nil, nil, err
	}
	shape, err := w.Valid(g)
	if err != nil {
		return nil, nil, err
	}
	return g, shape, ground.CheckBox(shape.Box())
}

// followed returns a geometry that is cut where its edges cross the meridian.
func followed(g orb.Geometry) (orb.Geometry, error) {
	g, err := redrawn(g, rule.Follow)
	if doubt, ok := errors.AsType[*meridian.Doubt](err); ok { // its own text names options of the root package
		return nil, fmt.Errorf("the edge from %v to %v could go either way round the globe; add a vertex to say which", doubt.From, doubt.To)
	}
	return g, err
}

// redrawn returns another form of g if it has a long edge, and otherwise g itself.
func redrawn(g orb.Geometry, redraw meridian.Redraw) (orb.Geometry, error) {
	var given, drawn column.Flat
	if err := given.AddOrb(g); err != nil || !rule.Concerns(given) {
		return g, err
	}
	if err := redraw(given, &drawn); err != nil || len(drawn.Parts) == 0 {
		return g, err
	}
	return drawn.Orb(), nil
}
