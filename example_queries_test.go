package polyq_test

import (
	"context"
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
)

// A boundary belongs to its polygon, so a point on a border is in both.
func ExampleLayer_Point() {
	printTable(sampleFields().Point(orb.Point{500200, 100}))
	// Output:
	// row_id,field,crop,tonnes
	// 0,west,wheat,32
	// 1,east,wheat,14
}

func ExampleLayer_Window() {
	printTable(sampleWells().Window(orb.Bound{Min: orb.Point{500200, 0}, Max: orb.Point{502000, 200}}))
	// Output:
	// row_id,well,depth
	// 1,ford,12
	// 2,ridge,60
}

// The fields that the flood reaches.
func ExampleLayer_Region() {
	printTable(sampleFields().Region(sampleFlood()))
	// Output:
	// row_id,field,crop,tonnes
	// 0,west,wheat,32
	// 1,east,wheat,14
}

// The fields that lie wholly in the flood.
func ExampleLayer_Enclosure() {
	printTable(sampleFields().Enclosure(sampleFlood()))
	// Output:
	// row_id,field,crop,tonnes
	// 1,east,wheat,14
}

// The field that holds the whole ditch.
func ExampleLayer_Containment() {
	ditch := polyq.FromGeometries([]orb.Geometry{orb.LineString{{500010, 10}, {500190, 10}}})
	printTable(sampleFields().Containment(ditch))
	// Output:
	// row_id,field,crop,tonnes
	// 0,west,wheat,32
}

// Up to three wells within 500 m.
func ExampleLayer_Nearest() {
	printTable(sampleWells().Nearest(orb.Point{500300, 100}, 3, polyq.Distance(500)))
	// Output:
	// row_id,distance,well,depth
	// 1,50.0,ford,12
	// 0,200.0,mill,31
}

// Every true pair comes, and perhaps some false ones. Each is marked as sure or not.
func ExampleApproximate() {
	near := polyq.Join(sampleWells(), sampleFields(), polyq.Intersects, polyq.Approximate())
	for pair, err := range near.Features(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		_, marked := pair.Value("sure").(bool)
		fmt.Println(pair.Text("well"), pair.Text("field"), marked)
	}
	// Output:
	// mill west true
	// ford east true
}
