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
	walker := geom.Walker{
		Point: func(point orb.Point) { p.lines = append(p.lines, orb.LineString{point}) },
		Line: func(line orb.LineString) {
			if len(line) > 0 {
				p.lines = append(p.lines, line)
			}
		},
		Polygon: func(rings orb.Polygon) {
			if len(rings) > 0 && len(rings[0]) > 0 {
				p.polygons = append(p.polygons, slices.DeleteFunc(slices.Clone(rings), func(r orb.Ring) bool { return len(r) == 0 }))
			}
		},
	}
	walker.Walk(g)
}

// box returns the box around the parts. It is not finite if a coordinate is not.
func (p *parts) box() geom.Box {
	box := geom.EmptyBox()
	for _, line := range p.lines {
		box = box.Union(geom.BoxAround(geom.AsPoints(line)))
	}
	for _, polygon := range p.polygons {
		for _, ring := range polygon {
			box = box.Union(geom.BoxAround(geom.AsPoints(ring)))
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

// distinct returns a copy of some points, without those that repeat the one before.
func distinct(points []orb.Point) []geom.Point {
	return slices.Compact(slices.Clone(geom.AsPoints(points)))
}

// ringOf returns some points as a ring, without copying them.
func ringOf(points []geom.Point) orb.Ring { return geom.AsOrbPoints(points) }
