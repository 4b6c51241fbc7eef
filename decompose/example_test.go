package decompose_test

import (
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
