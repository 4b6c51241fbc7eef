package overlay_test

import (
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/overlay"
)

func ExampleSimplify() {
	field := orb.Polygon{{{0, 0}, {50, 0.4}, {100, 0}, {100, 60}, {0, 60}, {0, 0}}}
	simple, err := overlay.Simplify(field, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(simple)
	// Output: [[[0 0] [100 0] [100 60] [0 60] [0 0]]]
}
