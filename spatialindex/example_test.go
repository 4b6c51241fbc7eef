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
