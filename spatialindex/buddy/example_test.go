package buddy_test

import (
	"fmt"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/buddy"
	"github.com/polyq/polyq/spatialindex/points"
)

func Example() {
	index := buddy.New()
	index.Insert(1, geom.Box{MinX: 0, MinY: 0, MaxX: 2, MaxY: 2})
	index.Insert(2, geom.Box{MinX: 5, MinY: 5, MaxX: 6, MaxY: 9})

	fmt.Println(index.Search(nil, spatialindex.Intersects, geom.Point{X: 1, Y: 1}.Box()))
	// Output: [1]
}

func ExampleMethod() {
	index := points.Corner(buddy.Method(buddy.Options{Packed: true}), points.Asymmetric)
	for id := range 1000 {
		index.Insert(id, geom.Box{MinX: float64(id), MaxX: float64(id + 2), MaxY: 1})
	}
	ids, _ := index.Select(nil, spatialindex.CoveredBy.Range(geom.Box{MinX: 500, MaxX: 502.5, MaxY: 1}))
	fmt.Println(ids)
	// Output: [500]
}
