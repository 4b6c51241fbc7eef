package processor

import (
	"unsafe"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/directory"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// This file shows a layer to its point directory, which is in internal/directory.

// wantsDirectory reports whether the layer is one of polygons, and has no access method of the user's choice.
func (l *Layer) wantsDirectory() bool {
	return l.points+l.lines == 0 && l.newIndex == nil && !l.noRaster
}

// fillDirectory divides the directory of an eager layer all over, as if for a few points to each vertex. That of
// an index file is left to grow, as it would read the whole file.
func (l *Layer) fillDirectory() {
	const pointsPerVertex, maxPoints = 4, 1 << 21
	if l.eager && l.saved == nil && l.wantsDirectory() {
		l.directory.Fill((*directoryRows)(l), 1, int(min(pointsPerVertex*l.vertices, maxPoints)))
	}
}

// boxOf returns a box that covers the current geometry of a row. It does not load the row of a lazy layer.
func (l *Layer) boxOf(row int) (geom.Box, error) {
	if l.lazy != nil && l.isOriginal(row) {
		return l.lazy.boxes[row], nil
	}
	b, i, err := l.find(row)
	if err != nil {
		return geom.EmptyBox(), err
	}
	return b.box(i), nil
}

// isOriginal reports whether a row is as it was when the layer was made.
func (l *Layer) isOriginal(row int) bool {
	c := l.changes.Load()
	return c == nil || !c.changed(row)
}

// directoryRows is a layer as a directory.Layer.
type directoryRows Layer

func (d *directoryRows) Size() (box geom.Box, rows, vertices int) {
	l := (*Layer)(d)
	box = l.box
	if c := l.changes.Load(); c != nil {
		c.mu.RLock()
		defer c.mu.RUnlock()
		box = box.Union(c.added.box)
	}
	return box, l.Len(), int(l.vertices)
}

func (d *directoryRows) Search(rows []int, window geom.Box) ([]int, error) {
	return (*Layer)(d).search(rows, spatialindex.Intersects, window)
}

func (d *directoryRows) Box(row int) (geom.Box, error) { return (*Layer)(d).boxOf(row) }

func (d *directoryRows) Rings(rings [][]geom.Point, row int) ([][]geom.Point, error) {
	l := (*Layer)(d)
	if all := l.borrowedRings(rings, row); len(all) > len(rings) {
		return all, nil
	}
	b, i, err := l.find(row)
	if err != nil {
		return rings, err
	}
	var shape geom.Shape
	if b.shapes().View(i, &shape).Dimension() == geom.Areas && !isCollection(&shape) {
		for _, ring := range shape.Paths() {
			rings = append(rings, ring)
		}
	}
	return rings, nil
}

// borrowedRings appends the rings of a row if it is a polygon that is read in place.
func (l *Layer) borrowedRings(rings [][]geom.Point, row int) [][]geom.Point {
	switch g := l.borrowed(row).(type) {
	case orb.Polygon:
		rings = appendRings(rings, g)
	case orb.MultiPolygon:
		for _, polygon := range g {
			rings = appendRings(rings, polygon)
		}
	}
	return rings
}

// locateInPlace finds where p lies in a row that is read in place, or returns Undecided if the row is to be loaded.
func (l *Layer) locateInPlace(row int, p geom.Point) directory.Class {
	if l.lazy.vertices[row] >= directory.MinOutlineVertices {
		return l.directory.Locate((*directoryRows)(l), row, p)
	}
	var buf [4][]geom.Point
	if rings := l.borrowedRings(buf[:0], row); len(rings) > 0 {
		return directory.LocateInRings(rings, p)
	}
	return directory.Undecided
}

// appendRings appends a polygon's rings without copying them.
func appendRings(rings [][]geom.Point, polygon orb.Polygon) [][]geom.Point {
	for _, ring := range polygon {
		rings = append(rings, asPoints(ring))
	}
	return rings
}

// asPoints returns the same memory. The two types of point have one layout.
func asPoints(points []orb.Point) []geom.Point {
	return unsafe.Slice((*geom.Point)(unsafe.Pointer(unsafe.SliceData(points))), len(points))
}
