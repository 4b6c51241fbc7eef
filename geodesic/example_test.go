package geodesic_test

import (
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geodesic"
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/overlay"
)

// From two geometries to the hectares that they share.
func ExampleArea() {
	farm := orb.Polygon{{{11.50, 48.10}, {11.52, 48.10}, {11.52, 48.11}, {11.50, 48.11}, {11.50, 48.10}}}
	flood := orb.Polygon{{{11.51, 48.09}, {11.54, 48.09}, {11.51, 48.12}, {11.51, 48.09}}}
	shared, err := overlay.Apply(overlay.Intersection, farm, flood)
	if err != nil {
		log.Fatal(err)
	}
	area, err := geodesic.Area(shared)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f ha\n", area/10_000)
	// Output: 82.8 ha
}

func ExampleLength() {
	metres, err := geodesic.Length(orb.LineString{{179.5, 0}, {-179.5, 0}}) // across the 180th meridian
	fmt.Printf("%.0f m %v\n", metres, err)
	// Output: 111319 m <nil>
}

func ExampleDistance() {
	metres, err := geodesic.Distance(orb.Point{0, 0}, orb.Point{0, 90})
	fmt.Printf("%.0f m %v\n", metres, err)
	// Output: 10001966 m <nil>
}

func ExampleBuffer() {
	zone, err := geodesic.Buffer(orb.Point{11.5, 48.1}, 500)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(geom.Covers(zone, orb.Point{11.506, 48.1})) // 447 m to the east
	fmt.Println(geom.Covers(zone, orb.Point{11.5, 48.106})) // 667 m to the north
	// Output:
	// true <nil>
	// false <nil>
}
