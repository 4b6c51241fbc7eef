package raster

import (
	"iter"
	"runtime"
	"slices"

	"github.com/polyq/polyq/internal/directory"
	"github.com/polyq/polyq/internal/geom"
)

// Directory finds which of many shapes may hold a point. It is the point directory of a processor.Layer, but
// over a fixed set of shapes, and divided beforehand. It is safe for concurrent use.
type Directory struct {
	shapes shapeSet
	cells  directory.Directory
}

// NewDirectory returns the directory of the shapes, which come in order of their ids. It keeps copies of their
// vertices. It returns nil if all are empty, or if there are coordinates beyond about 10²⁸⁰. No shape may have
// [geom.Shape.Members].
func NewDirectory(shapes iter.Seq2[int, *geom.Shape]) *Directory {
	dir := new(Directory)
	for id, shape := range shapes {
		dir.shapes.add(id, shape)
	}
	dir.shapes.index()
	// Cells are divided as if this many points were to come: enough for most to miss every edge.
	points := 16*dir.shapes.vertices + 1<<16
	if !dir.cells.Fill(&dir.shapes, runtime.GOMAXPROCS(0), points) {
		return nil
	}
	return dir
}

// Glance is the short answer for a point. Its class is Outside if no shape holds the point, and Inside if the
// shape of that ID surely does and no other. Otherwise it is Border, and [Directory.Lookup] tells more.
type Glance struct {
	ID    uint32
	Class Class
}

// At returns the short answer for a point. It is Border for one that is not finite.
func (dir *Directory) At(p geom.Point) Glance {
	cell := dir.cells.Find(p)
	if i, ok := cell.Sole(); ok {
		return Glance{ID: dir.shapes.all[i].id, Class: Inside}
	}
	if cell.Empty() {
		return Glance{Class: Outside}
	}
	return Glance{Class: Border}
}

// AtEach appends what [Directory.At] returns for each point.
func (dir *Directory) AtEach(glances []Glance, points []geom.Point) []Glance {
	for _, p := range points {
		glances = append(glances, dir.At(p))
	}
	return glances
}

// Hit is a shape that may hold a point.
type Hit struct {
	ID    uint32
	Class Class // Inside or Border, until it is refined

	refined Class // what the edges near the point say
}

// Lookup appends the shapes that may hold p, in order of their ids. Known is always true.
func (dir *Directory) Lookup(hits []Hit, p geom.Point) (_ []Hit, known bool) {
	var buf [16]directory.Hit
	found, listed := dir.cells.Find(p).Hits(buf[:0], p)
	if !listed {
		rows, _ := dir.shapes.Search(nil, p.Box()) // cannot fail
		for _, i := range rows {
			found = append(found, directory.Hit{Row: uint32(i), Class: directory.Undecided})
		}
	}
	for _, f := range found {
		hit := Hit{ID: dir.shapes.all[f.Row].id, Class: Border, refined: Border}
		switch f.Class {
		case directory.Inside:
			hit.Class = Inside
		case directory.Interior:
			hit.refined = Inside
		case directory.Exterior:
			hit.refined = Outside
		case directory.Boundary, directory.Undecided:
		}
		hits = append(hits, hit)
	}
	return hits, true
}

// Refine turns Border hits at p into Inside or Outside, surely, from the few edges near p. It leaves a hit as it
// is if vertices returns nil for its shape, if the edges are many, or if p lies on the boundary.
func (dir *Directory) Refine(hits []Hit, _ geom.Point, vertices func(id uint32) []geom.Point) {
	for i, hit := range hits {
		if hit.Class == Border && hit.refined != Border && vertices(hit.ID) != nil {
			hits[i].Class = hit.refined
		}
	}
}

// shapeSet is copies of the shapes that are not empty, as a directory.Layer. A shape's row is its index in all.
type shapeSet struct {
	all      []shapeCopy
	vertices int
	order    []uint32 // the row of each leaf of tree
	tree     geom.BoxTree
}

type shapeCopy struct {
	id    uint32
	box   geom.Box
	rings [][]geom.Point
}

func (s *shapeSet) add(id int, shape *geom.Shape) {
	if shape.NumPaths() == 0 {
		return
	}
	c := shapeCopy{id: uint32(id), box: shape.Box()}
	vertices := slices.Clone(shape.Vertices())
	for first, path := range shape.Paths() {
		c.rings = append(c.rings, vertices[first:][:len(path)])
	}
	if shape.Dimension() != geom.Areas {
		c.rings = slices.Repeat(c.rings, 2) // a line there and back is a ring with no interior
	}
	s.all = append(s.all, c)
	s.vertices += len(vertices)
}

func (s *shapeSet) index() {
	boxes := make([]geom.Box, len(s.all))
	for i, c := range s.all {
		boxes[i] = c.box
	}
	s.order = geom.SpatialOrder(boxes)
	s.tree = geom.NewBoxTree(len(s.order), func(i int) geom.Box { return boxes[s.order[i]] })
}

func (s *shapeSet) Size() (box geom.Box, rows, vertices int) {
	return s.tree.Box(), len(s.all), s.vertices
}

func (s *shapeSet) Search(rows []int, window geom.Box) ([]int, error) {
	start := len(rows)
	s.tree.Search(window, func(leaf int) bool {
		rows = append(rows, int(s.order[leaf]))
		return true
	})
	slices.Sort(rows[start:])
	return rows, nil
}

func (s *shapeSet) Box(row int) (geom.Box, error) { return s.all[row].box, nil }

func (s *shapeSet) Rings(rings [][]geom.Point, row int) ([][]geom.Point, error) {
	return append(rings, s.all[row].rings...), nil
}
