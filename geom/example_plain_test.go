package geom_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

var (
	field     = orb.Polygon{{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}}
	meadow    = orb.Polygon{{{4, 0}, {8, 0}, {8, 4}, {4, 4}, {4, 0}}}
	horseshoe = orb.Polygon{{{0, 0}, {6, 0}, {6, 6}, {4, 6}, {4, 1}, {2, 1}, {2, 6}, {0, 6}, {0, 0}}}
	road      = orb.LineString{{2, 2}, {9, 2}}
	gate      = orb.Point{4, 1} // on the border of the field and the meadow
)

func ExampleIntersects() {
	fmt.Println(geom.Intersects(field, road))
	fmt.Println(geom.Intersects(field, orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}}))
	// Output:
	// true <nil>
	// false the second geometry: self-intersection at (1, 1)
}

func ExampleDisjoint() {
	fmt.Println(geom.Disjoint(field, orb.Point{5, 5}))
	// Output:
	// true <nil>
}

func ExampleCovers() {
	fmt.Println(geom.Covers(field, gate))
	// Output:
	// true <nil>
}

func ExampleCoveredBy() {
	fmt.Println(geom.CoveredBy(gate, meadow))
	// Output:
	// true <nil>
}

func ExampleContains() {
	fmt.Println(geom.Contains(field, orb.Point{1, 1}))
	fmt.Println(geom.Contains(field, gate))
	// Output:
	// true <nil>
	// false <nil>
}

func ExampleWithin() {
	fmt.Println(geom.Within(orb.Point{1, 1}, field))
	// Output:
	// true <nil>
}

func ExampleTouches() {
	fmt.Println(geom.Touches(field, meadow))
	// Output:
	// true <nil>
}

func ExampleOverlaps() {
	fmt.Println(geom.Overlaps(field, horseshoe))
	fmt.Println(geom.Overlaps(field, meadow))
	// Output:
	// true <nil>
	// false <nil>
}

func ExampleCrosses() {
	fmt.Println(geom.Crosses(road, field))
	// Output:
	// true <nil>
}

func ExampleEquals() {
	fmt.Println(geom.Equals(field, orb.Bound{Max: orb.Point{4, 4}}))
	// Output:
	// true <nil>
}

func ExampleDWithin() {
	fmt.Println(geom.DWithin(field, orb.Point{7, 8}, 5))
	// Output:
	// true <nil>
}

func ExampleRelate() {
	fmt.Println(geom.Relate(road, field))
	// Output:
	// 1010F0212 <nil>
}

func ExampleArea() {
	fmt.Println(geom.Area(field))
	// Output:
	// 16 <nil>
}

func ExampleLength() {
	fmt.Println(geom.Length(road))
	fmt.Println(geom.Length(field))
	// Output:
	// 7 <nil>
	// 16 <nil>
}

func ExampleDistance() {
	fmt.Println(geom.Distance(field, orb.Point{7, 8}))
	// Output:
	// 5 <nil>
}

func ExampleCentroid() {
	fmt.Println(geom.Centroid(meadow))
	// Output:
	// [6 2] <nil>
}

func ExamplePointOnSurface() {
	fmt.Println(geom.PointOnSurface(horseshoe))
	// Output:
	// [1 3.5] <nil>
}

func ExampleConvexHull() {
	fmt.Println(geom.ConvexHull(horseshoe))
	// Output:
	// [[[0 0] [6 0] [6 6] [0 6] [0 0]]] <nil>
}

func ExampleErrEmpty() {
	_, err := geom.Centroid(orb.MultiPolygon{})
	fmt.Println(errors.Is(err, geom.ErrEmpty))
	// Output: true
}

func ExamplePrepare() {
	fence, err := geom.Prepare(horseshoe)
	if err != nil {
		log.Fatal(err)
	}
	for _, cow := range []orb.Point{{1, 5}, {3, 5}} {
		fmt.Println(fence.Covers(cow))
	}
	// Output:
	// true <nil>
	// false <nil>
}
