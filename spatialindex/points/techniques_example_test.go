package points_test

import (
	"fmt"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/kdb"
	"github.com/polyq/polyq/spatialindex/points"
)

// Every technique gives the same answers. They differ in how they store a box: clipping keeps it in pieces.
func Example() {
	method := kdb.Method(kdb.Options{})
	for _, index := range []spatialindex.Paged{
		points.Overlapping(method),
		points.Centre(method, points.Symmetric),
		points.MultiLayer(method),
		points.Hybrid(method, 0),
		points.ControlledClipping(method, 4),
	} {
		index.Insert(7, geom.Box{MinX: 1, MinY: 1, MaxX: 7, MaxY: 2})
		fmt.Println(index.Search(nil, spatialindex.Intersects, geom.Point{X: 6, Y: 1}.Box()), index.Usage().Records)
	}
	// Output:
	// [7] 1
	// [7] 1
	// [7] 1
	// [7] 1
	// [7] 2
}

func ExampleNewFile() {
	file := points.NewFile(kdb.Method(kdb.Options{}), 2)
	file.Insert(0, points.Key{1, 5})
	file.Insert(1, points.Key{2, 7})

	exact, _ := file.Exact(nil, points.Key{1, 5})
	partial, _ := file.Partial(nil, points.Key{0, 7}, 1) // by the second axis alone
	inRange, _ := file.Range(nil, points.Key{0, 0}, points.Key{9, 6})
	fmt.Println(exact, partial, inRange)
	// Output: [0] [1] [0]
}
