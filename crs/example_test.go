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

// A line that comes to cross the 180th meridian is cut there.
func ExampleReproject() {
	from, to := crs.Parse("EPSG:32660"), crs.Parse("EPSG:4326")
	t, err := crs.NewTransformation(from, to, orb.Bound{})
	if err != nil {
		log.Fatal(err)
	}
	route, err := crs.Reproject(orb.LineString{{800000, 100000}, {900000, 100000}}, from, to, t.Point)
	if err != nil {
		log.Fatal(err)
	}
	for _, part := range route.(orb.MultiLineString) {
		fmt.Printf("%.2f to %.2f\n", part[0].Lon(), part[len(part)-1].Lon())
	}
	// Output:
	// 179.70 to 180.00
	// -180.00 to -179.41
}

func ExampleSystem() {
	utm := crs.Parse("EPSG:32633")
	fmt.Println(utm)
	fmt.Printf("%.30s\n", utm.WKT())
	fmt.Println(crs.Parse(utm.PROJJSON()).EPSG())
	// Output:
	// WGS_1984_UTM_Zone_33N (EPSG:32633)
	// PROJCS["WGS_1984_UTM_Zone_33N"
	// 32633
}
