package spatialindex_test

import (
	"fmt"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/rstar"
)

func ExamplePaged() {
	index := rstar.NewPaged(rstar.Options{PageSize: 8})
	for id := range 6 {
		r := float64(id)
		index.Insert(id, geom.Box{MinX: -r, MinY: -r, MaxX: r, MaxY: r})
	}

	inner := geom.Box{MaxX: 2.5, MaxY: 1}
	outer := geom.Box{MinX: -3, MinY: -9, MaxX: 9, MaxY: 9}
	ids, _ := index.Select(nil, spatialindex.Between(inner, outer))
	fmt.Println(ids, index.Usage().Utilisation())
	// Output: [3] 0.75
}

func ExampleIndex() {
	index := rstar.New()
	index.Insert(0, geom.Box{MaxX: 9, MaxY: 9})
	index.Insert(1, geom.Box{MinX: 2, MinY: 2, MaxX: 3, MaxY: 3})

	window := geom.Box{MinX: 1, MinY: 1, MaxX: 4, MaxY: 4}
	fmt.Println(index.Search(nil, spatialindex.Covers, window), index.Search(nil, spatialindex.CoveredBy, window))
	index.Nearest(geom.Point{X: 12, Y: 13}, func(id int, distance float64) bool {
		fmt.Println("the nearest is", id, "at", distance)
		return false
	})
	// Output:
	// [0] [1]
	// the nearest is 0 at 5
}
