// Package bands turns contour lines into the polygons between them.
//
//  1. The lines and the border of the extent are cut where they cross, and triangulated (sheet.go, mesh.go).
//  2. Loose ends are joined to each other, or led to the border (bridge.go).
//  3. Each contour's higher side is found from what it faces (faces.go, slopes.go).
//  4. Each triangle gets the band that the contours around it agree on, or none (label.go).
//  5. The triangles of a band are joined into polygons (trace.go).
//
// The polygons are unions of the triangles of one mesh. So whatever the lines are, the polygons are valid, tile the
// extent, and share their borders vertex for vertex.
package bands

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A Contour is a line of two or more points at one height, in either direction. All its numbers must be finite.
type Contour struct {
	Line   []geom.Point
	Height float64
}

// A Band is one connected piece of ground between two heights. An open end is infinite. Both are if the ground is undecided.
type Band struct {
	Polygon  orb.Polygon
	Min, Max float64
}

// Undecided reports whether the lines do not say which band the ground is in, or contradict each other.
func (b Band) Undecided() bool { return math.IsInf(b.Min, -1) && math.IsInf(b.Max, 1) }

// Options are the choices of Build. The zero value is ready.
type Options struct {
	// Extent is the valid polygons that the bands tile. If it is nil, they tile the convex hull of the lines.
	Extent *geom.Shape
	// Aspect is the length on the ground of a unit of x, in units of y, if that is not 1.
	Aspect float64
	// Cancelled, if set, is polled. Once it returns true, the result must be discarded.
	Cancelled func() bool
}

// A Result is the bands of a sheet.
type Result struct {
	Bands []Band // from the lowest to the highest, and then the undecided ones
	// LongBridges are the ends of the bridges that are too long to be gaps for labels, the longest first.
	LongBridges []geom.Segment
}

// ErrNoArea is the error for lines whose convex hull has no area, where no extent is given.
var ErrNoArea = errors.New("the contours lie along one straight line, so their hull has no area")

// Limits that keep the frame of the mesh finite, and the numbers of its half-edges within 32 bits.
const (
	maxCoordinate = 1e30
	maxVertices   = 1 << 27
)

// Build returns the bands between contours.
func Build(contours []Contour, o Options) (Result, error) {
	o.Aspect = cmp.Or(o.Aspect, 1)
	if o.Cancelled == nil {
		o.Cancelled = func() bool { return false }
	}
	lines, vertices := geom.EmptyBox(), 0
	for _, c := range contours {
		lines = lines.Union(geom.BoxAround(c.Line))
		vertices += len(c.Line)
	}
	extent := o.Extent
	if extent == nil && len(contours) > 0 {
		if extent = hullOf(contours); extent == nil {
			return Result{}, ErrNoArea
		}
	}
	if extent == nil || extent.NumPaths() == 0 {
		return Result{}, nil
	}
	if geom.Magnitude(lines.Union(extent.Box())) > maxCoordinate {
		return Result{}, errors.New("a coordinate is beyond 1e30")
	}
	if vertices+len(extent.Vertices()) > maxVertices {
		return Result{}, errors.New("there are over 134 million vertices, which is too many for one sheet")
	}

	s, err := newSheet(contours, extent, o)
	if s == nil {
		return Result{}, err
	}
	result := Result{LongBridges: s.bridgeGaps(extent, lines)}
	if o.Cancelled() {
		return Result{}, nil
	}
	v := newSurvey(s)
	v.trace(newSlopes(v).label(), func(p span, polygon orb.Polygon) {
		result.Bands = append(result.Bands, Band{polygon, s.height(p.floor, math.Inf(-1)), s.height(p.ceiling, math.Inf(1))})
	})
	slices.SortStableFunc(result.Bands, compareBands)
	return result, nil
}

func (s *sheet) height(l level, open float64) float64 {
	if l == noLevel {
		return open
	}
	return s.heights[l]
}

func compareBands(a, b Band) int {
	switch {
	case a.Undecided() == b.Undecided():
		return cmp.Or(cmp.Compare(a.Min, b.Min), cmp.Compare(a.Max, b.Max))
	case a.Undecided():
		return 1
	}
	return -1
}

// hullOf returns the convex hull of the contours, or nil if it has no area.
func hullOf(contours []Contour) *geom.Shape {
	var corners []geom.Point
	for _, c := range contours {
		corners = append(corners, c.Line...)
	}
	corners = geom.ConvexHull(corners)
	if len(corners) < 3 {
		return nil
	}
	return geom.ShapeOf(orb.Ring(geom.AsOrbPoints(append(corners, corners[0]))))
}
