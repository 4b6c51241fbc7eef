package cut

import (
	"unsafe"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// single returns a multi-geometry in its simplest form: nil for no parts, and the part itself for one.
func single[Multi interface {
	~[]Part
	orb.Geometry
}, Part orb.Geometry](parts Multi) orb.Geometry {
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	return parts
}

// parts is a geometry taken apart by dimension.
type parts struct {
	polygons orb.MultiPolygon
	lines    orb.MultiLineString
	points   orb.MultiPoint
}

func (p *parts) add(geometries ...orb.Geometry) {
	for _, g := range geometries {
		switch g := g.(type) {
		case orb.Point:
			p.points = append(p.points, g)
		case orb.MultiPoint:
			p.points = append(p.points, g...)
		case orb.LineString:
			p.lines = append(p.lines, g)
		case orb.MultiLineString:
			p.lines = append(p.lines, g...)
		case orb.Ring:
			p.polygons = append(p.polygons, orb.Polygon{g})
		case orb.Bound:
			p.polygons = append(p.polygons, g.ToPolygon())
		case orb.Polygon:
			p.polygons = append(p.polygons, g)
		case orb.MultiPolygon:
			p.polygons = append(p.polygons, g...)
		case orb.Collection:
			p.add(g...)
		}
	}
}

// geometry puts the parts together again, as a collection only if they have several dimensions.
func (p *parts) geometry() orb.Geometry {
	var members orb.Collection
	for _, g := range []orb.Geometry{single(p.polygons), single(p.lines), single(p.points)} {
		if g != nil {
			members = append(members, g)
		}
	}
	return single(members)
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
	return single(polygons)
}

func appendPoints(dst []orb.Point, points []geom.Point) []orb.Point {
	return append(dst, asOrbPoints(points)...)
}

// asOrbPoints returns the same memory. The two types of point have one layout.
func asOrbPoints(points []geom.Point) []orb.Point {
	return unsafe.Slice((*orb.Point)(unsafe.Pointer(unsafe.SliceData(points))), len(points))
}

// shapeOf returns the flat form of a geometry of one dimension that is known to be finite.
func shapeOf(g orb.Geometry) *geom.Shape {
	shape, err := geom.NewShape(g)
	if err != nil {
		return new(geom.Shape)
	}
	return shape
}
