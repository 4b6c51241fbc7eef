package tidwall_test

import (
	"fmt"
	"log"

	"github.com/tidwall/geojson"
	"github.com/tidwall/geojson/geometry"

	"github.com/polyq/polyq/loaders/tidwall"
)

func Example() {
	mill := geojson.NewFeature(geojson.NewPoint(geometry.Point{X: 20.44, Y: -34.02}), `{"properties":{"depth":31}}`)
	ford := geojson.NewFeature(geojson.NewPoint(geometry.Point{X: 20.75, Y: -33.9}), `{"properties":{"depth":12}}`)
	wells, err := tidwall.Table(mill, ford)
	if err != nil {
		log.Fatal(err)
	}
	rows, err := wells.Where("depth > 20")
	if err != nil {
		log.Fatal(err)
	}
	deep, _, err := tidwall.FeatureCollection(wells.Take(rows))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(deep.Children()[0].JSON())
	// Output: {"type":"Feature","geometry":{"type":"Point","coordinates":[20.44,-34.02]},"properties":{"depth":31}}
}
