package packed_test

import (
	"fmt"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

func Example() {
	tree := packed.New([]geom.Box{{MaxX: 4, MaxY: 4}, {MinX: 3, MinY: 3, MaxX: 9, MaxY: 9}})
	fmt.Println(tree.Search(nil, spatialindex.Covers, geom.Box{MinX: 3, MinY: 3, MaxX: 5, MaxY: 5}))
	// Output: [1]
}
