package polyq_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
)

// Layers in different systems are an error, until the job is told which to work in.
func ExampleCRS() {
	fields := sampleFields()
	wells := polyq.FromGeometries([]orb.Geometry{orb.Point{15.001, 0.001}}, polyq.AssumeCRS("EPSG:4326"))

	_, err := polyq.Join(wells, fields, polyq.Within).Count(context.Background())
	fmt.Println(errors.Is(err, polyq.ErrCRSMismatch))
	fmt.Println(polyq.Join(wells, fields, polyq.Within, polyq.CRS("EPSG:32633")).Count(context.Background()))
	fmt.Println(polyq.Join(wells, fields, polyq.Within, polyq.IgnoreCRS()).Count(context.Background()))
	// Output:
	// true
	// 1 <nil>
	// 0 <nil>
}

func ExampleTransform() {
	fromSiteGrid := func(p orb.Point) (orb.Point, error) { return orb.Point{500000 + p.X(), p.Y()}, nil }
	pegs := polyq.FromGeometries([]orb.Geometry{orb.Point{250, 10}}, polyq.Transform("EPSG:32633", fromSiteGrid))
	printTable(polyq.Join(pegs, sampleFields(), polyq.Within, polyq.Select("field")))
	// Output:
	// left_id,right_id,field
	// 0,1,east
}

// An area is in the square of a unit of length.
func ExampleUnits() {
	for _, unit := range []polyq.Unit{polyq.Metres, polyq.Hectares, polyq.Kilometres, polyq.Feet, polyq.Acres, polyq.Miles} {
		info, err := sampleFields().Info(context.Background(), polyq.Units(unit))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %.6g\n", unit, info.Area)
	}
	// Output:
	// m: 60000
	// ha: 6
	// km: 0.06
	// ft: 645835
	// acre: 14.8263
	// mi: 0.0231661
}

// In the middle of a zone, UTM shows the ground a little too small: 60,000 m² here.
func ExampleGeodesic() {
	info, err := sampleFields().Info(context.Background(), polyq.Geodesic())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f m²\n", info.Area)
	// Output: 60048 m²
}

// sampleGrid is made up: it shifts a square of Germany by four seconds to the south and to the west.
const sampleGrid = "testdata/sample.gsb"

func ExampleDatumGrid() {
	church := polyq.FromGeometries([]orb.Geometry{orb.Point{9, 50}}, polyq.AssumeCRS("EPSG:4314"))
	for f, err := range polyq.Filter(church, polyq.CRS("EPSG:4258"), polyq.DatumGrid(sampleGrid)).Features(context.Background()) {
		fmt.Printf("%.6f %v\n", f.Geometry, err)
	}
	// Output: [8.998889 49.998889] <nil>
}

func ExampleOverrideCRS() {
	const mislabelled = `{"type":"Point","coordinates":[500000,0],"crs":{"type":"name","properties":{"name":"EPSG:32634"}}}`
	well := polyq.FromReader(strings.NewReader(mislabelled), polyq.OverrideCRS("EPSG:32633"))
	fmt.Println(well.CRS())
	// Output: EPSG:32633
}
