package polyq_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq"
)

func ExampleBands() {
	// The lines stop short of the wood's border, and the one at 500 m has a gap for its label.
	contours := polyq.FromReader(strings.NewReader(`ELEV,WKT
450,"LINESTRING (10 2, 10 98)"
500,"LINESTRING (40 2, 40 48)"
500,"LINESTRING (40 98, 40 52)"
550,"LINESTRING (90 2, 90 98)"
`))
	wood := polyq.FromReader(strings.NewReader(`name,WKT
Oak wood,"POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0))"
`))
	bands := polyq.Bands(contours, polyq.HeightField("ELEV"), polyq.Extent(wood))
	for band, err := range bands.Features(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(band.Value("ELEV_min"), band.Value("ELEV_max"), planar.Area(band.Geometry))
	}
	// Output:
	// <nil> 450 1000
	// 450 500 3000
	// 500 550 5000
	// 550 <nil> 1000
}
