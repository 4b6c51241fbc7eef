package overlay_test

import (
	"fmt"
	"log"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/polyq/polyq/overlay"
)

func ExampleApply() {
	parcel := orb.Polygon{{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}}
	contour := orb.LineString{{-2, 1}, {2, 3}, {6, 1}}
	inside, err := overlay.Apply(overlay.Intersection, parcel, contour)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(wkt.MarshalString(inside))
	// Output: LINESTRING(0 2,2 3,4 2)
}

func ExampleRepair() {
	repaired, err := overlay.Repair(orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(wkt.MarshalString(repaired))
	// Output: MULTIPOLYGON(((0 0,1 1,0 2,0 0)),((2 0,2 2,1 1,2 0)))
}
