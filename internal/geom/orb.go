package geom

import (
	"slices"
	"unsafe"

	"github.com/paulmach/orb"
)

// AsPoints returns the same memory as Points.
func AsPoints(line []orb.Point) []Point {
	return unsafe.Slice((*Point)(unsafe.Pointer(unsafe.SliceData(line))), len(line))
}

// AsOrbPoints returns the same memory as orb's points.
func AsOrbPoints(line []Point) []orb.Point {
	return unsafe.Slice((*orb.Point)(unsafe.Pointer(unsafe.SliceData(line))), len(line))
}

// formOf returns the form of g. For a collection it returns formNil, and Store.Add goes by the members.
func formOf(g orb.Geometry) form {
	switch g := g.(type) {
	case orb.Point:
		return formPoint
	case orb.MultiPoint:
		return formMultiPoint
	case orb.LineString:
		return formLine
	case orb.MultiLineString:
		return formMultiLine
	case orb.Polygon, orb.Ring:
		return formPolygon
	case orb.MultiPolygon:
		return formMultiPolygon
	case orb.Bound:
		return formOf(BoundGeometry(g))
	}
	return formNil
}

// BoundGeometry returns the points of b as a valid geometry, also where it has no width or height.
func BoundGeometry(b orb.Bound) orb.Geometry {
	switch {
	case b.Min[0] > b.Max[0] || b.Min[1] > b.Max[1]:
		return nil
	case b.Min == b.Max:
		return b.Min
	case b.Min[0] == b.Max[0] || b.Min[1] == b.Max[1]:
		return orb.LineString{b.Min, b.Max}
	}
	return b.ToRing()
}

// Geometry returns shape i as it was added. A valid geometry comes back bit for bit, less its empty
// parts; a ring or bound comes back as a polygon.
func (s *Store) Geometry(i int) orb.Geometry {
	if c := s.collections[i]; c != nil {
		return c.given.Clone()
	}
	var shape Shape
	s.View(i, &shape)
	base := s.headOf(i - 1).vertices
	var points orb.MultiPoint
	var lines orb.MultiLineString
	var polygons orb.MultiPolygon
	for p, path := range shape.paths {
		first, end := shape.Path(p)
		if shape.dim == Points {
			points = append(points, shape.vertices[first].Orb())
			continue
		}
		line := s.original(int(base)+first, int(base)+end, path.flags)
		switch {
		case shape.dim == Lines:
			lines = append(lines, line)
		case path.flags&isHole == 0 || len(polygons) == 0:
			polygons = append(polygons, orb.Polygon{line})
		default:
			last := len(polygons) - 1
			polygons[last] = append(polygons[last], line)
		}
	}
	switch s.heads[i].form {
	case formPoint:
		return points[0]
	case formMultiPoint:
		return points
	case formLine:
		return slices.Concat(lines...)
	case formMultiLine:
		return lines
	case formPolygon:
		return slices.Concat(polygons...)
	case formMultiPolygon:
		return polygons
	}
	return nil
}

// original returns the path in vertices[first:end] in the input's direction, with its repeated vertices.
func (s *Store) original(first, end int, flags uint32) []orb.Point {
	lo, _ := slices.BinarySearch(s.repeats, uint32(first))
	hi, _ := slices.BinarySearch(s.repeats, uint32(end))
	repeats := s.repeats[lo:hi]
	line := make([]orb.Point, 0, end-first+len(repeats))
	for i := first; i < end; i++ {
		p := s.vertices[i]
		if flags&wasReversed != 0 {
			p = s.vertices[first+end-1-i]
		}
		line = append(line, p.Orb())
		for ; len(repeats) > 0 && int(repeats[0]) == i; repeats = repeats[1:] {
			line = append(line, p.Orb())
		}
	}
	return line
}
