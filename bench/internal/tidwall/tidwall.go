// Package tidwall gives the benchmarks' geometries the types of tidwall/geojson.
package tidwall

import (
	"github.com/paulmach/orb"
	orbjson "github.com/paulmach/orb/geojson"
	"github.com/tidwall/geojson"
	"github.com/tidwall/geojson/geometry"

	"github.com/polyq/polyq/bench/internal/workload"
)

// Objects converts geometries, which builds the library's own indexes of their edges.
func Objects(geometries []orb.Geometry) []geojson.Object {
	converted := make([]geojson.Object, len(geometries))
	for i, g := range geometries {
		switch g := g.(type) {
		case orb.Point:
			converted[i] = geojson.NewSimplePoint(geometry.Point{X: g[0], Y: g[1]})
		case orb.LineString:
			converted[i] = geojson.NewLineString(geometry.NewLine(series(g), nil))
		case orb.Polygon:
			converted[i] = geojson.NewPolygon(poly(g))
		case orb.MultiPolygon:
			var parts []*geometry.Poly
			for _, part := range g {
				parts = append(parts, poly(part))
			}
			converted[i] = geojson.NewMultiPolygon(parts)
		default:
			converted[i] = workload.Must(geojson.Parse(string(workload.Must(orbjson.NewGeometry(g).MarshalJSON())), nil))
		}
	}
	return converted
}

func poly(polygon orb.Polygon) *geometry.Poly {
	var holes [][]geometry.Point
	for _, hole := range polygon[1:] {
		holes = append(holes, series(hole))
	}
	return geometry.NewPoly(series(polygon[0]), holes, nil)
}

func series(points []orb.Point) []geometry.Point {
	converted := make([]geometry.Point, len(points))
	for i, p := range points {
		converted[i] = geometry.Point{X: p[0], Y: p[1]}
	}
	return converted
}
