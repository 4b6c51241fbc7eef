package buffer

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// parts is a geometry taken apart, without its empty lines and rings. A point is a line of one vertex.
type parts struct {
	polygons orb.MultiPolygon
	lines    orb.MultiLineString
}

func (p *parts) add(g orb.Geometry) {
	switch g := g.(type) {
	case orb.Point:
		p.lines = append(p.lines, orb.LineString{g})
	case orb.LineString:
		if len(g) > 0 {
			p.lines = append(p.lines, g)
		}
	case orb.Polygon:
		if len(g) > 0 && len(g[0]) > 0 {
			p.polygons = append(p.polygons, slices.DeleteFunc(slices.Clone(g), func(r orb.Ring) bool { return len(r) == 0 }))
		}
	case orb.Ring:
		p.add(orb.Polygon{g})
	case orb.Bound:
		p.add(g.ToPolygon())
	case orb.MultiPoint:
		addEach(p, g)
	case orb.MultiLineString:
		addEach(p, g)
	case orb.MultiPolygon:
		addEach(p, g)
	case orb.Collection:
		addEach(p, g)
	}
}

func addEach[Member orb.Geometry](p *parts, members []Member) {
	for _, member := range members {
		p.add(member)
	}
}

// box returns the box around the parts. It is not finite if a coordinate is not.
func (p *parts) box() geom.Box {
	box := geom.EmptyBox()
	extend := func(points []orb.Point) {
		for _, point := range points {
			box.MinX, box.MaxX = min(box.MinX, point[0]), max(box.MaxX, point[0])
			box.MinY, box.MaxY = min(box.MinY, point[1]), max(box.MaxY, point[1])
		}
	}
	for _, line := range p.lines {
		extend(line)
	}
	for _, polygon := range p.polygons {
		for _, ring := range polygon {
			extend(ring)
		}
	}
	return box
}

// areas returns each polygon as a geometry.
func (p *parts) areas() []orb.Geometry {
	areas := make([]orb.Geometry, len(p.polygons))
	for i, polygon := range p.polygons {
		areas[i] = polygon
	}
	return areas
}

func polygonsOf(area orb.Geometry) orb.MultiPolygon {
	var p parts
	p.add(area)
	return p.polygons
}

// simplest returns nil for no polygons, and the polygon itself for one.
func simplest(polygons orb.MultiPolygon) orb.Geometry {
	switch len(polygons) {
	case 0:
		return nil
	case 1:
		return polygons[0]
	}
	return polygons
}

// shapeOf returns the flat form of an area that is known to be finite.
func shapeOf(area orb.Geometry) *geom.Shape {
	shape, err := geom.NewShape(area)
	if err != nil {
		return new(geom.Shape)
	}
	return shape
}

// distinct returns a copy of some points, without those that repeat the one before.
func distinct(points []orb.Point) []geom.Point {
	copied := make([]geom.Point, len(points))
	for i, p := range points {
		copied[i] = geom.PointOf(p)
	}
	return slices.Compact(copied)
}

func ringOf(points []geom.Point) orb.Ring {
	ring := make(orb.Ring, len(points))
	for i, p := range points {
		ring[i] = p.Orb()
	}
	return ring
}
