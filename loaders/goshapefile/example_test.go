package goshapefile_test

import (
	"fmt"
	"log"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/loaders/goshapefile"
)

func Example() {
	bands, err := loaders.Read("../../testdata/bands.geojson")
	if err != nil {
		log.Fatal(err)
	}
	theirs, _, err := goshapefile.Shapefile(bands)
	if err != nil {
		log.Fatal(err)
	}
	ours, err := goshapefile.Table(theirs)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(theirs.NumRecords(), ours.Len(), ours.Fields[0].Name, ours.CRS.EPSG())
	// Output: 163 163 ELEV_MIN 32733
}
