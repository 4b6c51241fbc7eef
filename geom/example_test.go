package geom_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

func ExampleOrient() {
	// One ulp off the diagonal, where the plain determinant gives 0.
	fmt.Println(geom.Orient(geom.Point{X: 12, Y: 12}, geom.Point{X: 24, Y: 24}, geom.Point{X: 0.5, Y: 0.5 + 0x1p-53}) == geom.Left)
	// Output: true
}

func ExampleSplitter_Relate() {
	field, err := geom.NewShape(orb.Polygon{{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}})
	if err != nil {
		log.Fatal(err)
	}
	road, err := geom.NewShape(orb.LineString{{2, 2}, {9, 2}})
	if err != nil {
		log.Fatal(err)
	}
	matrix := new(geom.Splitter).Relate(road, field)
	fmt.Println(matrix, matrix.Crosses())
	// Output: 1010F0212 true
}

func ExampleValidate() {
	fmt.Println(geom.Validate(orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}}))
	// Output: self-intersection at (1, 1)
}

func ExampleFlaw() {
	err := geom.Validate(orb.Polygon{{{0, 0}, {4, 0}, {0, 4}, {0, 0}}, {{5, 5}, {5, 6}, {6, 5}, {5, 5}}})
	if flaw, ok := errors.AsType[*geom.Flaw](err); ok && flaw.Reason == geom.HoleOutsideShell {
		fmt.Println("a stray hole at", flaw.At)
	}
	// Output: a stray hole at [5 5]
}

func ExampleShape() {
	field, err := geom.NewShape(orb.Polygon{{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(field.Dimension() == geom.Areas, field.Locate(geom.Point{X: 4, Y: 1}) == geom.Boundary)
	// Output: true true
}
