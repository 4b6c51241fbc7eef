package geom

import (
	"reflect"

	"github.com/paulmach/orb"
)

// A Walker visits the single points, lines and polygons of an orb geometry, in order and at any depth. A ring counts
// as a polygon, and a bound as its [BoundGeometry]. Empty lines, polygons and rings are visited too. What has no
// function is passed over.
type Walker struct {
	Point   func(orb.Point)
	Line    func(orb.LineString)
	Polygon func(orb.Polygon)
	Foreign func(reflect.Type) // a type that has the methods of a geometry but is none of orb's, such as *orb.Polygon
}

// Walk visits the parts of g, which may be nil. It copies nothing.
func (w *Walker) Walk(g orb.Geometry) {
	switch g := g.(type) {
	case nil:
	case orb.Point:
		visitAll(w.Point, g)
	case orb.MultiPoint:
		visitAll(w.Point, g...)
	case orb.LineString:
		visitAll(w.Line, g)
	case orb.MultiLineString:
		visitAll(w.Line, g...)
	case orb.Ring:
		visitAll(w.Polygon, orb.Polygon{g})
	case orb.Polygon:
		visitAll(w.Polygon, g)
	case orb.MultiPolygon:
		visitAll(w.Polygon, g...)
	case orb.Bound:
		w.Walk(BoundGeometry(g))
	case orb.Collection:
		for _, member := range g {
			w.Walk(member)
		}
	default:
		visitAll(w.Foreign, reflect.TypeOf(g)) // to pass g itself would move every caller's to the heap
	}
}

func visitAll[Part any](visit func(Part), parts ...Part) {
	if visit == nil {
		return
	}
	for _, part := range parts {
		visit(part)
	}
}

// EachPolygon calls visit with each polygon of g.
func EachPolygon(g orb.Geometry, visit func(orb.Polygon)) { (&Walker{Polygon: visit}).Walk(g) }

// CountVertices returns the number of coordinates in g.
func CountVertices(g orb.Geometry) (n int) {
	if g == nil { // as most results of a join are, which spares them the walker
		return 0
	}
	eachPathLength(g, func(vertices int) { n += vertices })
	return n
}

// eachPathLength calls visit with the number of vertices in each point, line and ring of g. A foreign geometry counts
// as a point, so that it is not taken for an empty one.
func eachPathLength(g orb.Geometry, visit func(vertices int)) {
	walker := Walker{
		Point: func(orb.Point) { visit(1) },
		Line:  func(line orb.LineString) { visit(len(line)) },
		Polygon: func(rings orb.Polygon) {
			for _, ring := range rings {
				visit(len(ring))
			}
		},
		Foreign: func(reflect.Type) { visit(1) },
	}
	walker.Walk(g)
}

// Simplest returns a multi-geometry in its simplest form: nil for no parts, and the part itself for one.
func Simplest[Multi interface {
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
