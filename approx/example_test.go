package approx_test

import (
	"fmt"

	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/geom"
)

func Example() {
	// A strip of area 16 that runs diagonally across an MBR of area 81.
	strip := []geom.Point{{X: 1, Y: 0}, {X: 9, Y: 8}, {X: 8, Y: 9}, {X: 0, Y: 1}}
	window := geom.Box{MinX: 6, MinY: 1, MaxX: 8, MaxY: 3}

	for _, kind := range []approx.Kind{approx.RotatedBox, approx.Ellipse, approx.Circle} {
		shape := approx.New(kind, strip)
		fmt.Printf("%s: quality %.2f, misses the window: %t\n", kind, shape.Quality(16), shape.Misses(window))
	}
	// Output:
	// rotated box: quality 1.00, misses the window: true
	// ellipse: quality 1.57, misses the window: true
	// circle: quality 6.38, misses the window: false
}

func ExampleApproximation_Disjoint() {
	field := approx.New(approx.FiveCorner, []geom.Point{{X: 0, Y: 0}, {X: 10, Y: 0}, {X: 0, Y: 10}})
	pond := approx.New(approx.Circle, []geom.Point{{X: 6, Y: 7}, {X: 8, Y: 7}, {X: 7, Y: 8}})
	fmt.Println(field.Disjoint(pond))
	// Output: true
}

func ExampleApproximation_Quality() {
	house := []geom.Point{{X: 0, Y: 0}, {X: 4, Y: 0}, {X: 4, Y: 3}, {X: 2, Y: 5}, {X: 0, Y: 3}} // of area 16
	for _, kind := range []approx.Kind{approx.Hull, approx.FiveCorner, approx.FourCorner} {
		fmt.Printf("%s: %.2f\n", kind, approx.New(kind, house).Quality(16))
	}
	// Output:
	// hull: 1.00
	// 5-corner: 1.00
	// 4-corner: 1.22
}
