package polyq_test

import (
	"context"
	"fmt"
	"log"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/polyq/polyq"
)

// printShapes prints the geometry of each feature, after the values of some fields.
func printShapes(layer *polyq.Layer, fields ...string) {
	for f, err := range layer.Features(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		for _, field := range fields {
			fmt.Print(f.Text(field), " ")
		}
		fmt.Println(wkt.MarshalString(f.Geometry))
	}
}

// One fence crosses the paddock, and another ends in the open.
func ExamplePolygonize() {
	fences := polyq.FromGeometries([]orb.Geometry{
		orb.LineString{{0, 0}, {10, 0}, {10, 10}, {0, 10}, {0, 0}},
		orb.LineString{{4, -2}, {4, 12}},
		orb.LineString{{6, 5}, {8, 5}},
	})
	printShapes(polyq.Polygonize(fences))
	// Output:
	// POLYGON((0 0,4 0,4 10,0 10,0 0))
	// POLYGON((4 0,10 0,10 10,4 10,4 0))
}

func ExampleSplit() {
	woods := fromText(`WKT,name
"POLYGON ((0 0,9 0,9 9,0 9,0 0))",oak
"POLYGON ((20 0,29 0,29 9,20 0))",ash
`)
	road := polyq.FromGeometries([]orb.Geometry{orb.LineString{{3, -5}, {3, 15}}})
	printShapes(polyq.Split(woods, road), "name")
	// Output:
	// oak POLYGON((0 0,3 0,3 9,0 9,0 0))
	// oak POLYGON((3 0,9 0,9 9,3 9,3 0))
	// ash POLYGON((20 0,29 0,29 9,20 0))
}

// The plot has one neighbour along a side, and one at a corner. It overlaps neither.
func ExampleDimension() {
	plot := polyq.FromGeometries([]orb.Geometry{orb.Polygon{{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}}})
	neighbours := polyq.FromGeometries([]orb.Geometry{
		orb.Polygon{{{4, 1}, {8, 1}, {4, 6}, {4, 1}}},
		orb.Polygon{{{0, 0}, {-3, 0}, {0, -3}, {0, 0}}},
	})
	for _, dimension := range []polyq.Option{polyq.Dimension(polyq.Areas), polyq.Dimension(polyq.Lines), polyq.Dimension(polyq.Points)} {
		printShapes(polyq.Overlay(plot, neighbours, polyq.Intersection, dimension), "right_id")
	}
	// Output:
	// 0 LINESTRING(4 1,4 4)
	// 1 POINT(0 0)
}
