package polyq_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
)

func ExampleFromGeometries() {
	track := polyq.FromGeometries([]orb.Geometry{orb.LineString{{500210, 10}, {500400, 10}}})
	printTable(sampleFields().Region(track))
	// Output:
	// row_id,field,crop,tonnes
	// 1,east,wheat,14
}

func ExampleLayer_Features() {
	for field, err := range sampleFields().Features(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(field.Row, field.Text("field"), field.Int("tonnes"), field.Geometry.GeoJSONType())
	}
	// Output:
	// 0 west 32 Polygon
	// 1 east 14 Polygon
}

func ExampleLayer_Count() {
	fmt.Println(polyq.Join(sampleWells(), sampleFields(), polyq.Within).Count(context.Background()))
	// Output: 2 <nil>
}

func ExampleLayer_Schema() {
	schema, err := sampleWells().Schema(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, field := range schema.Fields {
		fmt.Println(field.Name, field.Type)
	}
	// Output:
	// well string
	// depth int
}

func ExampleLayer_Encode() {
	if err := sampleWells().Encode(context.Background(), os.Stdout, polyq.As("csv")); err != nil {
		log.Fatal(err)
	}
	// Output:
	// WKT,well,depth
	// "POINT (500100 100)",mill,31
	// "POINT (500250 100)",ford,12
	// "POINT (501300 100)",ridge,60
}

// The name of the file chooses the format.
func ExampleLayer_Write() {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(folder)
	if err := sampleWells().Write(context.Background(), filepath.Join(folder, "wells.shp")); err != nil {
		log.Panic(err)
	}
	_, err = os.Stat(filepath.Join(folder, "wells.prj"))
	fmt.Println("the coordinate system is saved:", err == nil)
	// Output: the coordinate system is saved: true
}

// A route from 160° E to 160° W could go either way round.
func ExampleAntimeridian() {
	route := []orb.Geometry{orb.LineString{{160, 0}, {-160, 0}}}
	for _, way := range []polyq.Way{polyq.Cross, polyq.Straight} {
		layer := polyq.FromGeometries(route, polyq.AssumeCRS("EPSG:4326"), polyq.Antimeridian(way))
		info, err := layer.Info(context.Background(), polyq.Units(polyq.Kilometres))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %.0f km\n", way, info.Length)
	}
	// Output:
	// cross: 4453 km
	// straight: 35622 km
}

func ExamplePlanar() {
	layer := polyq.FromGeometries([]orb.Geometry{orb.Bound{Max: orb.Point{2, 3}}}, polyq.AssumeCRS("EPSG:4326"))
	info, err := layer.Info(context.Background(), polyq.Planar())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(info.Area, "square degrees")
	// Output: 6 square degrees
}
