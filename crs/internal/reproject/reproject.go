// Package reproject takes geometry through a function on points.
//
// The image of a straight edge is a curve, which edge.go follows. Where the curve leaps from one side of the map to the
// other, at the seam, a gap is marked in it. pole.go mends rings that touch a pole, and package seam closes the pieces of
// polygons that have gaps. outline.go bends their new edges along the side of a map of the world.
// inside.go refuses a polygon whose rings no longer bound it.
package reproject

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/seam"

	"github.com/polyq/polyq/internal/geom"
)

// tolerance is how far a result may be from the true image, in metres.
const tolerance = 0.01

// A Space is what needs to be known of a coordinate system.
type Space struct {
	Metres   float64 // in a unit, at the equator if it is an angle; 0 if that is not known
	HalfTurn float64 // 180° in units, or 0 if the system is not geographic

	Outline func() (Outline, error) // nil unless the space is a map of the whole earth that has one
}

func (s Space) geographic() bool { return s.HalfTurn != 0 }

// atPole reports whether a point is within the tolerance of a pole.
func (s Space) atPole(p orb.Point) bool {
	return s.geographic() && (s.HalfTurn/2-math.Abs(p.Lat()))*s.Metres <= tolerance
}

// A Reprojector transforms geometry from one space to another.
type Reprojector struct {
	From, To Space
	Point    func(orb.Point) (orb.Point, error)
	Slack    float64 // the share of its length by which an edge may stray, where that is more than the tolerance

	err error // the first; once it is set, results mean nothing
}

// Geometry returns the image of g.
func (r *Reprojector) Geometry(g orb.Geometry) (orb.Geometry, error) {
	image := r.geometry(g)
	if r.err != nil {
		return nil, r.err
	}
	return image, nil
}

func (r *Reprojector) geometry(g orb.Geometry) orb.Geometry {
	switch g := g.(type) {
	case orb.Point:
		return r.image(g)
	case orb.MultiPoint:
		images := make(orb.MultiPoint, len(g))
		for i, p := range g {
			images[i] = r.image(p)
		}
		return images
	case orb.LineString:
		return geom.Simplest(r.line(g))
	case orb.MultiLineString:
		images := make(orb.MultiLineString, 0, len(g))
		for _, line := range g {
			images = append(images, r.line(line)...)
		}
		return images
	case orb.Bound:
		return geom.Simplest(r.polygon(g.ToPolygon()))
	case orb.Ring:
		return geom.Simplest(r.polygon(orb.Polygon{g}))
	case orb.Polygon:
		return geom.Simplest(r.polygon(g))
	case orb.MultiPolygon:
		images := make(orb.MultiPolygon, 0, len(g))
		for _, polygon := range g {
			images = append(images, r.polygon(polygon)...)
		}
		return images
	case orb.Collection:
		images := make(orb.Collection, len(g))
		for i, member := range g {
			images[i] = r.geometry(member)
		}
		return images
	}
	return g
}

func (r *Reprojector) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// image transforms a point.
func (r *Reprojector) image(p orb.Point) orb.Point {
	if r.err != nil {
		return orb.Point{}
	}
	image, err := r.Point(p)
	if err == nil && !(math.Abs(image[0])+math.Abs(image[1]) <= math.MaxFloat64) {
		err = fmt.Errorf("the point (%.12g, %.12g) is transformed to (%g, %g)", p[0], p[1], image[0], image[1])
	}
	if err != nil {
		r.fail(err)
		return orb.Point{}
	}
	if r.hasTwins(p) {
		return r.commonImage(p, image)
	}
	return image
}

func (r *Reprojector) line(line orb.LineString) orb.MultiLineString {
	path := r.followPoles(r.path(line), 0)
	var pieces orb.MultiLineString
	for _, piece := range seam.Split(path) {
		pieces = append(pieces, piece)
	}
	if len(pieces) == 1 {
		return pieces
	}
	// A line that only ends on the seam leaves a stub on the other side.
	isStub := func(piece orb.LineString) bool { return r.negligible(planar.Length(piece)) }
	if kept := slices.DeleteFunc(slices.Clone(pieces), isStub); len(kept) > 0 {
		return kept
	}
	return pieces
}

// negligible reports whether a length in the target's units is within the tolerance.
func (r *Reprojector) negligible(length float64) bool {
	return length == 0 || r.To.Metres != 0 && length*r.To.Metres <= tolerance
}

func (r *Reprojector) polygon(polygon orb.Polygon) orb.MultiPolygon {
	image := make(orb.Polygon, len(polygon))
	for i, ring := range polygon {
		if len(ring) > 2 && ring[0] != ring[len(ring)-1] {
			ring = append(slices.Clip(ring), ring[0])
		}
		path := r.ringPath(ring)
		if slices.ContainsFunc(ring, r.hasTwins) {
			path = r.closeSlits(path)
		}
		if slices.ContainsFunc(path, r.To.atPole) {
			inside := ring.Orientation() // positive if the polygon is to the left of the ring
			if i > 0 {
				inside = -inside
			}
			path = r.followPoles(path, inside)
		}
		image[i] = path
	}
	pieces := orb.MultiPolygon{image}
	if r.err == nil && slices.ContainsFunc(image, seam.HasGap) {
		pieces = r.cut(image, polygon[0].Orientation())
	}
	r.checkInside(polygon, pieces)
	return pieces
}

// cut returns the pieces of a polygon whose rings have gaps. The orientation is the one that its shell had in the source.
func (r *Reprojector) cut(polygon orb.Polygon, orientation orb.Orientation) orb.MultiPolygon {
	if !seam.HasGap(polygon[0]) {
		r.fail(errors.New("a hole of the polygon crosses the edge of the map, but its shell does not"))
		return nil
	}
	if r.To.Outline != nil {
		return r.cutAlongOutline(polygon, orientation)
	}
	shells, holes := seam.Cut(polygon, nil, func() []orb.Point { return r.enclosedPole(polygon[0], orientation) })
	return seam.WithHoles(r.withoutSlivers(shells), holes)
}

// withoutSlivers drops what a polygon that only touches the seam leaves on the other side, unless nothing else is left.
func (r *Reprojector) withoutSlivers(rings []orb.Ring) []orb.Ring {
	isSliver := func(ring orb.Ring) bool {
		return len(ring) < 4 || r.negligible(2*math.Abs(planar.Area(ring))/planar.Length(ring))
	}
	if kept := slices.DeleteFunc(slices.Clone(rings), isSliver); len(kept) > 0 {
		return kept
	}
	return rings
}
