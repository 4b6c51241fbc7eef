package polyq_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
)

func printBounds(layer *polyq.Layer) {
	for f, err := range layer.Features(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %.1f\n", f.Geometry.GeoJSONType(), f.Geometry.Bound())
	}
}

func ExampleCentroid() {
	horseshoe := orb.Polygon{{{0, 0}, {6, 0}, {6, 6}, {4, 6}, {4, 1}, {2, 1}, {2, 6}, {0, 6}, {0, 0}}}
	layer := polyq.FromGeometries([]orb.Geometry{horseshoe})
	printBounds(polyq.Centroid(layer))
	printBounds(polyq.Centroid(layer, polyq.Inside()))
	// Output:
	// Point {[3.0 2.8] [3.0 2.8]}
	// Point {[1.0 3.5] [1.0 3.5]}
}

func ExampleHull() {
	sightings := polyq.FromGeometries([]orb.Geometry{orb.Point{0, 0}, orb.Point{4, 1}, orb.Point{2, 1}, orb.Point{1, 3}})
	printBounds(polyq.Hull(polyq.Dissolve(sightings)))
	// Output: Polygon {[0.0 0.0] [4.0 3.0]}
}

func ExampleGrid() {
	road := polyq.FromGeometries([]orb.Geometry{orb.LineString{{10, 10}, {140, 20}}})
	printBounds(polyq.Grid(road, 100))
	printBounds(polyq.Grid(road, 100, polyq.Hexagons()))
	// Output:
	// Polygon {[0.0 0.0] [100.0 100.0]}
	// Polygon {[100.0 0.0] [200.0 100.0]}
	// Polygon {[-50.0 -57.7] [50.0 57.7]}
	// Polygon {[50.0 -57.7] [150.0 57.7]}
}

func ExampleBufferByField() {
	wells := polyq.FromReader(strings.NewReader("x,y,radius\n500000,0,10\n500000,100,20\n"), polyq.AssumeCRS("EPSG:32633"))
	printBounds(polyq.BufferByField(wells, "radius", polyq.Metre))
	// Output:
	// Polygon {[499990.0 -10.0] [500010.0 10.0]}
	// Polygon {[499980.0 80.0] [500020.0 120.0]}
}
