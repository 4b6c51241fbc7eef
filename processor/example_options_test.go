package processor_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/processor"
	"github.com/polyq/polyq/spatialindex/kdb"
)

// These options change the speed, and never the answer.
func ExampleNew() {
	field := []orb.Geometry{orb.Polygon{{{0, 0}, {4, 0}, {0, 4}, {0, 0}}}}
	for _, options := range [][]processor.Option{
		{processor.Borrow()},
		{processor.Convex(approx.FiveCorner)},
		{processor.Eager(), processor.NoRaster(), processor.Decomposition(decompose.OfTriangles)},
	} {
		layer := must(processor.New(field, options...))
		for row, err := range layer.Point(orb.Point{2, 2}) {
			fmt.Println(must(row, err), layer.Dimension() == geom.Areas)
		}
	}
	// Output:
	// 0 true
	// 0 true
	// 0 true
}

func ExampleLayer_Flaws() {
	bowTie := orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}}
	layer := must(processor.New([]orb.Geometry{orb.Point{5, 5}, bowTie}, processor.Invalid(processor.Skip)))
	for _, invalid := range layer.Flaws() {
		if flaw, ok := errors.AsType[*geom.Flaw](invalid); ok {
			fmt.Println(invalid.Row, flaw.Reason, flaw.At)
		}
	}
	// Output: 1 self-intersection [1 1]
}

// Where most rows will change, put them all in a dynamic index.
func ExampleLayer_Update() {
	lorries := must(processor.New([]orb.Geometry{orb.Point{0, 0}, orb.Point{5, 5}}, processor.Index(kdb.New)))
	if err := lorries.Update(0, orb.Point{9, 9}); err != nil {
		log.Fatal(err)
	}
	for row, err := range lorries.Point(orb.Point{9, 9}) {
		fmt.Println(must(row, err))
	}
	// Output: 0
}

func ExampleFilter() {
	parcels, _ := parcelsAndWoods()
	for row, err := range parcels.Point(orb.Point{4, 1}, processor.Filter(func(row int) bool { return row != 0 })) {
		fmt.Println(must(row, err))
	}
	// Output: 1
}

func ExampleFilterLeft() {
	parcels, _ := parcelsAndWoods()
	first := func(row int) bool { return row == 0 }
	others := func(row int) bool { return row != 0 }
	pairs := processor.Join(context.Background(), parcels, parcels, processor.DWithin,
		processor.Distance(1), processor.FilterLeft(first), processor.FilterRight(others))
	for pair, err := range pairs {
		fmt.Println(must(pair, err))
	}
	// Output: {0 1}
}

func ExampleLayer_Region() {
	parcels, _ := parcelsAndWoods()
	ditch := orb.LineString{{1, 1}, {4, 1}}
	for row, err := range parcels.Region(ditch) {
		fmt.Println("meets", must(row, err))
	}
	for row, err := range parcels.Containment(ditch) {
		fmt.Println("lies in", must(row, err))
	}
	for row, err := range parcels.Enclosure(orb.Bound{Min: orb.Point{3, 0}, Max: orb.Point{9, 9}}) {
		fmt.Println("encloses", must(row, err))
	}
	// Output:
	// meets 0
	// meets 1
	// lies in 0
	// encloses 1
}

// An error ends the loop, and comes with no row.
func ExampleNoRow() {
	parcels, _ := parcelsAndWoods()
	for row, err := range parcels.Point(orb.Point{math.NaN(), 1}) {
		fmt.Println(row == processor.NoRow, err != nil)
	}
	// Output: true true
}

func ExampleInvalid() {
	_, err := processor.New(nil, processor.Invalid("mend"))
	fmt.Println(errors.Is(err, processor.ErrArgument))
	// Output: true
}
