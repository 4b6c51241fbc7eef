package polyq_test

import (
	"context"
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
)

// Alone, the first line would become straight, and cross the second.
func ExampleSimplify() {
	contours := polyq.FromGeometries([]orb.Geometry{
		orb.LineString{{0, 0}, {25, 0.5}, {50, 0.9}, {100, 0}},
		orb.LineString{{40, -5}, {45, -2}, {50, 0.5}, {60, -5}},
	})
	for f, err := range polyq.Simplify(contours, 1).Features(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(f.Geometry)
	}
	// Output:
	// [[0 0] [50 0.9] [100 0]]
	// [[40 -5] [50 0.5] [60 -5]]
}

// The lane still ends on the road.
func ExampleRound() {
	roads := polyq.FromGeometries([]orb.Geometry{
		orb.LineString{{0, 0}, {8, 1}},
		orb.LineString{{2, 0.25}, {2.1, 9}},
	})
	for f, err := range polyq.Round(roads, 0).Features(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(f.Geometry)
	}
	// Output:
	// [[0 0] [2 0] [8 1]]
	// [[2 0] [2 9]]
}
