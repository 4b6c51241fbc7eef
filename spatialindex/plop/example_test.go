package plop_test

import (
	"fmt"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/plop"
	"github.com/polyq/polyq/spatialindex/points"
)

func Example() {
	index := plop.New()
	index.Insert(1, geom.Box{MinX: 0, MinY: 0, MaxX: 2, MaxY: 2})
	index.Insert(2, geom.Box{MinX: 5, MinY: 5, MaxX: 6, MaxY: 9})

	fmt.Println(index.Search(nil, spatialindex.Intersects, geom.Point{X: 1, Y: 1}.Box()))
	// Output: [1]
}

func ExampleMethod() {
	file := points.NewFile(plop.Method(plop.Options{PageSize: 10}), 3)
	for id := range 1000 {
		file.Insert(id, points.Key{float64(id % 10), float64(id / 10 % 10), float64(id / 100)})
	}
	fmt.Println(file.Exact(nil, points.Key{3, 2, 1}))
	// Output: [123] 1
}

func ExampleOptions() {
	file := points.NewFile(plop.Method(plop.Options{PartialExpansions: true}), 2)
	for id := range 1000 {
		file.Insert(id, points.Key{float64(id % 40), float64(id / 40)})
	}
	ids, _ := file.Exact(nil, points.Key{3, 2})
	fmt.Println(ids)
	// Output: [83]
}
