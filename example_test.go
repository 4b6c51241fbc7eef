package polyq_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq"
)

// The land above 500 m, parcel by parcel, as a shapefile.
func ExampleOverlay() {
	parcels, parcelsErr := polyq.Open("testdata/parcels.geojson")
	bands, bandsErr := polyq.Open("testdata/bands.geojson", polyq.Where("ELEV_MIN >= 500"))
	if err := errors.Join(parcelsErr, bandsErr); err != nil {
		log.Fatal(err)
	}
	high := polyq.Overlay(parcels, bands, polyq.Intersection)
	if err := high.Write(context.Background(), filepath.Join(os.TempDir(), "high.shp")); err != nil {
		log.Fatal(err)
	}
	fmt.Println(high.Stats().Features, "pieces")
	// Output: 1025 pieces
}

// Each parcel with the band that most of it lies in, and the attributes of both, as CSV.
func ExampleJoin() {
	parcels, parcelsErr := polyq.Open("testdata/parcels.geojson")
	bands, bandsErr := polyq.Open("testdata/bands.geojson")
	if err := errors.Join(parcelsErr, bandsErr); err != nil {
		log.Fatal(err)
	}
	zoned := polyq.Join(parcels, bands, polyq.Intersects, polyq.Largest(), polyq.KeepUnmatched())
	if err := zoned.Write(context.Background(), filepath.Join(os.TempDir(), "zoned.csv")); err != nil {
		log.Fatal(err)
	}
	fmt.Println(zoned.Stats().Features, "parcels")
	// Output: 400 parcels
}

// The parcels united by their use, and then clipped to the land above 800 m.
func ExampleDissolve() {
	parcels, parcelsErr := polyq.Open("testdata/parcels.geojson")
	summits, summitsErr := polyq.Open("testdata/bands.geojson", polyq.Where("ELEV_MIN >= 800"))
	if err := errors.Join(parcelsErr, summitsErr); err != nil {
		log.Fatal(err)
	}
	uses := polyq.Dissolve(parcels, polyq.By("LAND_USE"), polyq.Where("LAND_USE = 'vineyard'"))
	for use, err := range polyq.Overlay(uses, summits, polyq.Clip).Features(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %.0f m²\n", use.Text("LAND_USE"), planar.Area(use.Geometry))
	}
	// Output: vineyard: 741012 m²
}

func ExampleLayer_At() {
	parcels, err := polyq.Open("testdata/parcels.geojson")
	if err != nil {
		log.Fatal(err)
	}
	for parcel, err := range parcels.At(orb.Point{500100, 6200100}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(parcel.Row, parcel.Text("PARCEL"), parcel.Text("LAND_USE"))
	}
	// Output: 0 0001/01 scrub
}

func ExampleLayer_Warnings() {
	bowTie := orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}}
	layer := polyq.FromGeometries([]orb.Geometry{bowTie}, polyq.Name("plots"))
	info, err := layer.Info(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(info.Area, layer.Warnings())
	// Output: 2 [plots: repaired 1 invalid feature (row 0: self-intersection at (1, 1)); the area of row 0 went from 0 to 2; polyq.Validate gives the list]
}
