package decompose_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/geom"
)

func Example() {
	ell, err := geom.NewShape(orb.Polygon{{{0, 0}, {4, 0}, {4, 2}, {2, 2}, {2, 4}, {0, 4}, {0, 0}}})
	if err != nil {
		log.Fatal(err)
	}
	triangles, err := decompose.Triangles(ell)
	if err != nil {
		log.Fatal(err)
	}
	balanced, err := decompose.Balance(ell, decompose.OfTrapezoids, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(triangles), balanced.Covers(geom.Point{X: 2, Y: 3}), balanced.Covers(geom.Point{X: 3, Y: 3}))
	// Output: 4 true false
}

// The walls and the roof of a house, cut in three ways.
func ExampleTrapezoids() {
	house, err := geom.NewShape(orb.Polygon{{{0, 0}, {4, 0}, {4, 3}, {2, 5}, {0, 3}, {0, 0}}})
	if err != nil {
		log.Fatal(err)
	}
	trapezoids, trapezoidsErr := decompose.Trapezoids(house)
	convex, convexErr := decompose.Convex(house)
	rectangles, triangles, mixedErr := decompose.Mixed(house)
	if err := errors.Join(trapezoidsErr, convexErr, mixedErr); err != nil {
		log.Fatal(err)
	}
	fmt.Println("trapezoids:", len(trapezoids))
	fmt.Println("convex parts:", len(convex))
	fmt.Println("rectangles and triangles:", len(rectangles), len(triangles))
	// Output:
	// trapezoids: 2
	// convex parts: 1
	// rectangles and triangles: 1 1
}
