package kdb_test

import (
	"fmt"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/kdb"
)

func Example() {
	index := kdb.New()
	index.Insert(1, geom.Box{MinX: 0, MinY: 0, MaxX: 2, MaxY: 2})
	index.Insert(2, geom.Box{MinX: 5, MinY: 5, MaxX: 6, MaxY: 9})

	index.Delete(1, geom.Box{MinX: 0, MinY: 0, MaxX: 2, MaxY: 2})
	fmt.Println(index.Search(nil, spatialindex.Intersects, geom.Box{MaxX: 10, MaxY: 10}))
	// Output: [2]
}
