package drape

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

// A Trace remembers the points that a transformation was given, with their images. A reprojected geometry has new
// vertices where its edges were divided or cut. The trace leads them back to the original's coordinates, where its
// edges are straight.
type Trace struct {
	original        column.Flat
	sources, images []orb.Point
}

// NewTrace returns the trace for a geometry that is about to be transformed.
func NewTrace(original column.Flat) *Trace { return &Trace{original: original} }

// Record returns a transformation that does what point does, and adds to the trace.
func (t *Trace) Record(point func(orb.Point) (orb.Point, error)) func(orb.Point) (orb.Point, error) {
	return func(p orb.Point) (orb.Point, error) {
		image, err := point(p)
		if err == nil && geom.PointOf(image).Finite() {
			t.sources = append(t.sources, p)
			t.images = append(t.images, image)
		}
		return image, err
	}
}

// Append appends g, which the recorded transformation has made of the original, with the original's values.
func (t *Trace) Append(to *column.Flat, g orb.Geometry) error {
	made, first, err := add(to, g)
	switch {
	case err != nil:
	case slices.Equal(made.Parts, t.original.Parts) && t.leadsTo(made.XY, t.original.XY):
		to.SetValues(first, t.original.Z, t.original.M)
	case len(t.images) > 0:
		s := newSource(t.original, true).moved() // a polygon that was cut is closed along the edge of the map
		s.drape(column.Flat{Parts: made.Parts, XY: t.sourcesOf(made.XY)}, to, first)
	}
	to.Pad()
	return err
}

// leadsTo reports whether the trace has the given sources with the given images, in their order and perhaps among others.
func (t *Trace) leadsTo(images, sources []orb.Point) bool {
	next := 0
	for i := range t.images {
		if next < len(images) && t.images[i] == images[next] && t.sources[i] == sources[next] {
			next++
		}
	}
	return next == len(images)
}

// sourcesOf returns the points that some images came from. One that was moved afterwards, as onto the 180th meridian,
// counts as the nearest that was recorded.
func (t *Trace) sourcesOf(images []orb.Point) []orb.Point {
	boxes := make([]geom.Box, len(t.images))
	for i, image := range t.images {
		boxes[i] = geom.PointOf(image).Box()
	}
	order := geom.SpatialOrder(boxes)
	tree := geom.NewBoxTree(len(boxes), func(leaf int) geom.Box { return boxes[order[leaf]] })
	sources := make([]orb.Point, len(images))
	for i, image := range images {
		tree.Nearest(geom.PointOf(image), func(leaf int, _ float64) bool {
			sources[i] = t.sources[order[leaf]]
			return false
		})
	}
	return sources
}
