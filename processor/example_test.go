package processor_test

import (
	"context"
	"fmt"
	"log"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// Two parcels side by side, and a wood that covers the second and reaches into the first.
func parcelsAndWoods() (parcels, woods *processor.Layer) {
	parcels = must(processor.New([]orb.Geometry{
		orb.Polygon{{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}},
		orb.Polygon{{{4, 0}, {6, 0}, {6, 4}, {4, 4}, {4, 0}}},
	}))
	return parcels, must(processor.New([]orb.Geometry{orb.Bound{Min: orb.Point{3, -1}, Max: orb.Point{9, 9}}}))
}

func ExampleJoin() {
	parcels, woods := parcelsAndWoods()
	for pair, err := range processor.Join(context.Background(), parcels, woods, processor.Within) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("parcel", pair.Left, "lies in wood", pair.Right)
	}
	// Output: parcel 1 lies in wood 0
}

func ExampleOverlay() {
	parcels, woods := parcelsAndWoods()
	for piece, err := range processor.Overlay(context.Background(), parcels, woods, overlay.Identity) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(piece.Left, piece.Right, wkt.MarshalString(piece.Geometry))
	}
	// Output:
	// 0 0 POLYGON((3 0,4 0,4 4,3 4,3 0))
	// 0 -1 POLYGON((0 0,3 0,3 4,0 4,0 0))
	// 1 0 POLYGON((4 0,6 0,6 4,4 4,4 0))
}

func ExampleMeasure() {
	parcels, woods := parcelsAndWoods()
	for overlap, err := range processor.Measure(context.Background(), parcels, woods) {
		fmt.Printf("parcel %d is %g%% wood\n", overlap.Left, 100*must(overlap.Size, err)/must(parcels.Size(overlap.Left)))
	}
	// Output:
	// parcel 0 is 25% wood
	// parcel 1 is 100% wood
}

func ExampleDissolve() {
	parcels, _ := parcelsAndWoods()
	for group, err := range processor.Dissolve(context.Background(), parcels, [][]int{{0, 1}}) {
		fmt.Println(wkt.MarshalString(must(group.Geometry, err)))
	}
	// Output: POLYGON((0 0,4 0,6 0,6 4,4 4,0 4,0 0))
}

func ExampleLayer_Point() {
	parcels, _ := parcelsAndWoods()
	for row, err := range parcels.Point(orb.Point{4, 1}) { // on the border
		fmt.Println(must(row, err))
	}
	// Output:
	// 0
	// 1
}

func ExampleLayer_Points() {
	parcels, _ := parcelsAndWoods()
	wells := []orb.Point{{1, 1}, {50, 50}, {5, 1}}
	for pair, err := range parcels.Points(context.Background(), wells) {
		fmt.Println("well", must(pair, err).Left, "is in parcel", pair.Right)
	}
	// Output:
	// well 0 is in parcel 0
	// well 2 is in parcel 1
}

func ExampleLayer_Nearest() {
	parcels, _ := parcelsAndWoods()
	for neighbour, err := range parcels.Nearest(orb.Point{9, 8}, 1) {
		fmt.Println("row", must(neighbour, err).Row, "at", neighbour.Distance)
	}
	// Output: row 1 at 5
}

func ExampleLayer_Insert() {
	parcels, _ := parcelsAndWoods()
	fmt.Println("inserted", must(parcels.Insert(orb.Polygon{{{6, 0}, {8, 0}, {6, 4}, {6, 0}}})))
	if err := parcels.Delete(1); err != nil {
		log.Fatal(err)
	}
	for row, err := range parcels.Window(orb.Bound{Min: orb.Point{5, 0}, Max: orb.Point{9, 1}}) {
		fmt.Println("found", must(row, err))
	}
	// Output:
	// inserted 2
	// found 2
}
