package overlay_test

import (
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/overlay"
)

func ExampleBuffer() {
	field := orb.Polygon{{{0, 0}, {100, 0}, {100, 50}, {0, 50}, {0, 0}}}
	withoutMargin, err := overlay.Buffer(field, -5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(geom.Area(withoutMargin))
	// Output: 3600 <nil>
}
