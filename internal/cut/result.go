package cut

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// parts is a geometry taken apart by dimension.
type parts struct {
	polygons orb.MultiPolygon
	lines    orb.MultiLineString
	points   orb.MultiPoint
}

func (p *parts) add(geometries ...orb.Geometry) {
	walker := geom.Walker{
		Point:   func(point orb.Point) { p.points = append(p.points, point) },
		Line:    func(line orb.LineString) { p.lines = append(p.lines, line) },
		Polygon: func(polygon orb.Polygon) { p.polygons = append(p.polygons, polygon) },
	}
	for _, g := range geometries {
		walker.Walk(g)
	}
}

// geometry puts the parts together again, as a collection only if they have several dimensions.
func (p *parts) geometry() orb.Geometry {
	var members orb.Collection
	for _, g := range []orb.Geometry{geom.Simplest(p.polygons), geom.Simplest(p.lines), geom.Simplest(p.points)} {
		if g != nil {
			members = append(members, g)
		}
	}
	return geom.Simplest(members)
}

// collect puts together geometries that do not overlap.
func collect(geometries ...orb.Geometry) orb.Geometry {
	var p parts
	p.add(geometries...)
	return p.geometry()
}

// polygonsOf returns a copy of a polygonal shape as an orb geometry.
func polygonsOf(s *geom.Shape) orb.Geometry {
	var polygons orb.MultiPolygon
	for _, ring := range s.Paths() {
		if len(polygons) == 0 || geom.Winding(ring) == geom.Left {
			polygons = append(polygons, nil)
		}
		last := len(polygons) - 1
		polygons[last] = append(polygons[last], appendPoints(nil, ring))
	}
	return geom.Simplest(polygons)
}

func appendPoints(dst []orb.Point, points []geom.Point) []orb.Point {
	return append(dst, geom.AsOrbPoints(points)...)
}
