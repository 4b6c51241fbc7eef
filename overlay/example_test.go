package overlay_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/planar"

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

func ExampleApply_modes() {
	a := orb.Polygon{{{0, 0}, {3, 0}, {3, 1}, {0, 1}, {0, 0}}}
	b := orb.Polygon{{{2, 0}, {6, 0}, {6, 1}, {2, 1}, {2, 0}}}
	for _, mode := range []overlay.Mode{overlay.Intersection, overlay.Union, overlay.Difference, overlay.SymmetricDifference} {
		g, err := overlay.Apply(mode, a, b)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(mode, planar.Area(g))
	}
	_, err := overlay.Apply("sum", a, b)
	fmt.Println(errors.Is(err, overlay.ErrArgument))
	// Output:
	// intersection 1
	// union 6
	// difference 2
	// symmetric_difference 5
	// true
}

func ExampleUnionAll() {
	union, err := overlay.UnionAll([]orb.Geometry{
		orb.Polygon{{{0, 0}, {2, 0}, {0, 2}, {0, 0}}},
		orb.Polygon{{{2, 0}, {2, 2}, {0, 2}, {2, 0}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(wkt.MarshalString(union))
	// Output: POLYGON((0 0,2 0,2 2,0 2,0 0))
}

func ExampleDropSlivers() {
	field := orb.Polygon{{{0, 0}, {4, 0}, {4, 4}, {0, 0}}}
	sliver := orb.Polygon{{{5, 0}, {9, 0}, {9, 0.01}, {5, 0}}}
	kept, dropped := overlay.DropSlivers(orb.MultiPolygon{field, sliver}, 0.1)
	fmt.Println(wkt.MarshalString(kept), dropped)
	// Output: POLYGON((0 0,4 0,4 4,0 0)) 1
}
