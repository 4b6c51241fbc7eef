package crs_test

import (
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
)

func ExampleNewTransformation() {
	t, err := crs.NewTransformation(crs.Parse("EPSG:4326"), crs.Parse("EPSG:32633"), orb.Bound{})
	if err != nil {
		log.Fatal(err)
	}
	p, err := t.Point(orb.Point{16, 48})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f %.4f\n", p.X(), p.Y())
	// Output: 574595.1125 5316784.0092
}
