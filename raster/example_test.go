package raster_test

import (
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/raster"
)

func Example() {
	triangle, err := geom.NewShape(orb.Polygon{{{0, 0}, {100, 0}, {0, 100}, {0, 0}}})
	if err != nil {
		log.Fatal(err)
	}
	cells := raster.New(triangle)
	fmt.Println(cells.At(geom.Point{X: 25, Y: 25}) == raster.Inside)
	fmt.Println(cells.At(geom.Point{X: 50, Y: 50}) == raster.Border)
	fmt.Println(cells.At(geom.Point{X: 75, Y: 75}) == raster.Outside)
	// Output:
	// true
	// true
	// true
}
