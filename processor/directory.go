package processor

import (
	"github.com/polyq/polyq/internal/directory"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// This file shows a layer to its point directory, which is in internal/directory.

// wantsDirectory reports whether the layer is one of polygons, and has no access method of the user's choice.
func (l *Layer) wantsDirectory() bool {
	return l.original.Points+l.original.Lines == 0 && l.newIndex == nil && !l.noRaster
}

// directoryRows is a layer as a directory.Layer.
type directoryRows struct{ layer *Layer }

func (d directoryRows) Size() (box geom.Box, rows, vertices int) {
	store := d.layer.rows()
	return store.cover(), store.len(), d.layer.original.Vertices
}

func (d directoryRows) Search(rows []int, window geom.Box) ([]int, error) {
	return searchInOrder(d.layer.rows(), rows, spatialindex.Intersects, window)
}

func (d directoryRows) Box(row int) (geom.Box, error) {
	box, _, err := d.layer.rows().measure(row)
	return box, err
}

func (d directoryRows) Rings(rings [][]geom.Point, row int) ([][]geom.Point, error) {
	store := d.layer.rows()
	if all := appendRings(rings, store.unloaded(row).borrowed(row)); len(all) > len(rings) {
		return all, nil
	}
	b, i, err := store.find(row, nil)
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

// locateInPlace finds where p lies in a row of a span that is not loaded. It returns Undecided if the row has to be.
func (d directoryRows) locateInPlace(s *span, row int, p geom.Point) directory.Class {
	if !d.layer.wantsDirectory() || !s.validInPlace() {
		return directory.Undecided
	}
	if s.rows.vertices[row] >= directory.MinOutlineVertices {
		return d.layer.directory.Locate(d, row, p)
	}
	var buf [4][]geom.Point
	if rings := appendRings(buf[:0], s.borrowed(row)); len(rings) > 0 {
		return directory.LocateInRings(rings, p)
	}
	return directory.Undecided
}
